//! From the sorted records of a run to patterns with their occurrences.

use std::borrow::Cow;

use rayon::prelude::*;

use super::collector::read_record;
use super::listing::occurrence_bytes;
use super::locator::{Located, Locator};
use super::results::{Results, Summary};
use super::sorter::Key;
use crate::code::{Code, NodeType};
use crate::collection::Collection;
use crate::pattern::{Occurrence, Pattern, PatternId, rebuild};
use crate::{Phase, Result};

/// Patterns become nets in batches of about this many stored bytes for each thread.
const BATCH_BYTES: usize = 1 << 15;
/// The patterns that one task renders: some 100 kB, which stay in its cache.
const PATTERNS_A_CHUNK: usize = 48;
/// Occurrences are found for patterns of about this many stored bytes at a time, so that each net is read seldom.
const WAVE_BYTES: u64 = 1 << 21;
/// They are named in batches that take about this much memory.
const NAMED_BYTES: u64 = 1 << 24;

/// The patterns of a run, held compactly and on disk if need be. They come by falling
/// support, then falling size, then id.
pub struct Mined<'a> {
    collection: &'a Collection,
    results: Results,
}

type Records<'a> = Vec<(Key, Cow<'a, [u8]>)>;

impl<'a> Mined<'a> {
    pub(super) fn new(collection: &'a Collection, results: Results) -> Self {
        Self { collection, results }
    }

    /// The figures of the run.
    pub fn summary(&self) -> &Summary {
        &self.results.summary
    }

    /// All patterns at once.
    pub fn to_vec(&self) -> Result<Vec<Pattern>> {
        let mut patterns = Vec::new();
        self.for_each_batch(|batch| {
            patterns.extend_from_slice(batch);
            Ok(())
        })?;
        Ok(patterns)
    }

    /// Passes all patterns to `consume` in order, a few at a time.
    pub fn for_each_batch(&self, mut consume: impl FnMut(&[Pattern]) -> Result<()> + Send) -> Result<()> {
        let Results { summary, alphabet, labels, control, .. } = &self.results;
        control.begin(Phase::Writing, Some(summary.patterns));
        let mut consume = |batch: &[Pattern]| {
            control.advance(batch.len() as u64);
            consume(batch)
        };
        let Some(listing) = self.results.listing() else {
            let decode = |code: &mut Code, (key, bytes): (Key, Cow<'_, [u8]>)| {
                read_record(&bytes, code);
                self.pattern(key, code, None)
            };
            let batches = self.records(BATCH_BYTES * rayon::current_num_threads().min(8))?;
            return self.deliver(
                batches.map(|batch| Ok(batch?.into_par_iter().map_init(Code::default, decode).collect())),
                &mut consume,
            );
        };

        let limit = self.results.storage().and_then(|storage| storage.memory_limit).unwrap_or(u64::MAX);
        let locator = Locator::new(self.collection, labels, alphabet, control);
        for wave in self.records(WAVE_BYTES.min(limit / 1024) as usize)? {
            let decode = |(key, bytes): (Key, Cow<'_, [u8]>)| {
                let mut code = Code::default();
                let nets = read_record(&bytes, &mut code);
                (key, Located::new(code, nets))
            };
            let (keys, mut located): (Vec<_>, Vec<_>) = wave?.into_par_iter().map(decode).unzip();
            locator.locate(&mut located, listing.directory, false)?;
            let patterns: Vec<_> = keys.into_iter().zip(located).collect();
            let mut bytes = 0;
            let batches = patterns.split_inclusive(|(_, one)| {
                bytes = if bytes >= NAMED_BYTES.min(limit / 32) { 0 } else { bytes };
                bytes += occurrence_bytes(one.nets.len() + 4, one.code.len());
                bytes >= NAMED_BYTES.min(limit / 32)
            });
            let name =
                |(key, one): &(Key, Located)| self.pattern(*key, &one.code, Some(one.occurrences(listing.directory)));
            self.deliver(batches.map(|batch| Ok(batch.par_iter().map(name).collect())), &mut consume)?;
        }
        Ok(())
    }

    pub(crate) fn names_nets(&self) -> bool {
        self.results.listing().is_some()
    }

    /// The types that the codes refer to.
    pub(crate) fn types(&self) -> &[NodeType] {
        self.results.alphabet.types()
    }

    /// Has `render` turn each pattern's id, support and canonical code into bytes, and passes those to `consume` in order.
    pub(crate) fn render_codes<Scratch: Default>(
        &self,
        render: impl Fn(PatternId, u64, &Code, &mut Scratch, &mut Vec<u8>) + Sync,
        mut consume: impl FnMut(&[u8]) -> Result<()> + Send,
    ) -> Result<()> {
        let control = &self.results.control;
        control.begin(Phase::Writing, Some(self.results.summary.patterns));
        let chunk = |(code, scratch, room): &mut (Code, Scratch, usize), records: &[(Key, Cow<'_, [u8]>)]| {
            let mut bytes = Vec::with_capacity(*room);
            for (key, record) in records {
                read_record(record, code);
                render(key.id(), key.support(), code, scratch, &mut bytes);
            }
            *room = bytes.len() / 8 * 9;
            bytes
        };
        let batches = self.records(BATCH_BYTES * rayon::current_num_threads().min(8))?.map(|batch| {
            let batch = batch?;
            control.advance(batch.len() as u64);
            Ok(batch.par_chunks(PATTERNS_A_CHUNK).map_init(Default::default, chunk).collect())
        });
        self.deliver(batches, &mut |chunks: &[Vec<u8>]| chunks.iter().try_for_each(|bytes| consume(bytes)))
    }

    /// The records in order, about `bytes` of them at a time.
    fn records(&self, bytes: usize) -> Result<impl Iterator<Item = Result<Records<'_>>>> {
        let mut records = self.results.sorted.merged()?.take(self.results.summary.patterns as usize);
        let mut next = move || {
            let (mut batch, mut taken) = (Vec::new(), 0);
            while taken <= bytes
                && let Some(record) = records.next().transpose()?
            {
                taken += record.1.len();
                batch.push(record);
            }
            Ok((!batch.is_empty()).then_some(batch))
        };
        Ok(std::iter::from_fn(move || next().transpose()))
    }

    /// Makes each batch while the one before is consumed.
    fn deliver<T: Send>(
        &self,
        mut batches: impl Iterator<Item = Result<Vec<T>>> + Send,
        consume: &mut (impl FnMut(&[T]) -> Result<()> + Send),
    ) -> Result<()> {
        let mut ready = batches.next().transpose()?;
        while let Some(batch) = ready {
            self.results.control.check()?;
            let (consume, batches) = (&mut *consume, &mut batches);
            let (consumed, next) = rayon::join(move || consume(&batch), || batches.next().transpose());
            ready = consumed.and(next)?;
        }
        Ok(())
    }

    fn pattern(&self, key: Key, code: &Code, occurrences: Option<Vec<Occurrence>>) -> Pattern {
        let net = rebuild(code, self.results.alphabet.types(), key.id());
        Pattern { id: key.id(), support: key.support(), net, occurrences }
    }
}
