//! From the sorted records of a run to patterns with their occurrences.

use foldhash::HashMap;
use rayon::prelude::*;

use super::listing::{first_ranks, occurrence_bytes};
use super::sorter::Key;
use super::{MineSummary, Results, Stored};
use crate::code::{Code, NodeType};
use crate::collection::Collection;
use crate::mine::search::locator::{Located, Locator};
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

/// What is known of a pattern without building its net.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    pub id: PatternId,
    pub size: usize,
    pub support: u64,
    /// Its support in [`Options::second_group`](crate::mine::Options::second_group).
    pub second_support: u64,
}

impl<'a> Mined<'a> {
    pub(in crate::mine) fn new(collection: &'a Collection, results: Results) -> Self {
        Self { collection, results }
    }

    /// The figures of the run.
    pub fn summary(&self) -> &MineSummary {
        &self.results.summary
    }

    /// Whether most of the first twenty patterns have no transition with a label.
    pub fn has_unlabelled_head(&self) -> Result<bool> {
        const HEAD: u64 = 20;
        let mut code = Code::default();
        let mut unlabelled = 0;
        for stored in self.results.stored()?.take(HEAD as usize) {
            stored?.read(&mut code);
            unlabelled += u64::from(code.units().all(|unit| self.types()[unit.ty.index()].label.is_empty()));
        }
        Ok(2 * unlabelled > HEAD.min(self.summary().patterns))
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
        self.build(self.results.stored()?, self.summary().patterns, |patterns, _| consume(patterns))
    }

    /// Of the patterns from `least_support` up, in order.
    pub(crate) fn scores(&self, least_support: u64) -> Result<Vec<Score>> {
        let mut code = Code::default();
        let mut score = |stored: Stored<'_>| {
            let (key, second_support) = (stored.key, stored.read(&mut code).second_support);
            Score { id: key.id(), size: key.size(), support: key.support(), second_support }
        };
        let is_below = |stored: &Result<Stored<'_>>| stored.as_ref().is_ok_and(|one| one.key.support() < least_support);
        self.results.stored()?.take_while(|stored| !is_below(stored)).map(|stored| stored.map(&mut score)).collect()
    }

    /// Passes on the patterns at these distinct positions, in the order given, a few at a time.
    /// With each comes the number in the collection of the net of each of its occurrences.
    pub(crate) fn for_each_batch_of(
        &self,
        positions: &[usize],
        consume: impl FnMut(&[Pattern], &[Vec<u64>]) -> Result<()> + Send,
    ) -> Result<()> {
        let places: HashMap<usize, usize> = positions.iter().copied().zip(0..).collect();
        let mut chosen: Vec<_> = positions.iter().map(|_| None).collect();
        for (position, stored) in self.results.stored()?.enumerate() {
            let stored = stored?;
            if let Some(&place) = places.get(&position) {
                chosen[place] = Some(Ok(stored));
            }
        }
        self.build(chosen.into_iter().flatten(), positions.len() as u64, consume)
    }

    fn build<'s>(
        &self,
        stored: impl Iterator<Item = Result<Stored<'s>>> + Send,
        count: u64,
        mut consume: impl FnMut(&[Pattern], &[Vec<u64>]) -> Result<()> + Send,
    ) -> Result<()> {
        let Results { alphabet, labels, control, memory_limit, .. } = &self.results;
        control.begin(Phase::Writing, Some(count));
        let mut consume = |(patterns, numbers): &(Vec<Pattern>, Vec<Vec<u64>>)| {
            control.advance(patterns.len() as u64);
            consume(patterns, numbers)
        };
        let Some((directory, most)) = &self.results.named else {
            let decode = |code: &mut Code, stored: Stored<'_>| {
                stored.read(code);
                (self.pattern(stored.key, code, None), Vec::new())
            };
            let batches = batches(stored, BATCH_BYTES * rayon::current_num_threads().min(8));
            return self.deliver(
                batches.map(|batch| Ok(batch?.into_par_iter().map_init(Code::default, decode).unzip())),
                &mut consume,
            );
        };

        let limit = memory_limit.unwrap_or(u64::MAX);
        let locator = Locator::new(self.collection, labels, alphabet, control);
        for wave in batches(stored, WAVE_BYTES.min(limit / 1024) as usize) {
            let decode = |stored: Stored<'_>| {
                let mut code = Code::default();
                let nets = first_ranks(stored.read(&mut code).nets, *most, directory);
                (stored.key, Located::new(code, nets))
            };
            let (keys, mut located): (Vec<_>, Vec<_>) = wave?.into_par_iter().map(decode).unzip();
            locator.locate(&mut located, directory, false)?;
            let patterns: Vec<_> = keys.into_iter().zip(located).collect();
            let mut bytes = 0;
            let batches = patterns.split_inclusive(|(_, one)| {
                bytes = if bytes >= NAMED_BYTES.min(limit / 32) { 0 } else { bytes };
                bytes += occurrence_bytes(one.nets.len() + 4, one.code.len());
                bytes >= NAMED_BYTES.min(limit / 32)
            });
            let name = |(key, one): &(Key, Located)| {
                let numbers: Vec<_> = one.nets.iter().map(|&rank| directory.number(rank)).collect();
                (self.pattern(*key, &one.code, Some(one.occurrences(directory))), numbers)
            };
            self.deliver(batches.map(|batch| Ok(batch.par_iter().map(name).unzip())), &mut consume)?;
        }
        Ok(())
    }

    pub(crate) fn names_nets(&self) -> bool {
        self.results.named.is_some()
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
        let chunk = |(code, scratch, room): &mut (Code, Scratch, usize), records: &[Stored<'_>]| {
            let mut bytes = Vec::with_capacity(*room);
            for stored in records {
                stored.read(code);
                render(stored.key.id(), stored.key.support(), code, scratch, &mut bytes);
            }
            *room = bytes.len() / 8 * 9;
            bytes
        };
        let batches = batches(self.results.stored()?, BATCH_BYTES * rayon::current_num_threads().min(8)).map(|batch| {
            let batch = batch?;
            control.advance(batch.len() as u64);
            Ok(batch.par_chunks(PATTERNS_A_CHUNK).map_init(Default::default, chunk).collect())
        });
        self.deliver(batches, &mut |chunks: &Vec<Vec<u8>>| chunks.iter().try_for_each(|bytes| consume(bytes)))
    }

    /// Makes each batch while the one before is consumed.
    fn deliver<T: Send>(
        &self,
        mut batches: impl Iterator<Item = Result<T>> + Send,
        consume: &mut (impl FnMut(&T) -> Result<()> + Send),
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

/// About `bytes` of them at a time.
fn batches<'a>(
    mut stored: impl Iterator<Item = Result<Stored<'a>>>,
    bytes: usize,
) -> impl Iterator<Item = Result<Vec<Stored<'a>>>> {
    let mut next = move || {
        let (mut batch, mut taken) = (Vec::new(), 0);
        while taken <= bytes
            && let Some(one) = stored.next().transpose()?
        {
            taken += one.bytes.len();
            batch.push(one);
        }
        Ok((!batch.is_empty()).then_some(batch))
    };
    std::iter::from_fn(move || next().transpose())
}
