//! Counts the bytes that a file is stored in and unpacks to, and refuses a decompression bomb.

use std::cell::Cell;
use std::io::{self, Read, Seek};

use crate::Control;
use crate::formats::limits;

/// A file may unpack to this many bytes, and `TOTAL_RATIO` times its size besides.
const TOTAL_ALLOWANCE: u64 = 1 << 30;
const TOTAL_RATIO: u64 = 1000;
/// The same for what is held in memory at once.
const HELD_ALLOWANCE: u64 = 32 << 20;
const HELD_RATIO: u64 = 200;

/// The account of one file on disk, with all that is nested in it.
pub(super) struct Meter<'a> {
    control: &'a Control,
    stored: Cell<u64>,
    unpacked: Cell<u64>,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, stored: Cell::new(0), unpacked: Cell::new(0) }
    }

    /// Wraps the file itself.
    pub fn stored<R>(&'a self, inner: R) -> Metered<'a, R> {
        Metered { inner, meter: self, is_stored: true }
    }

    /// Wraps a decompressor.
    pub fn unpacked<R>(&'a self, inner: R) -> Metered<'a, R> {
        Metered { inner, meter: self, is_stored: false }
    }

    /// Fails if `bytes` are too many to keep in memory.
    pub fn check_held(&self, bytes: u64) -> io::Result<()> {
        check_size(bytes)?;
        if bytes > HELD_ALLOWANCE + HELD_RATIO * self.stored.get() { Err(too_dense(HELD_RATIO)) } else { Ok(()) }
    }
}

pub(super) fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > limits::TEXT as u64 {
        return Err(refusal(format!(
            "one net, or a file that is read whole, is above the limit of {} MiB",
            limits::TEXT >> 20
        )));
    }
    Ok(())
}

fn too_dense(ratio: u64) -> io::Error {
    refusal(format!("it expands beyond the limit of {ratio} times its size: unpack it first if it is genuine"))
}

pub(super) fn refusal(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

pub(super) struct Metered<'a, R> {
    inner: R,
    meter: &'a Meter<'a>,
    is_stored: bool,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Meter { control, stored, unpacked } = self.meter;
        control.check().map_err(io::Error::other)?;
        let count = self.inner.read(buffer)?;
        if self.is_stored {
            stored.set(stored.get() + count as u64);
            control.advance(count as u64);
        } else {
            unpacked.set(unpacked.get() + count as u64);
            if unpacked.get() > TOTAL_ALLOWANCE + TOTAL_RATIO * stored.get() {
                return Err(too_dense(TOTAL_RATIO));
            }
        }
        Ok(count)
    }
}

impl<R: Seek> Seek for Metered<'_, R> {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.inner.seek(position)
    }
}
