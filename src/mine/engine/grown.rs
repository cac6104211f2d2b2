//! A pass that filters all nets at once, and grows their patterns depth first.

use super::screen::Screen;
use super::{Engine, Top};
use crate::Result;
use crate::closed::Condenser;
use crate::code::{Alphabet, NodeType};
use crate::filter::{self, Reduced};
use crate::growth::{self, Found, Growth, PatternSink, Selection};
use crate::mine::results::Collector;
use crate::mine::results::cutoff::Cutoff;
use crate::mine::results::listing::Ranking;

impl Engine<'_> {
    pub(super) fn grow(&self, cutoff: &Cutoff) -> Result<Top> {
        let Self { scope, options, passes, control, .. } = *self;
        let min_support = cutoff.min_support();
        let commonest = self.count_commonest(min_support)?;
        passes.note_counted(scope.len());
        let ranking = passes.listing().map(|listing| listing.ranking(scope.collection, control)).transpose()?;
        let reduced = self.reduce(min_support, ranking.is_some() || options.second_group.is_some())?;

        let screen = Screen::of(options);
        let is_root = |ty: &NodeType| {
            let is_counted = commonest.as_ref().is_some_and(|commonest| commonest.has(ty));
            !is_counted && screen.as_ref().is_none_or(|screen| screen.is_key(ty))
        };
        // A pattern grows from its first type, so with the roots first, the patterns that have none are never reached.
        let mut types = Alphabet::rarest_first(reduced.frequent_types(min_support)).into_types();
        types.sort_by_cached_key(|ty| !is_root(ty));
        let roots = types.partition_point(is_root);
        let alphabet = &Alphabet::new(types);
        let list = |numbers: &[u32]| ranking.unwrap_or_default().list(numbers);
        let filtered =
            reduced.into_graphs(alphabet, ranking.map(|_| &list as _), options.second_group.as_deref(), control)?;

        let listed_nets = ranking.map_or(0, Ranking::most);
        let ranking = ranking.unwrap_or_default();
        let collector = Collector::new(cutoff, alphabet, passes.storage.as_ref(), ranking, control);
        // It rises ahead of the collector's cutoff, while it is not yet known which patterns are closed.
        let provisional = &cutoff.fresh();
        let selection = options.selection;
        let sink: &dyn PatternSink = if selection == Selection::All { &collector } else { provisional };
        let screened = screen.map(|screen| screen.before(sink, alphabet));
        let sink = screened.as_ref().map_or(sink, |screened| screened);
        let growth = Growth { alphabet, roots, max_size: options.size_limit(), selection, listed_nets, sink, control };
        let pass_on_counted = |take: &(dyn Fn(&dyn Found) -> Result<()> + Sync)| match &commonest {
            Some(commonest) => commonest.pass_on(self, alphabet, ranking, take),
            None => Ok(()),
        };
        let outcome = if selection == Selection::All {
            pass_on_counted(&|found| sink.accept(found)).and_then(|()| growth::grow(&growth, filtered))
        } else {
            let condenser = Condenser::new(growth, provisional.can_rise());
            pass_on_counted(&|found| condenser.add_counted(found)).and_then(|()| condenser.run(filtered, &collector))
        };

        let mut collected = collector.finish(outcome.is_ok());
        collected.complete_to = collected.complete_to.max(provisional.min_support());
        passes.add(collected);
        outcome.map(|()| Top { last_support: cutoff.last_support().max(provisional.last_support()), has_ties: false })
    }

    /// Drops the transitions whose type cannot be frequent, on the workers if there are any.
    fn reduce(&self, min_support: u64, lists_nets: bool) -> Result<Reduced> {
        let Self { scope, workers, control, .. } = *self;
        let sieve = match workers {
            Some(workers) => workers.count_types(min_support)?.sieve(min_support),
            None => filter::count_types(scope, min_support, control)?.sieve(min_support),
        };
        let gathered = workers.map(|workers| workers.reduce(&sieve, lists_nets)).transpose()?.flatten();
        gathered.map_or_else(|| filter::reduce(scope, &sieve, lists_nets, control), Ok)
    }
}
