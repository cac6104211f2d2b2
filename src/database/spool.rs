//! Arrays that stay on the heap up to a budget, and go to one temporary file beyond it.

use std::io::Read;
use std::ops::{Deref, Range};
use std::sync::Arc;

use memmap2::Mmap;

use crate::run::shares::Share;
use crate::util::spill::{Extent, Spill};
use crate::{Control, Error, Result};

const MOST_HEAP_BYTES: u64 = 512 << 20;

/// An array that a [`Spool`] has taken.
pub(crate) enum Spooled {
    Heap(Box<[u32]>),
    File(Extent),
}

impl Spooled {
    pub fn len(&self) -> usize {
        match self {
            Self::Heap(words) => words.len(),
            Self::File(extent) => extent.bytes.len() / size_of::<u32>(),
        }
    }

    /// Takes it back onto the heap.
    pub fn into_heap(self) -> Result<Box<[u32]>> {
        let length = self.len();
        match self {
            Self::Heap(words) => Ok(words),
            Self::File(mut extent) => {
                let mut words = vec![0; length];
                extent.read_exact(bytemuck::cast_slice_mut(&mut words)).map_err(Error::temporary)?;
                Ok(words.into())
            }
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
    spill: Spill,
    map: Option<Arc<Mmap>>,
}

impl Spool {
    /// With its share of the memory limit.
    pub fn within(control: &Control) -> Self {
        Self::new(control.memory_share(Share::Spool).min(MOST_HEAP_BYTES))
    }

    fn new(heap_bytes: u64) -> Self {
        Self { spill: Spill::after(heap_bytes), map: None }
    }

    pub fn put(&self, words: &[u32]) -> Result<Spooled> {
        let extent = self.spill.offer(bytemuck::cast_slice(words))?;
        Ok(extent.map_or_else(|| Spooled::Heap(words.into()), Spooled::File))
    }

    /// Leaves an array where it is. Nothing may be put afterwards.
    pub fn map(&mut self, array: Spooled) -> Result<Words> {
        let Extent { file, bytes } = match array {
            Spooled::Heap(words) => return Ok(Words::Heap(words)),
            Spooled::File(extent) => extent,
        };
        let map = match &self.map {
            Some(map) => map,
            // SAFETY: the file has no name, and nothing writes to it from here on.
            None => self.map.insert(Arc::new(unsafe { Mmap::map(&*file) }.map_err(Error::temporary)?)),
        };
        Ok(Words::Mapped(Arc::clone(map), bytes.start / size_of::<u32>()..bytes.end / size_of::<u32>()))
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
        assert_eq!(&*second.into_heap().unwrap(), arrays[1]);
        let mapped = [first, third, fourth].map(|array| spool.map(array).unwrap().to_vec());
        assert_eq!(mapped, [arrays[0], arrays[2], arrays[3]]);
    }
}
