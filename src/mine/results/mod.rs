//! What a run has found, from the moment that a pattern is known until it is written.

mod collector;
pub(super) mod cutoff;
pub(super) mod listing;
mod mined;
mod sorter;

use std::borrow::Cow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

pub(super) use collector::{Collected, Collector, Storage};
pub use mined::Mined;
pub(crate) use mined::Score;

use super::options::Options;
use crate::code::{Alphabet, Code, TypeId};
use crate::collection::{Collection, Directory};
use crate::net::Labels;
use crate::run::stop::limit_of;
use crate::util::per_thread::lock;
use crate::{Control, Limit, Result};
use collector::Record;
use listing::{Listing, listed_nets};
use sorter::{SortKey, Sorted};

/// The figures of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MineSummary {
    /// The nets in the collection.
    pub nets: u64,
    /// The threshold, as a number of nets.
    pub min_support: u64,
    /// The patterns found.
    pub patterns: u64,
    /// The limit that stopped the run. The list is then partial, but every support in it is exact.
    pub stopped_at: Option<Limit>,
    /// The least support from which up no pattern is missing, if one is known. It is `min_support` unless the run
    /// was stopped, and then it is the threshold to try next.
    pub complete_to: Option<u64>,
    /// The nets that this run had to count. The counts of all others were kept in [`Options::state`].
    pub counted: u64,
    /// What the user should know of how the run went, such as why no counts were kept.
    pub notes: Vec<String>,
}

/// Takes the passes of a run, from any thread, and keeps those that have something to give.
pub(super) struct Passes {
    pub min_support: u64,
    pub storage: Option<Storage>,
    kept: Mutex<Vec<Collected>>,
    /// See [`MineSummary`].
    counted: AtomicU64,
    notes: Mutex<Vec<String>>,
}

impl Passes {
    pub fn new(min_support: u64, storage: Option<Storage>) -> Self {
        Self { min_support, storage, kept: Mutex::default(), counted: 0.into(), notes: Mutex::default() }
    }

    pub fn note_counted(&self, nets: u64) {
        self.counted.fetch_max(nets, Ordering::Relaxed);
    }

    pub fn listing(&self) -> Option<&Listing> {
        self.storage.as_ref()?.listing.as_ref()
    }

    /// Says `note` once.
    pub fn note(&self, note: String) {
        let mut notes = lock(&self.notes);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn complete_to(&self) -> u64 {
        lock(&self.kept).first().map_or(u64::MAX, |head| head.complete_to)
    }

    /// Keeps the pass that is complete furthest down and, behind it, the one that has most patterns below that.
    pub fn add(&self, pass: Collected) {
        let mut kept = lock(&self.kept);
        kept.insert(0, pass);
        kept.sort_by_key(|pass| pass.complete_to);
        let border = kept[0].complete_to;
        let tail = (0..kept.len()).rev().max_by_key(|&at| kept[at].patterns(|support| support < border));
        let mut positions = 0..;
        kept.retain(|_| positions.next().is_some_and(|at| at == 0 || Some(at) == tail));
    }
}

impl Collected {
    fn patterns(&self, counts: impl Fn(u64) -> bool) -> u64 {
        self.supports.iter().filter(|&&(support, _)| counts(support)).map(|(_, patterns)| patterns).sum()
    }
}

/// The patterns that one pass gives to the result.
struct Stretch {
    sorted: Sorted,
    /// The patterns before and in it.
    skipped: u64,
    patterns: u64,
    /// From its types to those of the result.
    types: Vec<TypeId>,
}

/// A pattern as it is stored.
struct StoredPattern<'a> {
    key: SortKey,
    bytes: Cow<'a, [u8]>,
    types: &'a [TypeId],
}

impl StoredPattern<'_> {
    fn read(&self, code: &mut Code) -> Record {
        let record = Record::read(&self.bytes, code);
        code.map_types(|ty| self.types[ty.index()]);
        record
    }
}

/// The results of a run that has ended.
pub(super) struct Results {
    pub summary: MineSummary,
    alphabet: Alphabet,
    labels: Labels,
    stretches: Vec<Stretch>,
    /// The nets that are named, and the most for one pattern.
    named: Option<(Directory, usize)>,
    memory_limit: Option<u64>,
    /// For the work that follows the run, which its limits do not stop.
    control: Control,
}

impl Results {
    /// Lets `run` add its passes. Reaching a limit is no failure: what was found until then stands.
    pub fn gather(
        collection: &Collection,
        options: &Options,
        keeps_patterns: bool,
        control: &Control,
        run: impl FnOnce(&Passes) -> Result<()>,
    ) -> Result<Self> {
        options.validate()?;
        let most = listed_nets(options.occurrences, options.examples)?;
        let memory_limit = control.memory_limit();
        let nets = options.subset.as_ref().map_or(collection.len(), |subset| subset.count_ones(..) as u64);
        let min_support = options.min_support.of(nets);
        let has_groups = options.second_group.is_some();
        let storage =
            keeps_patterns.then(|| Storage { listing: Listing::new(collection, most), has_groups, memory_limit });
        let passes = Passes::new(min_support, storage);
        let stopped_at = limit_of(run(&passes))?;

        let border = passes.complete_to();
        let complete_to = stopped_at.map_or(Some(min_support), |_| Some(border).filter(|&border| border <= nets));
        let counted = passes.counted.load(Ordering::Relaxed);
        let notes = std::mem::take(&mut *lock(&passes.notes));
        let mut results = Self {
            summary: MineSummary { nets, min_support, patterns: 0, stopped_at, complete_to, counted, notes },
            alphabet: Alphabet::default(),
            labels: options.labels.clone(),
            stretches: Vec::new(),
            named: None,
            memory_limit,
            control: control.without_limits(),
        };
        let kept = std::mem::take(&mut *lock(&passes.kept));
        let last = kept.len().saturating_sub(1);
        for (at, pass) in kept.into_iter().enumerate() {
            let skipped = pass.patterns(|support| at > 0 && support >= border);
            let patterns = pass.patterns(|support| at == last || support >= border) - skipped;
            let still_wanted = options.top.unwrap_or(u64::MAX) - results.summary.patterns;
            results.append(pass, skipped, patterns.min(still_wanted))?;
        }
        if let Some(listing) = passes.storage.and_then(|storage| storage.listing) {
            results.named = Some((listing.into_directory(collection, &results.control)?, most));
        }
        Ok(results)
    }

    fn append(&mut self, pass: Collected, skipped: u64, patterns: u64) -> Result<()> {
        self.summary.patterns += patterns;
        if let Some(sorter) = pass.sorter {
            let types = self.alphabet.absorb(pass.alphabet);
            self.stretches.push(Stretch { sorted: sorter.finish()?, skipped, patterns, types });
        }
        Ok(())
    }

    /// In order.
    fn stored(&self) -> Result<impl Iterator<Item = Result<StoredPattern<'_>>>> {
        let stretches = self.stretches.iter().map(|Stretch { sorted, skipped, patterns, types }| {
            let records = sorted.merged()?.skip(*skipped as usize).take(*patterns as usize);
            Ok(records.map(|record| record.map(|(key, bytes)| StoredPattern { key, bytes, types })))
        });
        Ok(stretches.collect::<Result<Vec<_>>>()?.into_iter().flatten())
    }
}
