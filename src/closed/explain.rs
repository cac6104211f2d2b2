//! Finding the [conflicts](super::conflicts) that explain why a set of transitions does not occur.

use super::family::NodeSet;
use super::pair::{Pair, Scratch};
use super::source::nodes_of;
use crate::matcher::Exhausted;
use crate::net::TransitionId;

/// The rivals of a core with more embeddings are not listed.
const MOST_EMBEDDINGS: usize = 16;

impl Pair<'_, '_> {
    /// Unless a connected set of possible transitions occurs: sets of which each subset that has `required` and occurs
    /// avoids one. Without `cause`, the set must occur.
    pub fn cuts(
        &mut self,
        set: &NodeSet,
        required: &NodeSet,
        cause: TransitionId,
    ) -> Result<Option<Vec<NodeSet>>, Exhausted> {
        if self.has_many_rivals() {
            self.learn_rivals(self.source.set_of([cause]), set)?;
        }
        loop {
            self.budget.spend(8 + self.findings.conflicts.steps())?;
            let can_avoid = |some: &&NodeSet| some.is_disjoint(required);
            let fewest_cuts = self.findings.conflicts.within(set).min_by_key(|(core, rivals)| {
                (
                    core.difference_count(required) + rivals.iter().filter(can_avoid).count(),
                    !core.contains(cause.index()),
                )
            });
            if let Some((core, rivals)) = fewest_cuts {
                let members = core.difference(required).map(|node| self.source.set_of([TransitionId(node as u32)]));
                return Ok(Some(members.chain(rivals.iter().filter(can_avoid).cloned()).collect()));
            }
            if set.count_ones(..) == 1 || self.findings.occurring.covers(set) || !self.learn_conflict(set, cause)? {
                return Ok(None);
            }
        }
    }

    /// Adds a conflict within a connected set, and says whether there is one. It is likely to be near `cause`.
    pub fn learn_conflict(&mut self, set: &NodeSet, cause: TransitionId) -> Result<bool, Exhausted> {
        let Some(absent) = self.absent_around(set, cause)? else { return Ok(false) };
        let last = absent[absent.len() - 1];
        // Shrinking a long conflict costs more than the rivals of its ends, which often explain it.
        for end in [cause, last] {
            if absent.len() > self.near() && self.learn_rivals(self.source.set_of([end]), set)? {
                return Ok(true);
            }
        }
        let conflict = self.shrink(absent)?;
        let mut core = conflict.clone();
        core.difference_with(&self.findings.pinned);
        core.set(last.index(), core.is_clear() || core.contains(last.index()));
        if !self.has_many_rivals() || core == conflict || !self.learn_rivals(core, set)? {
            self.findings.conflicts.add(conflict, Vec::new());
        }
        Ok(true)
    }

    fn near(&self) -> usize {
        self.budget.control().tuning().closed.near_cause
    }

    /// Whether listing rivals can pay.
    fn has_many_rivals(&self) -> bool {
        self.findings.rare.count_ones(..) > 3 * self.near()
    }

    /// Lists the rivals of a core, if it is rare and new, and says whether that shows a conflict in `set`.
    fn learn_rivals(&mut self, core: NodeSet, set: &NodeSet) -> Result<bool, Exhausted> {
        if !core.is_subset(&self.findings.rare) || !self.findings.conflicts.tried.insert(core.clone()) {
            return Ok(false);
        }
        self.spell(&nodes_of(&core).collect::<Vec<_>>())?;
        let Scratch { matcher, code, .. } = &mut *self.scratch;
        let mut embeddings = Vec::new();
        for (at, graph) in self.target.graphs.iter().enumerate() {
            let most = MOST_EMBEDDINGS - embeddings.len();
            if !matcher.few_embeddings(code, graph, most, self.budget, |nodes| embeddings.push((at, nodes.to_vec())))? {
                return Ok(false);
            }
        }
        let mut all_rivals = Vec::new();
        for (at, embedding) in embeddings {
            self.embed(at, &embedding);
            let mut rivals = self.findings.possible.clone();
            rivals.difference_with(&core);
            for node in nodes_of(&rivals.clone()) {
                rivals.set(node.index(), self.image_of(node)?.is_none());
            }
            all_rivals.push(rivals);
        }
        let is_conflict = all_rivals.iter().all(|rivals| !rivals.is_disjoint(set));
        if all_rivals.iter().all(|rivals| !rivals.is_clear()) {
            self.findings.conflicts.add(core, all_rivals);
        }
        Ok(is_conflict)
    }

    /// Transitions of `set` that do not occur, as near to `cause` as may be. None if all of it occurs.
    fn absent_around(&mut self, set: &NodeSet, cause: TransitionId) -> Result<Option<Vec<TransitionId>>, Exhausted> {
        let mut order = self.source.nearest_first(set, cause, &self.findings.rare);
        let mut length = self.near();
        loop {
            if let Some(absent) = self.absent_prefix(&order[..length.min(order.len())])? {
                order.truncate(absent);
                return Ok(Some(order));
            } else if length >= order.len() {
                return Ok(None);
            }
            length *= 2;
        }
    }

    /// Drops what is not needed of transitions that do not occur, first in long runs and then one by one.
    fn shrink(&mut self, order: Vec<TransitionId>) -> Result<NodeSet, Exhausted> {
        // Without its last transition the prefix occurs, so that one is part of the conflict.
        let mut conflict = self.source.set_of(order.iter().copied());
        let last = order[order.len() - 1];
        let mut others: Vec<_> = order.into_iter().rev().skip(1).collect();
        let mut run = usize::MAX;
        while run > 1 {
            run = if others.len() <= 2 * self.near() { 1 } else { run.min(others.len()) / 2 };
            for dropped in others.chunks(run) {
                let mut rest = conflict.clone();
                dropped.iter().for_each(|node| rest.remove(node.index()));
                if rest != conflict && rest.contains(last.index()) {
                    let rest = self.source.nearest_first(&rest, last, &self.findings.rare);
                    if let Some(absent) = self.absent_prefix(&rest)? {
                        conflict = self.source.set_of(rest[..absent].iter().copied());
                    }
                }
            }
            others.retain(|node| conflict.contains(node.index()));
        }
        Ok(conflict)
    }
}
