//! Room for bytes: the heap up to a budget, and one temporary file beyond it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::per_thread::lock;
use crate::{Error, Result};

/// Decides, for any thread, which bytes stay on the heap, and takes the others.
pub(crate) struct Spill {
    /// The bytes that may still stay on the heap.
    room: AtomicU64,
    file: Mutex<SpillFile>,
}

impl Spill {
    pub fn after(heap_bytes: u64) -> Self {
        Self { room: heap_bytes.into(), file: Mutex::default() }
    }

    /// Where `bytes` have gone. None if the budget still had room, so that the caller keeps them.
    pub fn offer(&self, bytes: &[u8]) -> Result<Option<Extent>> {
        let take_room = |room: u64| room.checked_sub(bytes.len() as u64);
        if self.room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take_room).is_ok() {
            return Ok(None);
        }
        let extent = lock(&self.file).reserve(bytes.len()).map_err(Error::temporary)?;
        extent.clone().write_all(bytes).map_err(Error::temporary)?;
        Ok(Some(extent))
    }
}

/// A temporary file that is made when it is first needed. It has no name, and goes with its last extent.
#[derive(Default)]
pub(crate) struct SpillFile {
    file: Option<Arc<File>>,
    reserved: usize,
}

impl SpillFile {
    /// The next `length` bytes, which the caller is to write.
    pub fn reserve(&mut self, length: usize) -> io::Result<Extent> {
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(Arc::new(tempfile::tempfile()?)),
        };
        let start = self.reserved;
        self.reserved += length;
        Ok(Extent { file: Arc::clone(file), bytes: start..self.reserved })
    }
}

/// A stretch of a [`SpillFile`]. Reading or writing uses it up from the front, and disturbs no other.
#[derive(Clone)]
pub(crate) struct Extent {
    pub file: Arc<File>,
    pub bytes: Range<usize>,
}

impl Read for Extent {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.bytes.len());
        self.file.read_exact_at(&mut buffer[..length], self.bytes.start as u64)?;
        self.bytes.start += length;
        Ok(length)
    }
}

impl Write for Extent {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.bytes.len());
        self.file.write_all_at(&buffer[..length], self.bytes.start as u64)?;
        self.bytes.start += length;
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_past_an_extent_fails_and_spares_the_next() {
        let mut file = SpillFile::default();
        let mut first = file.reserve(2).unwrap();
        let second = file.reserve(3).unwrap();
        second.clone().write_all(b"cde").unwrap();
        assert_eq!(first.write_all(b"abX").unwrap_err().kind(), io::ErrorKind::WriteZero);
        assert_eq!(io::read_to_string(second).unwrap(), "cde");
    }
}
