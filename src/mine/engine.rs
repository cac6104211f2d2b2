//! Filtering and growth, put together.

use super::options::Options;
use super::results::cutoff::{self, Cutoff};
use super::results::listing::Ranking;
use super::results::{Collector, Passes};
use crate::closed::Condenser;
use crate::code::Alphabet;
use crate::filter::{self, Reduced, Scope};
use crate::growth::{self, Growth, PatternSink, Selection};
use crate::{Control, Result};

/// One run of growth, and where its patterns go.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub alphabet: &'a Alphabet,
    pub ranking: Option<Ranking<'a>>,
    pub collector: &'a Collector<'a>,
    /// Rises ahead of the collector's cutoff, while it is not yet known which patterns are closed.
    pub forerunner: &'a Cutoff,
}

/// The two halves of a run, on this machine or on many.
pub(super) trait Engine {
    /// What the filter leaves.
    type Filtered;

    fn local(&self) -> Local<'_>;

    /// Steps 2 and 3.
    fn filter(&self, min_support: u64, lists_nets: bool) -> Result<(Alphabet, Self::Filtered)>;

    /// Step 4.
    fn grow(&self, filtered: Self::Filtered, pass: &Pass<'_>) -> Result<()>;

    fn run(&self, options: &Options, passes: &Passes) -> Result<()> {
        // Which patterns are maximal depends on the threshold, so there it must stay.
        let top = options.top.filter(|_| options.selection != Selection::Maximal);
        let mut min_support = passes.min_support;
        if top.is_some() {
            min_support = cutoff::descend(self.local().scope.len(), min_support, |threshold| {
                self.pass(&Cutoff::new(threshold, options.min_size, top).skipping_ties(), passes)
            })?;
        }
        self.pass(&Cutoff::new(min_support, options.min_size, top), passes).map(drop)
    }

    /// Filters and grows once, and returns a support that the top patterns have, if there are enough.
    /// Every pass keeps its patterns, as a limit may make it the last.
    fn pass(&self, cutoff: &Cutoff, passes: &Passes) -> Result<Option<u64>> {
        let (Local { scope, control, options }, forerunner) = (self.local(), &cutoff.fresh());
        let ranking = passes.listing().map(|listing| listing.for_growth(scope.collection, control)).transpose()?;
        let (alphabet, filtered) =
            self.filter(cutoff.min_support(), ranking.is_some() || options.second_group.is_some())?;
        let collector = Collector::new(cutoff, &alphabet, passes.storage.as_ref(), ranking.unwrap_or_default());
        let outcome = self.grow(filtered, &Pass { alphabet: &alphabet, ranking, collector: &collector, forerunner });
        let mut collected = collector.finish(outcome.is_ok());
        collected.complete_to = collected.complete_to.max(forerunner.min_support());
        passes.add(collected);
        outcome.map(|()| cutoff.last_support().max(forerunner.last_support()))
    }
}

/// The engine on this machine's cores.
#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub scope: &'a Scope<'a>,
    pub options: &'a Options,
    pub control: &'a Control,
}

impl Engine for Local<'_> {
    type Filtered = Reduced;

    fn local(&self) -> Local<'_> {
        *self
    }

    fn filter(&self, min_support: u64, lists_nets: bool) -> Result<(Alphabet, Reduced)> {
        let Self { scope, control, .. } = *self;
        let sieve = filter::count_types(scope, scope.len(), min_support, control)?.sieve(min_support);
        let reduced = filter::reduce(scope, &sieve, lists_nets, control)?;
        let frequent = reduced.types.iter().filter(|(_, support)| *support >= min_support);
        Ok((Alphabet::rarest_first(frequent.cloned()), reduced))
    }

    fn grow(&self, reduced: Reduced, pass: &Pass<'_>) -> Result<()> {
        let (Pass { alphabet, ranking, collector, forerunner }, Self { options, control, .. }) = (*pass, *self);
        let list = |numbers: &[u32]| ranking.unwrap_or_default().list(numbers);
        let list = ranking.map(|_| &list as _);
        let filtered = reduced.into_graphs(alphabet, list, options.second_group.as_deref(), control)?;
        let growth = Growth {
            alphabet,
            max_size: options.size_limit(),
            selection: options.selection,
            listed_nets: ranking.map_or(0, Ranking::most),
            guide: None,
            sink: collector as &dyn PatternSink,
            control,
        };
        match options.selection {
            Selection::All => growth::grow(&growth, filtered),
            _ => Condenser::new(Growth { sink: forerunner, ..growth }, forerunner.can_rise()).run(filtered, collector),
        }
    }
}
