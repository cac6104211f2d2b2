//! Puts patterns in their final order, on disk if they outgrow their share of memory.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::ops::Range;

use rayon::prelude::*;

use crate::pattern::PatternId;
use crate::run::shares::Share;
use crate::util::per_thread::PerThread;
use crate::util::spill::{Extent, SpillFile};
use crate::{Error, Result};

/// A stored key, and the length of its record.
const HEADER_BYTES: usize = 28 + 8;

/// The buffers of all runs that are read back from disk take about this much.
const READ_BUFFER_BYTES: usize = 4 << 20;

/// Compares by falling support, then falling size, then rising id.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SortKey {
    support: Reverse<u64>,
    size: Reverse<u32>,
    id: u128,
}

impl SortKey {
    fn new(support: u64, size: u32, id: u128) -> Self {
        Self { support: Reverse(support), size: Reverse(size), id }
    }

    pub fn support(self) -> u64 {
        self.support.0
    }

    pub fn size(self) -> usize {
        self.size.0 as usize
    }

    pub fn id(self) -> PatternId {
        PatternId(self.id)
    }
}

#[derive(Default)]
struct Buffer {
    keys: Vec<(SortKey, Range<usize>)>,
    bytes: Vec<u8>,
    /// Each thread has its own, as writers to one file wait for each other.
    file: SpillFile,
    runs: Vec<SortedRun>,
}

impl Buffer {
    /// Writes the records in order, each as key, length and bytes.
    fn drain_sorted(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.keys.sort_unstable_by_key(|&(key, _)| key);
        for (SortKey { support: Reverse(support), size: Reverse(size), id }, range) in self.keys.drain(..) {
            out.write_all(&support.to_le_bytes())?;
            out.write_all(&size.to_le_bytes())?;
            out.write_all(&id.to_le_bytes())?;
            out.write_all(&(range.len() as u64).to_le_bytes())?;
            out.write_all(&self.bytes[range])?;
        }
        self.bytes.clear();
        out.flush()
    }

    fn spill(&mut self) -> io::Result<()> {
        let extent = self.file.reserve(self.bytes.len() + self.keys.len() * HEADER_BYTES)?;
        self.drain_sorted(&mut BufWriter::with_capacity(1 << 16, extent.clone()))?;
        self.runs.push(SortedRun::OnDisk(extent));
        Ok(())
    }

    fn into_runs(mut self) -> io::Result<Vec<SortedRun>> {
        if self.runs.is_empty() {
            let mut bytes = Vec::new();
            self.drain_sorted(&mut bytes)?;
            return Ok(vec![SortedRun::InMemory(bytes)]);
        }
        self.spill()?;
        Ok(self.runs)
    }
}

/// Takes patterns from all threads.
pub(super) struct Sorter {
    buffers: PerThread<Buffer>,
    bytes_a_thread: usize,
}

impl Sorter {
    pub fn new(memory_limit: Option<u64>) -> Self {
        let share = Share::Results.bytes(memory_limit).min(1 << 29) as usize;
        Self { buffers: PerThread::new(), bytes_a_thread: share / rayon::current_num_threads() }
    }

    pub fn push(&self, support: u64, size: usize, id: PatternId, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        self.buffers.with(|buffer| {
            let start = buffer.bytes.len();
            write(&mut buffer.bytes);
            buffer.keys.push((SortKey::new(support, size as u32, id.0), start..buffer.bytes.len()));
            if buffer.bytes.len() + size_of_val(buffer.keys.as_slice()) > self.bytes_a_thread {
                buffer.spill().map_err(Error::temporary)?;
            }
            Ok(())
        })
    }

    pub fn finish(self) -> Result<Sorted> {
        let runs = self.buffers.into_values().into_par_iter().map(Buffer::into_runs);
        let runs: Vec<_> = runs.collect::<io::Result<_>>().map_err(Error::temporary)?;
        Ok(Sorted(runs.into_iter().flatten().collect()))
    }
}

/// Records in order.
enum SortedRun {
    InMemory(Vec<u8>),
    /// Read and not mapped, as a map counts towards `ulimit -v`.
    OnDisk(Extent),
}

