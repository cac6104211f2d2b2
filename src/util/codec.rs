//! Compact bytes for what one run hands to itself or to its own workers. Nothing here is stored for good.

use bincode::config::standard;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Result};

pub(crate) fn append(value: &impl Serialize, bytes: &mut Vec<u8>) {
    bincode::serde::encode_into_std_write(value, bytes, standard()).expect("plain data can be written to memory");
}

/// Reads a value from the front of `bytes`. `source` names where they came from.
pub(crate) fn take<T: DeserializeOwned>(bytes: &mut &[u8], source: &str) -> Result<T> {
    let (value, used) = bincode::serde::decode_from_slice(bytes, standard())
        .map_err(|error| Error::Damaged { path: source.into(), cause: error.to_string() })?;
    *bytes = &bytes[used..];
    Ok(value)
}

/// Appends seven bits a byte, for loops that serde is too slow for.
#[inline]
pub(crate) fn put_number(mut number: u32, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Reads what [`put_number`] has written in this process.
#[inline]
pub(crate) fn take_number(bytes: &mut &[u8]) -> u32 {
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = bytes.split_off_first() {
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}
