//! Puts patterns in their final order, on disk if they outgrow their share of memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Deref;

use memmap2::Mmap;
use rayon::prelude::*;

use crate::pattern::PatternId;
use crate::per_thread::PerThread;
use crate::{Error, Result, codec};

/// Falling support, falling size and rising id, as bytes that compare in that order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(u64, u32, u128);

impl Key {
    const BYTES: usize = 28;

    pub fn support(self) -> u64 {
        !self.0
    }

    pub fn id(self) -> PatternId {
        PatternId(self.2)
    }
}

/// What is stored of a pattern besides its key.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Record<C, O> {
    pub code: C,
    /// For each containing net: its shard, its position there, and the positions of the occurrence's transitions.
    pub origins: O,
}

#[derive(Default)]
struct Buffer {
    keys: Vec<(Key, std::ops::Range<usize>)>,
    bytes: Vec<u8>,
    /// The sorted runs written so far, and where each ends.
    file: Option<File>,
    ends: Vec<usize>,
}

impl Buffer {
    /// Writes the records in order, each as key, length and bytes, and returns how much that was.
    fn drain_sorted(&mut self, out: &mut impl Write) -> io::Result<usize> {
        let written = self.bytes.len() + self.keys.len() * (Key::BYTES + 8);
        self.keys.sort_unstable_by_key(|&(key, _)| key);
        for (Key(support, size, id), range) in self.keys.drain(..) {
            out.write_all(&support.to_le_bytes())?;
            out.write_all(&size.to_le_bytes())?;
            out.write_all(&id.to_le_bytes())?;
            out.write_all(&(range.len() as u64).to_le_bytes())?;
            out.write_all(&self.bytes[range])?;
        }
        self.bytes.clear();
        out.flush().map(|()| written)
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        let written = self.drain_sorted(&mut BufWriter::with_capacity(1 << 16, &file))?;
        self.ends.push(self.ends.last().unwrap_or(&0) + written);
        self.file = Some(file);
        Ok(())
    }

    fn into_runs(mut self) -> io::Result<Runs> {
        if self.file.is_some() {
            self.spill()?;
        }
        let Some(file) = &self.file else {
            let mut bytes = Vec::new();
            let ends = vec![self.drain_sorted(&mut bytes)?];
            return Ok(Runs { bytes: Box::new(bytes), ends });
        };
        // SAFETY: the file has no name, and nothing writes to it from here on.
        Ok(Runs { bytes: Box::new(unsafe { Mmap::map(file)? }), ends: self.ends })
    }
}

fn next_record<'a>(run: &mut &'a [u8]) -> Option<(Key, &'a [u8])> {
    let (support, rest) = run.split_first_chunk()?;
    let (size, rest) = rest.split_first_chunk()?;
    let (id, rest) = rest.split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    let bytes;
    (bytes, *run) = rest.split_at(u64::from_le_bytes(*length) as usize);
    Some((Key(u64::from_le_bytes(*support), u32::from_le_bytes(*size), u128::from_le_bytes(*id)), bytes))
}

/// Takes patterns from all threads.
pub(super) struct Sorter {
    buffers: PerThread<Buffer>,
    bytes_a_thread: usize,
}

impl Sorter {
    pub fn new(memory_limit: Option<u64>) -> Self {
        let share = memory_limit.map_or(u64::MAX, |limit| limit / 16).min(1 << 29) as usize;
        Self { buffers: PerThread::new(), bytes_a_thread: share / rayon::current_num_threads() }
    }

    pub fn push(&self, support: u64, size: usize, id: PatternId, record: &impl serde::Serialize) -> Result<()> {
        self.buffers.with(|buffer| {
            let start = buffer.bytes.len();
            codec::append(record, &mut buffer.bytes);
            buffer.keys.push((Key(!support, !(size as u32), id.0), start..buffer.bytes.len()));
            if buffer.bytes.len() + size_of_val(buffer.keys.as_slice()) > self.bytes_a_thread {
                buffer.spill().map_err(Error::temporary)?;
            }
            Ok(())
        })
    }

    pub fn finish(self) -> Result<Sorted> {
        let runs = self.buffers.into_values().into_par_iter().map(Buffer::into_runs);
        runs.collect::<io::Result<_>>().map(Sorted).map_err(Error::temporary)
    }
}

struct Runs {
    bytes: Box<dyn Deref<Target = [u8]> + Send + Sync>,
    ends: Vec<usize>,
}

/// Sorted runs of all patterns.
#[derive(Default)]
pub(super) struct Sorted(Vec<Runs>);

impl Sorted {
    pub fn merged(&self) -> impl Iterator<Item = (Key, &[u8])> {
        let mut runs: Vec<&[u8]> = Vec::new();
        for Runs { bytes, ends } in &self.0 {
            runs.extend([0].iter().chain(ends).zip(ends).map(|(&start, &end)| &bytes[start..end]));
        }
        let head = |run: &mut _, index: usize| next_record(run).map(|(key, bytes)| Reverse((key, index, bytes)));
        let mut heads: BinaryHeap<_> =
            runs.iter_mut().enumerate().filter_map(|(index, run)| head(run, index)).collect();
        std::iter::from_fn(move || {
            let mut first = heads.peek_mut()?;
            let Reverse((key, index, bytes)) = *first;
            match head(&mut runs[index], index) {
                Some(next) => *first = next,
                None => drop(PeekMut::pop(first)),
            }
            Some((key, bytes))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_on_disk_merge_into_the_same_order_as_runs_in_memory() {
        let key = |n: u64| (n % 7, (n % 5) as usize, PatternId(u128::from(n.wrapping_mul(0x9e37_79b9_7f4a_7c15))));
        let mut expected: Vec<u64> = (0..5000).collect();
        expected.sort_by_key(|&n| (Reverse((key(n).0, key(n).1)), key(n).2));
        for (memory, spills) in [(None, false), (Some(1 << 16), true)] {
            let sorter = Sorter::new(memory);
            (0..5000).into_par_iter().for_each(|n| sorter.push(key(n).0, key(n).1, key(n).2, &n).unwrap());
            let sorted = sorter.finish().unwrap();
            assert_eq!(sorted.0.iter().any(|runs| runs.ends.len() > 1), spills);
            let order: Vec<u64> = sorted.merged().map(|(_, mut bytes)| codec::take(&mut bytes, "").unwrap()).collect();
            assert_eq!(order, expected);
        }
    }
}