/// The part of one run that is still to be merged.
enum RunReader<'a> {
    InMemory(&'a [u8]),
    OnDisk(BufReader<Extent>),
}

impl<'a> RunReader<'a> {
    fn next_record(&mut self) -> io::Result<Option<(SortKey, Cow<'a, [u8]>)>> {
        Ok(match self {
            Self::InMemory(rest) => read_header(rest)?.map(|(key, length)| {
                let bytes = &rest[..length];
                *rest = &rest[length..];
                (key, bytes.into())
            }),
            Self::OnDisk(file) => {
                let Some((key, length)) = read_header(file)? else { return Ok(None) };
                let mut bytes = vec![0; length];
                file.read_exact(&mut bytes)?;
                Some((key, bytes.into()))
            }
        })
    }
}

fn read_header(run: &mut impl BufRead) -> io::Result<Option<(SortKey, usize)>> {
    fn field<const N: usize>(run: &mut impl Read) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        run.read_exact(&mut bytes).map(|()| bytes)
    }
    if run.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let support = u64::from_le_bytes(field(run)?);
    let size = u32::from_le_bytes(field(run)?);
    let id = u128::from_le_bytes(field(run)?);
    let length = u64::from_le_bytes(field(run)?);
    Ok(Some((SortKey::new(support, size, id), length as usize)))
}

/// Sorted runs of all patterns.
#[derive(Default)]
pub(super) struct Sorted(Vec<SortedRun>);

impl Sorted {
    pub fn merged(&self) -> Result<impl Iterator<Item = Result<(SortKey, Cow<'_, [u8]>)>>> {
        let mut runs = self.readers();
        let head = |run: &mut _, index: usize| {
            let record = RunReader::next_record(run).map_err(Error::temporary)?;
            Ok(record.map(|(key, bytes)| Reverse((key, index, bytes))))
        };
        let heads = runs.iter_mut().enumerate().filter_map(|(index, run)| head(run, index).transpose());
        let mut heads = heads.collect::<Result<BinaryHeap<_>>>()?;
        Ok(std::iter::from_fn(move || {
            let mut first = heads.peek_mut()?;
            let Reverse((_, index, _)) = *first;
            Some(head(&mut runs[index], index).map(|next| {
                let Reverse((key, _, bytes)) = match next {
                    Some(next) => std::mem::replace(&mut *first, next),
                    None => PeekMut::pop(first),
                };
                (key, bytes)
            }))
        }))
    }

    fn readers(&self) -> Vec<RunReader<'_>> {
        let capacity = (READ_BUFFER_BYTES / self.runs_on_disk().max(1)).clamp(1 << 10, 1 << 16);
        let readers = self.0.iter().map(|run| match run {
            SortedRun::InMemory(bytes) => RunReader::InMemory(bytes),
            SortedRun::OnDisk(extent) => RunReader::OnDisk(BufReader::with_capacity(capacity, extent.clone())),
        });
        readers.collect()
    }

    fn runs_on_disk(&self) -> usize {
        self.0.iter().filter(|run| matches!(run, SortedRun::OnDisk(_))).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::util::codec;

    #[test]
    fn runs_on_disk_merge_into_the_same_order_as_runs_in_memory() {
        let key = |n: u64| (n % 7, (n % 5) as usize, PatternId(u128::from(n.wrapping_mul(0x9e37_79b9_7f4a_7c15))));
        let mut expected: Vec<u64> = (0..5000).collect();
        expected.sort_by_key(|&n| (Reverse((key(n).0, key(n).1)), key(n).2));
        for (memory, spills) in [(None, false), (Some(1 << 16), true)] {
            let sorter = Sorter::new(memory);
            (0..5000)
                .into_par_iter()
                .for_each(|n| sorter.push(key(n).0, key(n).1, key(n).2, |bytes| codec::append(&n, bytes)).unwrap());
            let sorted = sorter.finish().unwrap();
            assert_eq!(sorted.runs_on_disk() > 1, spills);
            let order: Vec<u64> =
                sorted.merged().unwrap().map(|record| codec::take(&mut &*record.unwrap().1, "").unwrap()).collect();
            assert_eq!(order, expected);
        }
    }
}
