//! Filtering and growth, put together.

use super::collector::Collector;
use super::cutoff::{self, Cutoff};
use super::listing::Listing;
use super::options::Options;
use super::results::{Results, Summary};
use crate::closed::Condenser;
use crate::code::Alphabet;
use crate::collection::Collection;
use crate::database::NetList;
use crate::filter::{self, Reduced};
use crate::growth::{self, Growth, PatternSink, Selection};
use crate::{Control, Result};

/// One run of growth, and where its patterns go.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub alphabet: &'a Alphabet,
    pub listing: Option<Listing<'a>>,
    pub collector: &'a Collector<'a>,
    /// Rises ahead of the collector's cutoff, while it is not yet known which patterns are closed.
    pub forerunner: &'a Cutoff,
}

/// The two halves of a run, on this machine or on many.
pub(super) trait Engine {
    /// What the filter leaves.
    type Filtered;

    /// Steps 2 and 3.
    fn filter(&self, min_support: u64, lists_nets: bool) -> Result<(Alphabet, Self::Filtered)>;

    /// Step 4.
    fn grow(&self, filtered: Self::Filtered, pass: &Pass<'_>) -> Result<()>;

    fn run(&self, options: &Options, results: &mut Results) -> Result<()> {
        // Which patterns are maximal depends on the threshold, so there it must stay.
        let top = options.top.filter(|_| options.selection != Selection::Maximal);
        let Summary { nets, mut min_support, .. } = results.summary;
        if top.is_some() {
            min_support = cutoff::descend(nets, min_support, |threshold| {
                self.pass(&Cutoff::new(threshold, options.min_size, top).skipping_ties(), results)
            })?;
        }
        self.pass(&Cutoff::new(min_support, options.min_size, top), results).map(drop)
    }

    /// Filters and grows once, and returns a support that the top patterns have, if there are enough.
    /// Every pass keeps its patterns, as a limit may make it the last.
    fn pass(&self, cutoff: &Cutoff, results: &mut Results) -> Result<Option<u64>> {
        let (listing, forerunner) = (results.listing(), &cutoff.fresh());
        let (alphabet, filtered) = self.filter(cutoff.min_support(), listing.is_some())?;
        let collector = Collector::new(cutoff, &alphabet, results.storage());
        let outcome = self.grow(filtered, &Pass { alphabet: &alphabet, listing, collector: &collector, forerunner });
        let collected = collector.finish();
        results.take(collected, alphabet, outcome.is_ok() && !cutoff.skips_ties());
        outcome.map(|()| cutoff.last_support().max(forerunner.last_support()))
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
    type Filtered = Reduced;

    fn filter(&self, min_support: u64, lists_nets: bool) -> Result<(Alphabet, Reduced)> {
        let Self { collection, options: Options { labels, .. }, control } = *self;
        let sieve = filter::count_types(collection, labels, collection.len(), min_support, control)?.sieve(min_support);
        let reduced = filter::reduce(collection, labels, &sieve, lists_nets.then_some(0), control)?;
        let frequent = reduced.types.iter().filter(|(_, support)| *support >= min_support);
        Ok((Alphabet::rarest_first(frequent.cloned()), reduced))
    }

    fn grow(&self, reduced: Reduced, pass: &Pass<'_>) -> Result<()> {
        let (Pass { alphabet, listing, collector, forerunner }, Self { options, control, .. }) = (*pass, *self);
        let list = |numbers: &[u32]| listing.map_or_else(NetList::new, |listing| listing.least_ranks(numbers));
        let filtered = reduced.into_graphs(alphabet, &list, control)?;
        let growth = Growth {
            alphabet,
            max_size: options.size_limit(),
            selection: options.selection,
            listed_nets: listing.map_or(0, |listing| listing.most),
            guide: None,
            sink: collector,
            control,
        };
        match options.selection {
            Selection::All => growth::grow(&growth, filtered),
            _ => Condenser::new(Growth { sink: forerunner, ..growth }, forerunner.can_rise()).run(filtered, collector),
        }
    }
}
