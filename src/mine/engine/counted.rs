//! A pass that counts a predicted tree, and picks its patterns from that.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::condense::condense;
use super::rounds::{Counted, Rounds};
use super::standalone::Standalone;
use super::{Engine, Scouted};
use crate::Result;
use crate::growth::counting::Predictor;
use crate::growth::{self, PatternSink, Selection};
use crate::mine::results::Collector;
use crate::mine::results::cutoff::Cutoff;
use crate::mine::results::listing::Ranking;
use crate::mine::search::holders::Sought;

impl Engine<'_> {
    /// None if growth is the better method, or the only one.
    pub(super) fn count(&self, min_support: u64) -> Result<Option<Counted>> {
        let Self { scope, options, passes, state, workers, control, .. } = *self;
        let size = growth::sample_size(scope.len(), min_support, control);
        let must_count = state.is_some() || workers.is_some();
        if scope.slices.is_empty() || !must_count && !growth::counting_pays(scope.len(), min_support, control) {
            return Ok(None);
        }
        let predictor = Predictor {
            scope,
            min_support,
            margin: if state.is_some() { control.tuning().counting.kept_margin } else { 1.0 },
            max_size: options.size_limit(),
            most_patterns: growth::most_patterns(options.selection != Selection::All || options.top.is_some(), control),
            must_count,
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
    pub(super) fn select(&self, Counted { tree, counts, second_counts }: Counted, cutoff: &Cutoff) -> Result<Scouted> {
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
}
