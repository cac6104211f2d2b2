//! The passes of a run. Each finds the patterns of one threshold, by counting a predicted tree or by growth.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;

use super::cluster::Workers;
use super::condense::condense;
use super::holders::Sought;
use super::options::Options;
use super::results::cutoff::Cutoff;
use super::results::listing::Ranking;
use super::results::{Collector, Passes};
use super::rounds::{Counted, Rounds};
use super::standalone::Standalone;
use super::state::State;
use crate::closed::Condenser;
use crate::code::Alphabet;
use crate::filter::{self, Scope};
use crate::growth::counting::Predictor;
use crate::growth::{self, Growth, PatternSink, Sampler, Selection};
use crate::{Control, Result};

/// What a pass for the top patterns has found out.
#[derive(Clone, Copy, Default)]
pub(super) struct Scouted {
    /// The support of the last of them, if there are enough.
    pub last_support: Option<u64>,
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
    /// Set while the state takes counts, which nothing is to hold up.
    pub is_keeping: &'a AtomicBool,
    pub control: &'a Control,
}

impl Engine<'_> {
    /// Which patterns are maximal depends on the threshold, so there it must stay.
    pub fn top(&self) -> Option<u64> {
        self.options.top.filter(|_| self.options.selection != Selection::Maximal)
    }

    pub fn run(&self) -> Result<()> {
        let mut min_support = self.passes.min_support;
        if self.top().is_some() {
            match self.descend(self.guess_threshold()?)? {
                Scouted { last_support: Some(_), has_ties: true } => return Ok(()),
                scouted => min_support = scouted.last_support.unwrap_or(min_support),
            }
        }
        self.pass(&Cutoff::new(min_support, self.options.min_size, self.top())).map(drop)
    }

    /// Finds the support of the last of the top patterns, unless that is the run's threshold or less.
    ///
    /// Starting there would filter nothing, so the threshold halves until enough patterns are above it.
    fn descend(&self, mut threshold: u64) -> Result<Scouted> {
        let floor = self.passes.min_support;
        while floor < self.scope.len() {
            let scouted = self.scout(threshold.max(floor + 1))?;
            if scouted.last_support.is_some() || threshold <= floor + 1 {
                return Ok(scouted);
            }
            threshold /= 2;
        }
        Ok(Scouted::default())
    }

    /// Where to begin the descent. In a large collection each pass is dear, and a sample makes most of them.
    fn guess_threshold(&self) -> Result<u64> {
        let (nets, tuning) = (self.scope.len(), &self.control.tuning().counting);
        if nets < tuning.fewest_nets {
            return Ok(nets / 2);
        }
        let sample = &growth::sample_nets(self.scope, nets.div_ceil(16).min(1 << 14));
        let floor = (self.passes.min_support.saturating_mul(sample.len()) / nets).max(tuning.hits[0] / 4).max(1);
        let (passes, options) = (&Passes::new(floor, None), &Options { second_group: None, ..self.options.clone() });
        let engine = Engine { scope: sample, options, passes, state: None, workers: None, ..*self };
        let support = engine.descend(sample.len() / 2)?.last_support.unwrap_or(floor);
        let sampler = Sampler::new(nets, sample.len(), 0);
        Ok(sampler.threshold(support * nets / sample.len(), tuning.deviations) * nets / sample.len())
    }

    /// A pass above the run's threshold. Each keeps its patterns, as a limit may make it the last.
    pub fn scout(&self, threshold: u64) -> Result<Scouted> {
        self.pass(&Cutoff::new(threshold, self.options.min_size, self.top()).skipping_ties())
    }

    fn pass(&self, cutoff: &Cutoff) -> Result<Scouted> {
        match self.count(cutoff.min_support())? {
            Some(counted) => self.select(counted, &cutoff.with_ties()),
            None => self.grow(cutoff),
        }
    }

    /// None if growth is the better method, or the only one.
    fn count(&self, min_support: u64) -> Result<Option<Counted>> {
        let Self { scope, options, passes, state, workers, control, .. } = *self;
        let size = growth::sample_size(scope.len(), min_support, control);
        let is_asked_for = state.is_some() || workers.is_some();
        if scope.slices.is_empty() || !is_asked_for && !growth::counting_pays(scope.len(), size, control) {
            return Ok(None);
        }
        let predictor = Predictor {
            scope,
            min_support,
            margin: if state.is_some() { control.tuning().counting.kept_margin } else { 1.0 },
            max_size: options.size_limit(),
            most_patterns: growth::most_patterns(options.selection != Selection::All || options.top.is_some(), control),
            size,
            control,
        };
        let in_group = |is_second| {
            let group = options.second_group.as_ref()?;
            Some(scope.filtered(|net| group.contains(net as usize) == is_second).slices)
        };
        let (first, second, counted) = (in_group(false), in_group(true).unwrap_or_default(), &AtomicU64::new(0));
        let groups = [first.as_deref().unwrap_or(&scope.slices), &second];
        self.is_keeping.fetch_or(state.is_some(), Ordering::Relaxed);
        let outcome = Rounds { predictor, groups, state, workers, counted }.run();
        self.is_keeping.fetch_and(state.is_none(), Ordering::Relaxed);
        passes.note_counted(counted.load(Ordering::Relaxed));
        Ok(outcome?.map_or_else(
            |obstacle| {
                state.inspect(|_| passes.note(format!("no counts are kept, as {}", obstacle.cause())));
                workers.inspect(|_| passes.note(format!("the workers only filter the nets, as {}", obstacle.cause())));
                None
            },
            Some,
        ))
    }

    /// Picks the wanted patterns from a tree that holds all frequent ones.
    fn select(&self, Counted { tree, counts, second_counts }: Counted, cutoff: &Cutoff) -> Result<Scouted> {
        let Self { scope, options, passes, control, .. } = *self;
        let ids =
            (0..tree.branches.len()).flat_map(|at| (0..tree.branches[at].len()).map(move |pattern| (at, pattern)));
        let frequent: Vec<_> =
            ids.filter(|&(at, pattern)| counts.support(&tree, at, pattern) >= cutoff.min_support()).collect();
        let spell = |(at, pattern): (usize, u32)| Standalone {
            code: tree.branches[at].code(pattern),
            support: counts.support(&tree, at, pattern),
            second_support: second_counts.support(&tree, at, pattern),
            nets: Vec::new(),
        };
        // The hard part is over, and the rest need not heed a time limit.
        let (mut patterns, unlimited) = (frequent.into_par_iter().map(spell).collect(), &control.without_limits());
        condense(&mut patterns, options.selection, unlimited)?;
        let bounds = cutoff.fresh();
        patterns.retain(|one| bounds.offer(one.support, one.code.len()));
        patterns.retain(|one| one.support >= bounds.min_support() && one.code.len() >= bounds.min_size(one.support));

        let collector = Collector::new(cutoff, &tree.alphabet, passes.storage.as_ref(), Ranking::default());
        patterns.par_sort_unstable_by_key(|one| std::cmp::Reverse(one.support));
        let mut rest = patterns.as_mut_slice();
        let outcome = std::iter::from_fn(|| {
            let count = passes
                .listing()
                .map_or(rest.len(), |listing| listing.wave(rest.iter().map(|one| one.support), control));
            rest.split_off_mut(..count).filter(|wave| !wave.is_empty())
        })
        .try_for_each(|wave| {
            collector.stopped(wave[0].support);
            if let Some(listing) = passes.listing() {
                let sought =
                    Sought::new(scope, &tree.alphabet, wave.iter().map(|one| one.code.clone()).collect(), control);
                let supports: Vec<_> = wave.iter().map(|one| one.support).collect();
                wave.iter_mut().zip(sought.first_holders(&supports, listing)?).for_each(|(one, nets)| one.nets = nets);
            }
            let accepted = wave.par_iter().try_for_each(|one| collector.accept(one));
            wave.iter_mut().for_each(|one| one.nets = Vec::new());
            accepted
        });
        passes.add(collector.finish(outcome.is_ok()));
        outcome.map(|()| Scouted { last_support: cutoff.last_support(), has_ties: true })
    }

    /// Steps 3 and 4, over all nets at once.
    fn grow(&self, cutoff: &Cutoff) -> Result<Scouted> {
        let Self { scope, options, passes, workers, control, .. } = *self;
        passes.note_counted(scope.len());
        let ranking = passes.listing().map(|listing| listing.ranking(scope.collection, control)).transpose()?;
        let (min_support, lists_nets) = (cutoff.min_support(), ranking.is_some() || options.second_group.is_some());
        let buckets = match workers {
            Some(workers) => workers.count_types(min_support)?,
            None => filter::count_types(scope, min_support, control)?,
        };
        let sieve = buckets.sieve(min_support);
        drop(buckets);
        let gathered = workers.map(|workers| workers.reduce(&sieve, lists_nets)).transpose()?.flatten();
        let reduced = gathered.map_or_else(|| filter::reduce(scope, &sieve, lists_nets, control), Ok)?;
        let alphabet = &Alphabet::rarest_first(reduced.frequent_types(min_support));
        let list = |numbers: &[u32]| ranking.unwrap_or_default().list(numbers);
        let filtered =
            reduced.into_graphs(alphabet, ranking.map(|_| &list as _), options.second_group.as_deref(), control)?;

        let collector = Collector::new(cutoff, alphabet, passes.storage.as_ref(), ranking.unwrap_or_default());
        let (max_size, listed_nets) = (options.size_limit(), ranking.map_or(0, Ranking::most));
        let growth =
            Growth { alphabet, max_size, selection: options.selection, listed_nets, sink: &collector, control };
        // It rises ahead of the collector's cutoff, while it is not yet known which patterns are closed.
        let forerunner = &cutoff.fresh();
        let outcome = match options.selection {
            Selection::All => growth::grow(&growth, filtered),
            _ => Condenser::new(Growth { sink: forerunner, ..growth }, forerunner.can_rise()).run(filtered, &collector),
        };
        let mut collected = collector.finish(outcome.is_ok());
        collected.complete_to = collected.complete_to.max(forerunner.min_support());
        passes.add(collected);
        outcome
            .map(|()| Scouted { last_support: cutoff.last_support().max(forerunner.last_support()), has_ties: false })
    }
}
