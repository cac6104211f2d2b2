//! What a run returns.

use rayon::prelude::*;

use super::Options;
use super::hints::has_numbered_places;
use super::names::Directory;
use super::sorter::{Key, Record, Sorted, Sorter};
use crate::code::{Alphabet, Code};
use crate::collection::Collection;
use crate::pattern::{Pattern, rebuild};
use crate::{Control, Error, Limit, Phase, Result, codec};

/// Patterns become nets in batches of about this many stored bytes.
const BATCH_BYTES: usize = 1 << 18;

/// The figures of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The nets in the collection.
    pub nets: u64,
    /// The threshold, as a number of nets.
    pub min_support: u64,
    /// The patterns found.
    pub patterns: u64,
    /// The limit that stopped the run. The list is then partial, but every support in it is exact.
    pub stopped_at: Option<Limit>,
    /// Whether the stored place labels look generated (`p1`, `p2`, …), and so are better ignored.
    pub numbered_places: bool,
}

/// The patterns of one pass.
pub(super) struct Crop {
    pub patterns: u64,
    /// None if patterns are only counted.
    pub sorter: Option<Sorter>,
}

/// The results of a run in progress.
pub(super) struct Harvest {
    pub summary: Summary,
    alphabet: Alphabet,
    sorter: Option<Sorter>,
    sorted: Sorted,
    keeps_patterns: bool,
    top: Option<u64>,
    occurrences: bool,
    memory_limit: Option<u64>,
    control: Control,
}

impl Harvest {
    pub fn new(collection: &Collection, options: &Options, keeps_patterns: bool, control: &Control) -> Result<Self> {
        options.validate()?;
        let (nets, numbered_places) = (collection.len(), has_numbered_places(collection)?);
        Ok(Self {
            summary: Summary {
                nets,
                min_support: options.min_support.of(nets),
                patterns: 0,
                stopped_at: None,
                numbered_places,
            },
            alphabet: Alphabet::default(),
            sorter: None,
            sorted: Sorted::default(),
            keeps_patterns,
            top: options.top,
            occurrences: options.occurrences,
            memory_limit: control.memory_limit(),
            control: control.without_limits(),
        })
    }

    pub fn needs_witnesses(&self) -> bool {
        self.keeps_patterns && self.occurrences
    }

    pub fn new_sorter(&self) -> Option<Sorter> {
        self.keeps_patterns.then(|| Sorter::new(self.memory_limit))
    }

    /// Takes a pass's patterns in place of the earlier ones, unless it was cut short before it had more.
    pub fn take(&mut self, crop: Crop, alphabet: Alphabet, is_complete: bool) {
        let patterns = crop.patterns.min(self.top.unwrap_or(u64::MAX));
        if is_complete || patterns > self.summary.patterns {
            (self.summary.patterns, self.sorter, self.alphabet) = (patterns, crop.sorter, alphabet);
        }
    }

    /// Ends the run. Reaching a limit is no failure: what was found until then stands.
    pub fn close(mut self, outcome: Result<()>) -> Result<Self> {
        match outcome {
            Err(Error::Limit(limit)) => self.summary.stopped_at = Some(limit),
            other => other?,
        }
        if let Some(sorter) = self.sorter.take() {
            self.sorted = sorter.finish()?;
        }
        Ok(self)
    }

    pub fn into_mined(self, collection: &Collection) -> Mined<'_> {
        Mined { collection, harvest: self }
    }
}

/// The patterns of a run, held compactly and on disk if need be. They come by falling
/// support, then falling size, then id.
pub struct Mined<'a> {
    collection: &'a Collection,
    harvest: Harvest,
}

impl Mined<'_> {
    /// The figures of the run.
    pub fn summary(&self) -> &Summary {
        &self.harvest.summary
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
        let Harvest { summary, sorted, occurrences, control, .. } = &self.harvest;
        let wanted = *occurrences && summary.patterns > 0;
        let directory = wanted.then(|| Directory::new(self.collection, control)).transpose()?;
        control.begin(Phase::Writing, Some(summary.patterns));
        let mut records = sorted.merged()?.take(summary.patterns as usize);
        let batch_bytes = BATCH_BYTES * rayon::current_num_threads().min(8);
        let mut next_batch = || {
            let (mut batch, mut bytes) = (Vec::new(), 0);
            while bytes < batch_bytes
                && let Some(record) = records.next().transpose()?
            {
                bytes += record.1.len();
                batch.push(record);
            }
            batch
                .into_par_iter()
                .map(|(key, bytes)| self.pattern((key, &bytes), directory.as_ref()))
                .collect::<Result<Vec<_>>>()
        };
        let mut batch = next_batch()?;
        while !batch.is_empty() {
            control.check()?;
            control.advance(batch.len() as u64);
            let consume = &mut consume;
            let (consumed, next) = rayon::join(move || consume(&batch), &mut next_batch);
            batch = consumed.and(next)?;
        }
        Ok(())
    }

    fn pattern(&self, (key, mut bytes): (Key, &[u8]), directory: Option<&Directory>) -> Result<Pattern> {
        let Record::<Code, Vec<u32>> { code, origins } = codec::take(&mut bytes, "the sorted patterns")?;
        Ok(Pattern {
            id: key.id(),
            support: key.support(),
            net: rebuild(&code, self.harvest.alphabet.types(), key.id()),
            occurrences: directory.map(|directory| directory.occurrences(&origins, code.len())),
        })
    }
}
