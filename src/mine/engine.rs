//! Filtering and growth, put together.

use super::collector::Collector;
use super::results::Harvest;
use super::top::{self, Bar};
use super::{Options, Selection, Summary};
use crate::code::Alphabet;
use crate::collection::Collection;
use crate::filter::{self, Database};
use crate::growth::{Growth, Sink};
use crate::{Control, Result};

/// The two halves of a run, on this machine or on many.
pub(super) trait Engine {
    /// What the filter leaves.
    type Filtered;

    /// Steps 2 and 3. With `origins`, occurrences can be traced back to their nets.
    fn filter(&self, min_support: u64, origins: bool) -> Result<(Alphabet, Self::Filtered)>;

    /// Step 4.
    fn grow(&self, alphabet: &Alphabet, filtered: Self::Filtered, witnesses: bool, sink: &dyn Sink) -> Result<()>;

    fn harvest(&self, options: &Options, harvest: &mut Harvest) -> Result<()> {
        // Which patterns are maximal depends on the threshold, so there it must stay.
        let top = options.top.filter(|_| options.selection != Selection::Maximal);
        let Summary { nets, mut min_support, .. } = harvest.summary;
        if top.is_some() {
            min_support = top::descend(nets, min_support, |threshold| {
                let bar = Bar::new(threshold, options.min_size, top).skipping_ties();
                self.pass(&bar, harvest).map(|()| bar.last_support())
            })?;
        }
        self.pass(&Bar::new(min_support, options.min_size, top), harvest)
    }

    /// Filters and grows once. Every pass keeps its patterns, as a limit may make it the last.
    fn pass(&self, bar: &Bar, harvest: &mut Harvest) -> Result<()> {
        let witnesses = harvest.needs_witnesses();
        let (alphabet, filtered) = self.filter(bar.min_support(), witnesses)?;
        let collector = Collector::new(bar, &alphabet, harvest);
        let outcome = self.grow(&alphabet, filtered, witnesses, &collector);
        let crop = collector.finish();
        harvest.take(crop, alphabet, outcome.is_ok());
        outcome
    }
}

/// The engine on this machine's cores.
#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub collection: &'a Collection,
    pub options: &'a Options,
    pub control: &'a Control,
}

impl Engine for Local<'_> {
    type Filtered = Database;

    fn filter(&self, min_support: u64, origins: bool) -> Result<(Alphabet, Database)> {
        let Self { collection, options: Options { labels, .. }, control } = *self;
        let sieve = filter::count_types(collection, labels, collection.len(), min_support, control)?.sieve(min_support);
        let reduced = filter::reduce(collection, labels, &sieve, origins, control)?;
        let alphabet =
            Alphabet::rarest_first(reduced.types.iter().filter(|(_, support)| *support >= min_support).cloned());
        let database = Database::new(reduced, &alphabet, min_support, control)?;
        Ok((alphabet, database))
    }

    fn grow(&self, _: &Alphabet, database: Database, witnesses: bool, sink: &dyn Sink) -> Result<()> {
        let (max_size, selection) = (self.options.size_limit(), self.options.selection);
        Growth { database: &database, max_size, selection, witnesses, guide: None, sink, control: self.control }.run()
    }
}
