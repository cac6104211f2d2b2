//! Arrays that stay on the heap up to a budget, and go to one temporary file beyond it.

use std::fs::File;
use std::ops::{Deref, Range};
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use memmap2::Mmap;

use crate::util::per_thread::lock;
use crate::{Error, Result};

/// An array that a [`Spool`] has taken.
pub(crate) enum Spooled {
    Heap(Box<[u32]>),
    /// A range of words in the file.
    File(Range<usize>),
}

impl Spooled {
    pub fn len(&self) -> usize {
        match self {
            Self::Heap(words) => words.len(),
            Self::File(range) => range.len(),
        }
    }
}

/// An array that can be read in place.
pub(crate) enum Words {
    Heap(Box<[u32]>),
    Mapped(Arc<Mmap>, Range<usize>),
}

impl Default for Words {
    fn default() -> Self {
        Self::Heap(Box::default())
    }
}

impl Deref for Words {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        match self {
            Self::Heap(words) => words,
            Self::Mapped(map, range) => &bytemuck::cast_slice(map)[range.clone()],
        }
    }
}

/// Takes arrays from all threads. However many go to the file, it is mapped once.
pub(crate) struct Spool {
    /// The bytes that may still go on the heap.
    room: AtomicU64,
    /// The file, and the words that it has been promised.
    file: Mutex<Option<(Arc<File>, usize)>>,
    map: OnceLock<Arc<Mmap>>,
}

impl Spool {
    pub fn new(heap_bytes: u64) -> Self {
        Self { room: heap_bytes.into(), file: Mutex::default(), map: OnceLock::new() }
    }

    pub fn put(&self, words: &[u32]) -> Result<Spooled> {
        let take_room = |room: u64| room.checked_sub(size_of_val(words) as u64);
        if self.room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take_room).is_ok() {
            return Ok(Spooled::Heap(words.into()));
        }
        let (file, range) = self.reserve(words.len())?;
        file.write_all_at(bytemuck::cast_slice(words), 4 * range.start as u64).map_err(Error::temporary)?;
        Ok(Spooled::File(range))
    }

    fn reserve(&self, words: usize) -> Result<(Arc<File>, Range<usize>)> {
        let mut slot = lock(&self.file);
        let (file, start) = match slot.take() {
            Some(open) => open,
            None => (Arc::new(tempfile::tempfile().map_err(Error::temporary)?), 0),
        };
        *slot = Some((Arc::clone(&file), start + words));
        Ok((file, start..start + words))
    }

    fn file(&self) -> Arc<File> {
        Arc::clone(&lock(&self.file).as_ref().expect("an array has gone to the file").0)
    }

    /// Takes an array back onto the heap.
    pub fn take(&self, array: Spooled) -> Result<Box<[u32]>> {
        match array {
            Spooled::Heap(words) => Ok(words),
            Spooled::File(range) => {
                let mut words = vec![0; range.len()];
                let bytes = bytemuck::cast_slice_mut(&mut words);
                self.file().read_exact_at(bytes, 4 * range.start as u64).map_err(Error::temporary)?;
                Ok(words.into())
            }
        }
    }

    /// Leaves an array where it is. Nothing may be put afterwards.
    pub fn map(&mut self, array: Spooled) -> Result<Words> {
        let range = match array {
            Spooled::Heap(words) => return Ok(Words::Heap(words)),
            Spooled::File(range) => range,
        };
        let map = match self.map.get() {
            Some(map) => map,
            None => {
                // SAFETY: the file has no name, and nothing writes to it from here on.
                let map = unsafe { Mmap::map(&*self.file()) }.map_err(Error::temporary)?;
                self.map.get_or_init(|| Arc::new(map))
            }
        };
        Ok(Words::Mapped(Arc::clone(map), range))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_come_back_the_same_from_the_heap_and_from_one_file() {
        let arrays: [&[u32]; 4] = [&[1, 2], &[3, 4, 5], &[6], &[7, 8]];
        let mut spool = Spool::new(12);
        let [first, second, third, fourth] = arrays.map(|array| spool.put(array).unwrap());
        assert!(matches!((&first, &second, &third), (Spooled::Heap(_), Spooled::File(_), Spooled::Heap(_))));
        assert_eq!(&*spool.take(second).unwrap(), arrays[1]);
        let mapped = [first, third, fourth].map(|array| spool.map(array).unwrap().to_vec());
        assert_eq!(mapped, [arrays[0], arrays[2], arrays[3]]);
    }
}
