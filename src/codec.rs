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
