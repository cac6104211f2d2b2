//! A pass that counts a predicted tree.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::Engine;
use super::method::{self, Purpose};
use super::rounds::{Counted, Rounds};
use super::standalone::Standalone;
use crate::Result;
use crate::counting::Predictor;
use crate::growth::Selection;

impl Engine<'_> {
    /// What a count of all patterns would be for.
    pub(super) fn purpose(&self) -> Purpose {
        match (self.workers, self.state) {
            (Some(_), _) => Purpose::Sharing,
            (None, Some(_)) => Purpose::Keeping,
            (None, None) => Purpose::Speed,
        }
    }

    /// None if growth is the better method, or the only one.
    pub(super) fn count(&self, min_support: u64, purpose: Purpose) -> Result<Option<Counted>> {
        let Self { scope, options, passes, state, workers, control, .. } = *self;
        let is_selective = options.selection != Selection::All || options.top.is_some();
        // The roots of the commonest types are too heavy to grow, whatever that might prune.
        let can_prune = is_selective && purpose != Purpose::Commonest;
        let allowance = method::allowance(scope.len(), min_support, purpose, can_prune, control);
        let Some(allowance) = allowance.filter(|_| !scope.slices.is_empty()) else { return Ok(None) };
        let predictor = Predictor {
            scope,
            min_support,
            margin: if state.is_some() { control.tuning().counting.kept_margin } else { 1.0 },
            max_size: options.size_limit(),
            allowance,
            common_share: (purpose == Purpose::Commonest).then_some(control.tuning().counting.common_share),
            size: method::sample_size(scope.len(), min_support, control),
            control,
        };
        let in_group = |is_second| {
            let group = options.second_group.as_ref()?;
            Some(scope.filtered(|net| group.contains(net as usize) == is_second))
        };
        let first = in_group(false);
        let second = in_group(true).unwrap_or_else(|| scope.with_slices(Vec::new()));
        let groups = [first.as_ref().unwrap_or(scope), &second];
        let counted = &AtomicU64::new(0);
        let outcome = Rounds { predictor, groups, state, workers, counted }.run();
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
}

impl Counted {
    pub(super) fn frequent(&self, min_support: u64) -> Result<Vec<Standalone>> {
        let mut patterns = Vec::new();
        for (at, branch) in self.tree.branches.iter().enumerate() {
            let supports = self.ledger.supports(&self.tree, at)?;
            let second_supports = self.second_ledger.supports(&self.tree, at)?;
            let frequent = (0..branch.len()).filter(|&pattern| supports[pattern as usize] >= min_support);
            patterns.extend(frequent.map(|one| (branch, one, supports[one as usize], second_supports[one as usize])));
        }
        let spell = patterns.into_par_iter().map(|(branch, pattern, support, second_support)| Standalone {
            code: branch.code(pattern),
            support,
            second_support,
            nets: Vec::new(),
        });
        Ok(spell.collect())
    }
}
