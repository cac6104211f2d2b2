//! What a run has found.

use super::collector::{Collected, Storage};
use super::listing::{Listing, listed_nets};
use super::options::Options;
use super::sorter::{Sorted, Sorter};
use crate::code::Alphabet;
use crate::collection::{Collection, Directory};
use crate::labels::has_generated_places;
use crate::net::Labels;
use crate::stop::limit_of;
use crate::{Control, Limit, Result};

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

/// The results of a run, in progress or ended.
pub(super) struct Results {
    pub summary: Summary,
    pub alphabet: Alphabet,
    pub labels: Labels,
    pub sorted: Sorted,
    /// For the work that follows the run, which its limits do not stop.
    pub control: Control,
    sorter: Option<Sorter>,
    storage: Option<Storage>,
    directory: Option<Directory>,
    top: Option<u64>,
}

impl Results {
    /// Lets `run` fill the results. Reaching a limit is no failure: what was found until then stands.
    pub fn gather(
        collection: &Collection,
        options: &Options,
        keeps_patterns: bool,
        control: &Control,
        run: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Self> {
        options.validate()?;
        let (nets, numbered_places) = (collection.len(), has_generated_places(collection)?);
        let storage = Storage {
            listed_nets: listed_nets(options.occurrences, options.examples)?,
            memory_limit: control.memory_limit(),
        };
        let min_support = options.min_support.of(nets);
        let mut results = Self {
            summary: Summary { nets, min_support, patterns: 0, stopped_at: None, numbered_places },
            alphabet: Alphabet::default(),
            labels: options.labels.clone(),
            sorted: Sorted::default(),
            control: control.without_limits(),
            sorter: None,
            storage: keeps_patterns.then_some(storage),
            directory: None,
            top: options.top,
        };
        let directory = (keeps_patterns && storage.listed_nets > 0).then(|| Directory::new(collection, control));
        let outcome = directory.transpose().and_then(|directory| {
            results.directory = directory;
            run(&mut results)
        });
        results.summary.stopped_at = limit_of(outcome)?;
        if let Some(sorter) = results.sorter.take() {
            results.sorted = sorter.finish()?;
        }
        Ok(results)
    }

    pub fn storage(&self) -> Option<Storage> {
        self.storage
    }

    pub fn listing(&self) -> Option<Listing<'_>> {
        Some(Listing { directory: self.directory.as_ref()?, most: self.storage?.listed_nets })
    }

    /// Takes a pass's patterns in place of the earlier ones, unless it was cut short before it had more.
    pub fn take(&mut self, collected: Collected, alphabet: Alphabet, is_complete: bool) {
        let patterns = collected.patterns.min(self.top.unwrap_or(u64::MAX));
        if is_complete || patterns > self.summary.patterns {
            (self.summary.patterns, self.sorter, self.alphabet) = (patterns, collected.sorter, alphabet);
        }
    }
}
