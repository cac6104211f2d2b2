//! From the sorted records of a run to patterns with their occurrences.

use std::ops::RangeInclusive;

use foldhash::HashMap;
use rayon::prelude::*;

use super::listing::occurrence_bytes;
use super::sorter::SortKey;
use super::{MineSummary, Results, StoredPattern};
use crate::code::{Code, NodeType};
use crate::collection::{Collection, Directory};
use crate::mine::search::located::Located;
use crate::mine::search::locator::{Locator, position_bytes};
use crate::mine::search::namer::Namer;
use crate::pattern::{Pattern, PatternId, rebuild};
use crate::run::shares::Share;
use crate::util::in_order::one_ahead;
use crate::{Phase, Result};

/// Patterns become nets in batches of about this many stored bytes for each thread.
const BATCH_BYTES: usize = 1 << 15;
/// The patterns that one task renders: some 100 kB, which stay in its cache.
const PATTERNS_A_CHUNK: usize = 48;
/// Occurrences are found for a *wave* of patterns at a time, and each wave reads the nets anew. So it may take
/// this much memory for each net, within these bounds.
const WAVE_BYTES_A_NET: u64 = 640;
const WAVE_BYTES: RangeInclusive<u64> = 8 << 20..=256 << 20;
/// What a transition of a pattern takes in a wave, as part of its net and of its code.
const BYTES_A_TRANSITION: usize = 256;
/// Where they are wanted as text, they are named in batches that take about this much memory.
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
    #[doc(hidden)]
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
        let mut score = |stored: StoredPattern<'_>| {
            let key = stored.key;
            let second_support = stored.read(&mut code).second_support;
            Score { id: key.id(), size: key.size(), support: key.support(), second_support }
        };
        let is_below =
            |stored: &Result<StoredPattern<'_>>| stored.as_ref().is_ok_and(|one| one.key.support() < least_support);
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
        stored: impl Iterator<Item = Result<StoredPattern<'s>>> + Send,
        count: u64,
        mut consume: impl FnMut(&[Pattern], &[Vec<u64>]) -> Result<()> + Send,
    ) -> Result<()> {
        let control = &self.results.control;
        let Some((directory, _)) = &self.results.named else {
            control.begin(Phase::Writing, Some(count));
            let decode = |code: &mut Code, stored: StoredPattern<'_>| {
                stored.read(code);
                self.pattern(stored.key, code)
            };
            let batches =
                small_batches(stored).map(|batch| Ok(batch?.into_par_iter().map_init(Code::default, decode).collect()));
            return one_ahead(batches, control, |patterns: &Vec<_>| {
                control.advance(patterns.len() as u64);
                consume(patterns, &vec![Vec::new(); patterns.len()])
            });
        };
        let most_bytes = NAMED_BYTES.min(Share::Wave.bytes(self.results.memory_limit));
        self.locate(stored, count, |wave, namer| {
            let mut bytes = 0;
            let batches = wave.split_inclusive(|(pattern, located)| {
                bytes = if bytes >= most_bytes { 0 } else { bytes };
                bytes += occurrence_bytes(located.len() + 4, pattern.size());
                bytes >= most_bytes
            });
            let name = |(pattern, located): &(Pattern, Located)| {
                let occurrences = Some(namer.occurrences(located));
                (Pattern { occurrences, ..pattern.clone() }, located.numbers(directory))
            };
            let batches = batches.map(|batch| Ok(batch.par_iter().map(name).unzip()));
            one_ahead(batches, control, |(patterns, numbers): &(Vec<_>, Vec<_>)| consume(patterns, numbers))
        })
    }

    /// Passes on all patterns in order, a wave at a time, each with where it lies. Only for a run that names nets.
    pub(crate) fn for_each_wave(
        &self,
        consume: impl FnMut(&[(Pattern, Located)], &Namer<'_>) -> Result<()> + Send,
    ) -> Result<()> {
        self.locate(self.results.stored()?, self.summary().patterns, consume)
    }

    fn locate<'s>(
        &self,
        stored: impl Iterator<Item = Result<StoredPattern<'s>>> + Send,
        count: u64,
        mut consume: impl FnMut(&[(Pattern, Located)], &Namer<'_>) -> Result<()> + Send,
    ) -> Result<()> {
        let Results { alphabet, labels, control, named, .. } = &self.results;
        let (directory, most) = named.as_ref().expect("the run names nets");
        control.begin(Phase::Writing, Some(count));
        let locator = Locator::new(self.collection, labels, alphabet, control);
        let width = position_bytes(directory);
        let weight = |StoredPattern { key, bytes, .. }: &StoredPattern<'_>| {
            let rows = (key.support() as usize).min(*most);
            bytes.len() + key.size() * BYTES_A_TRANSITION + rows * (size_of::<u32>() + key.size() * width)
        };
        let decode = |stored: StoredPattern<'_>| {
            let mut code = Code::default();
            let nets = stored.read(&mut code).nets;
            (self.pattern(stored.key, &code), Located::new(code, nets, *most, directory))
        };
        let waves = batches(stored, weight, self.wave_bytes(directory)).map(|wave| {
            let (patterns, mut located): (Vec<_>, Vec<_>) = wave?.into_par_iter().map(decode).unzip();
            locator.locate(&mut located, directory, false)?;
            Ok(patterns.into_iter().zip(located).collect())
        });
        let namer = Namer::new(directory);
        one_ahead(waves, control, |wave: &Vec<_>| {
            consume(wave, &namer)?;
            control.advance(wave.len() as u64);
            Ok(())
        })
    }

    fn wave_bytes(&self, directory: &Directory) -> usize {
        let wanted = (directory.len() as u64 * WAVE_BYTES_A_NET).clamp(*WAVE_BYTES.start(), *WAVE_BYTES.end());
        wanted.min(Share::Wave.bytes(self.results.memory_limit)) as usize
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
        let chunk = |(code, scratch, room): &mut (Code, Scratch, usize), records: &[StoredPattern<'_>]| {
            let mut bytes = Vec::with_capacity(*room);
            for stored in records {
                stored.read(code);
                render(stored.key.id(), stored.key.support(), code, scratch, &mut bytes);
            }
            *room = bytes.len() / 8 * 9;
            bytes
        };
        let batches = small_batches(self.results.stored()?).map(|batch| {
            let batch = batch?;
            control.advance(batch.len() as u64);
            Ok(batch.par_chunks(PATTERNS_A_CHUNK).map_init(Default::default, chunk).collect())
        });
        one_ahead(batches, control, |chunks: &Vec<Vec<u8>>| chunks.iter().try_for_each(|bytes| consume(bytes)))
    }

    fn pattern(&self, key: SortKey, code: &Code) -> Pattern {
        let net = rebuild(code, self.results.alphabet.types(), key.id());
        Pattern { id: key.id(), support: key.support(), net, occurrences: None }
    }
}

fn small_batches<'a>(
    stored: impl Iterator<Item = Result<StoredPattern<'a>>>,
) -> impl Iterator<Item = Result<Vec<StoredPattern<'a>>>> {
    batches(stored, |one| one.bytes.len(), BATCH_BYTES * rayon::current_num_threads().min(8))
}

/// As many at a time as weigh about `bytes`.
fn batches<'a>(
    mut stored: impl Iterator<Item = Result<StoredPattern<'a>>>,
    weight: impl Fn(&StoredPattern<'a>) -> usize,
    bytes: usize,
) -> impl Iterator<Item = Result<Vec<StoredPattern<'a>>>> {
    let mut next = move || {
        let mut batch = Vec::new();
        let mut taken = 0;
        while taken <= bytes
            && let Some(one) = stored.next().transpose()?
        {
            taken += weight(&one);
            batch.push(one);
        }
        Ok((!batch.is_empty()).then_some(batch))
    };
    std::iter::from_fn(move || next().transpose())
}
