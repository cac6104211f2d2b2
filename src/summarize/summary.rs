//! What a run returns.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::catalogue::{Catalogue, CatalogueEntry};
use super::fragment::{Coverage, Fragment};
use super::options::SummarizeOptions;
use super::uses::Keeping;
use crate::code::NodeType;
use crate::collection::{Collection, Directory};
use crate::pattern::{Occurrence, rebuild};
use crate::shard::with_body;
use crate::{Control, Phase, Result};

/// Fragments become nets in batches of about this many transitions, with those of their uses.
const BATCH_TRANSITIONS: usize = 1 << 16;

/// The fragments of a collection, held compactly. They come by falling saving, then falling size, then id.
pub struct Summarized {
    coverage: Coverage,
    pub(super) entries: Vec<CatalogueEntry>,
    types: Vec<NodeType>,
    collection: Collection,
    directory: Directory,
    options: SummarizeOptions,
    control: Control,
}

impl Summarized {
    /// `uncovered` has the totals that do not depend on the fragments. `everyone` is there if all uses are kept.
    pub(super) fn new(
        catalogue: Catalogue,
        collection: &Collection,
        everyone: Option<Directory>,
        uncovered: Coverage,
        options: &SummarizeOptions,
        control: Control,
    ) -> Result<Self> {
        let (mut entries, types) = catalogue.into_parts();
        entries.par_sort_unstable_by_key(|entry| (Reverse((entry.saving(), entry.code.len())), entry.id));
        let coverage = Coverage {
            fragments: entries.len() as u64,
            uses: entries.iter().map(|entry| entry.uses).sum(),
            covered: entries.iter().map(|entry| entry.uses * entry.code.len() as u64).sum(),
            saving: entries.iter().map(CatalogueEntry::saving).sum(),
            ..uncovered
        };
        let directory = match options.keeping() {
            Keeping::First(most) => {
                entries.truncate(options.top.map_or(usize::MAX, |top| top as usize));
                entries.par_iter_mut().for_each(|entry| entry.kept.keep_first(most));
                let mut nets: Vec<_> = entries.iter().flat_map(|entry| entry.kept.iter()).map(|(net, _)| net).collect();
                nets.par_sort_unstable();
                nets.dedup();
                Directory::holding(collection, &nets, &control)?
            }
            _ => everyone.unwrap_or_default(),
        };
        entries.par_iter_mut().for_each(|entry| entry.kept.renumber_nets(|net| directory.rank_of_number(net)));
        let collection = collection.clone();
        Ok(Self { coverage, entries, types, collection, directory, options: options.clone(), control })
    }

    /// The totals, which [`SummarizeOptions::top`] does not change.
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// The number of fragments that are listed.
    pub fn listed(&self) -> u64 {
        self.coverage.fragments.min(self.options.top.unwrap_or(u64::MAX))
    }

    /// All listed fragments at once.
    pub fn to_vec(&self) -> Vec<Fragment> {
        self.fragments(&self.entries[..self.listed() as usize], true)
    }

    /// Passes the listed fragments to `consume` in order, a few at a time.
    pub fn for_each_batch(&self, consume: impl FnMut(&[Fragment]) -> Result<()>) -> Result<()> {
        self.for_first(self.listed(), true, consume)
    }

    pub(crate) fn options(&self) -> &SummarizeOptions {
        &self.options
    }

    pub(crate) fn has_all_uses(&self) -> bool {
        self.options.keeping() == Keeping::All
    }

    pub(crate) fn collection(&self) -> &Collection {
        &self.collection
    }

    pub(crate) fn directory(&self) -> &Directory {
        &self.directory
    }

    pub(crate) fn control(&self) -> &Control {
        &self.control
    }

    /// The transitions of the net of a rank.
    pub(crate) fn size_of_net(&self, rank: usize) -> usize {
        let (shard, net) = self.directory.position(rank);
        with_body!(self.directory.shards()[shard].graphs(), body => body.get(net).labels.len())
    }

    pub(crate) fn for_first(
        &self,
        count: u64,
        lists_uses: bool,
        mut consume: impl FnMut(&[Fragment]) -> Result<()>,
    ) -> Result<()> {
        let mut filled = 0;
        let is_last = |entry: &CatalogueEntry| {
            filled = if filled >= BATCH_TRANSITIONS { 0 } else { filled } + entry.code.len() + entry.kept.words();
            filled >= BATCH_TRANSITIONS
        };
        self.control.begin(Phase::Writing, Some(count));
        self.entries[..count as usize].split_inclusive(is_last).try_for_each(|entries| {
            self.control.check()?;
            self.control.advance(entries.len() as u64);
            consume(&self.fragments(entries, lists_uses))
        })
    }

    fn fragments(&self, entries: &[CatalogueEntry], lists_uses: bool) -> Vec<Fragment> {
        let most = self.options.examples.unwrap_or(usize::MAX);
        let fragment = |entry: &CatalogueEntry| Fragment {
            id: entry.id,
            uses: entry.uses,
            used_in: entry.used_in,
            block_uses: self.options.occurrences.then_some(entry.block_uses),
            net: rebuild(&entry.code, &self.types, entry.id),
            occurrences: (lists_uses && self.options.occurrences).then(|| self.occurrences(entry, most)),
        };
        entries.par_iter().map(fragment).collect()
    }

    fn occurrences(&self, entry: &CatalogueEntry, most: usize) -> Vec<Occurrence> {
        let mut rows: Vec<_> = entry.kept.iter().collect();
        rows.par_sort_unstable_by_key(|row| row.0);
        // The uses in the last net that is listed go by their ids, so all of them are needed.
        let last_net = rows.get(most.saturating_sub(1)).map_or(u32::MAX, |row| row.0);
        rows.truncate(rows.partition_point(|row| row.0 <= last_net));
        let named = rows.par_iter().with_min_len(1 << 10).map(|row| self.directory.occurrence(row.0 as usize, row.1));
        let mut occurrences: Vec<_> = named.collect();
        occurrences.par_sort();
        occurrences.truncate(most);
        occurrences
    }
}
