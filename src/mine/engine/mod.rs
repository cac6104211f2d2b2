//! The passes of a run. Each finds the patterns of one threshold, by counting a predicted tree, by growth, or by
//! a baseline.

mod after_stop;
mod baselines;
mod commonest;
mod condense;
mod counted;
mod listed;
mod method;
mod rounds;
mod screen;
mod standalone;
mod top;

use super::cluster::Workers;
use super::options::{Algorithm, Options};
use super::results::cutoff::Cutoff;
use super::results::listing::Ranking;
use super::results::{Collector, Passes};
use super::state::State;
use crate::closed::Condenser;
use crate::code::Alphabet;
use crate::filter::{self, Scope};
use crate::growth::{self, Found, Growth, PatternSink, Selection};
use crate::paper::baseline::Baseline;
use crate::{Control, Result};
use screen::Screen;

/// What a pass for the top patterns has found out.
#[derive(Clone, Copy, Default)]
struct Top {
    /// The support of the last of them, if there are enough.
    last_support: Option<u64>,
    /// Whether it has also listed all that tie with that one.
    has_ties: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Engine<'a> {
    pub scope: &'a Scope<'a>,
    pub options: &'a Options,
    pub passes: &'a Passes,
    pub state: Option<&'a State>,
    pub workers: Option<&'a Workers<'a>>,
    pub control: &'a Control,
}

impl Engine<'_> {
    /// Which patterns are maximal depends on the threshold, so there it must stay.
    fn top(&self) -> Option<u64> {
        self.options.top.filter(|_| self.options.selection != Selection::Maximal)
    }

    fn run(&self) -> Result<()> {
        let mut min_support = self.passes.min_support;
        if self.top().is_some() {
            match self.find_top(self.guess_threshold()?)? {
                Top { last_support: Some(_), has_ties: true } => return Ok(()),
                top => min_support = top.last_support.unwrap_or(min_support),
            }
        }
        self.pass(&Cutoff::new(min_support, self.options.least_size(), self.top())).map(drop)
    }

    /// A pass above the run's threshold. Each keeps its patterns, as a limit may make it the last.
    fn pass_above(&self, threshold: u64) -> Result<Top> {
        self.pass(&Cutoff::new(threshold, self.options.least_size(), self.top()).skipping_ties())
    }

    fn pass(&self, cutoff: &Cutoff) -> Result<Top> {
        match self.options.algorithm {
            Algorithm::PSpan => match self.count(cutoff.min_support(), self.purpose())? {
                Some(counted) => {
                    self.pick(counted.frequent(cutoff.min_support())?, true, &counted.tree.alphabet, cutoff)
                }
                None => self.grow(cutoff),
            },
            Algorithm::PSpan2 => self.run_baseline(Baseline::PSpan2, cutoff),
            Algorithm::DSpan => self.run_baseline(Baseline::DSpan, cutoff),
        }
    }

    /// Steps 3 and 4, over all nets at once.
    fn grow(&self, cutoff: &Cutoff) -> Result<Top> {
        let Self { scope, options, passes, workers, control, .. } = *self;
        let min_support = cutoff.min_support();
        let commonest = self.count_commonest(min_support)?;
        passes.note_counted(scope.len());
        let ranking = passes.listing().map(|listing| listing.ranking(scope.collection, control)).transpose()?;
        let lists_nets = ranking.is_some() || options.second_group.is_some();
        let buckets = match workers {
            Some(workers) => workers.count_types(min_support)?,
            None => filter::count_types(scope, min_support, control)?,
        };
        let sieve = buckets.sieve(min_support);
        drop(buckets);
        let gathered = workers.map(|workers| workers.reduce(&sieve, lists_nets)).transpose()?.flatten();
        let reduced = gathered.map_or_else(|| filter::reduce(scope, &sieve, lists_nets, control), Ok)?;
        let screen = Screen::of(options);
        let alphabet = Alphabet::rarest_first(reduced.frequent_types(min_support));
        let alphabet = commonest.iter().fold(alphabet, |alphabet, commonest| commonest.put_last(alphabet));
        let alphabet = &screen.iter().fold(alphabet, |alphabet, screen| screen.reorder(alphabet));
        let list = |numbers: &[u32]| ranking.unwrap_or_default().list(numbers);
        let filtered =
            reduced.into_graphs(alphabet, ranking.map(|_| &list as _), options.second_group.as_deref(), control)?;

        let collector = Collector::new(cutoff, alphabet, passes.storage.as_ref(), ranking.unwrap_or_default(), control);
        let max_size = options.size_limit();
        let listed_nets = ranking.map_or(0, Ranking::most);
        // It rises ahead of the collector's cutoff, while it is not yet known which patterns are closed.
        let provisional = &cutoff.fresh();
        let sink: &dyn PatternSink = if options.selection == Selection::All { &collector } else { provisional };
        let roots = match (&screen, &commonest) {
            (Some(screen), _) => screen.roots(alphabet),
            (_, Some(commonest)) => commonest.roots(alphabet),
            _ => alphabet.types().len(),
        };
        let screened = screen.map(|screen| screen.before(sink, alphabet));
        let sink = screened.as_ref().map_or(sink, |screened| screened);
        let growth = Growth { alphabet, roots, max_size, selection: options.selection, listed_nets, sink, control };
        let pass_on_counted = |take: &(dyn Fn(&dyn Found) -> Result<()> + Sync)| match &commonest {
            Some(commonest) => commonest.pass_on(self, min_support, alphabet, ranking.unwrap_or_default(), take),
            None => Ok(()),
        };
        let outcome = if options.selection == Selection::All {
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
}
