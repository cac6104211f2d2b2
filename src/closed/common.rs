//! The largest connected sets of one graph's transitions that occur in another group.
//!
//! A set that does not occur has a small connected part that does not occur either: a *conflict*.
//! Every subset that occurs lacks one of the conflict's transitions, so the search branches on which.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use crate::code::{Anchor, Code, Graph, Join, Symmetry, TypeId, Walk};
use crate::matcher::{Budget, Exhausted, Matcher};
use crate::net::TransitionId;

/// Transitions of the source.
pub(super) type NodeSet = FixedBitSet;

/// The graphs of one group.
pub(super) struct Target<'a> {
    pub graphs: Vec<&'a Graph>,
    /// Sorted.
    pub types: Vec<TypeId>,
}

/// What is known of the source's sets in one target.
#[derive(Default)]
pub(super) struct Findings {
    /// The transitions whose type the target has.
    possible: Option<NodeSet>,
    occurring: Vec<NodeSet>,
    conflicts: Vec<NodeSet>,
    /// The target's graph that held the last set.
    last_hit: usize,
}

/// The graph whose sets are looked for.
pub(super) struct Source<'a, 'b> {
    pub graph: &'a Graph,
    symmetry: &'a Symmetry,
    /// The transition that all sets have.
    start: TransitionId,
    /// For each transition, how many have its type.
    frequencies: Vec<u32>,
    matcher: &'a mut Matcher,
    pub budget: &'a mut Budget<'b>,
    walk: Walk,
    code: Code,
    joins: Vec<Join>,
}

impl<'a, 'b> Source<'a, 'b> {
    pub fn new(graph: &'a Graph, symmetry: &'a Symmetry, matcher: &'a mut Matcher, budget: &'a mut Budget<'b>) -> Self {
        let mut counts = HashMap::<TypeId, u32>::default();
        graph.nodes().for_each(|node| *counts.entry(graph.ty(node)).or_default() += 1);
        let frequencies = graph.nodes().map(|node| counts[&graph.ty(node)]).collect();
        let (walk, code, joins) = Default::default();
        Self { graph, symmetry, start: Anchor::NODE, frequencies, matcher, budget, walk, code, joins }
    }

    /// Returns the part of `allowed` that is connected to `start`. None if a lesser start has had all its sets.
    pub fn start_at(&mut self, start: TransitionId, allowed: &NodeSet) -> Result<Option<NodeSet>, Exhausted> {
        if self.symmetry.mirrors(&[], start) {
            return Ok(None);
        }
        self.start = start;
        let part = self.nearest_first(allowed, start)?;
        Ok(Some(self.set_of(part)))
    }

    pub fn set_of(&self, nodes: impl IntoIterator<Item = TransitionId>) -> NodeSet {
        let mut set = NodeSet::with_capacity(self.graph.len());
        nodes.into_iter().for_each(|node| set.insert(node.index()));
        set
    }

    /// The part of `set` that is connected to `start`, nearest first.
    fn nearest_first(&mut self, set: &NodeSet, start: TransitionId) -> Result<Vec<TransitionId>, Exhausted> {
        let (mut unseen, mut crossed) = (set.clone(), NodeSet::with_capacity(self.graph.place_count()));
        unseen.remove(start.index());
        let (mut order, mut next) = (vec![start], 0);
        while let Some(&node) = order.get(next) {
            for link in self.graph.links(node).filter(|link| !crossed.put(link.place.index())) {
                for touch in self.graph.touches(link.place) {
                    if unseen.contains(touch.node.index()) {
                        unseen.remove(touch.node.index());
                        order.push(touch.node);
                    }
                }
            }
            next += 1;
        }
        self.budget.spend(8 + 2 * order.len()).map(|()| order)
    }

    /// A connected set from the start on, with the transitions that leave the fewest choices first.
    pub fn rarest_first(&self, set: &NodeSet) -> Vec<TransitionId> {
        let (mut unseen, mut crossed) = (set.clone(), NodeSet::with_capacity(self.graph.place_count()));
        unseen.remove(self.start.index());
        let (mut order, mut frontier) = (Vec::new(), BinaryHeap::from([Reverse((0, 0, self.start))]));
        while let Some(Reverse((.., node))) = frontier.pop() {
            order.push(node);
            for link in self.graph.links(node).filter(|link| !crossed.put(link.place.index())) {
                for touch in self.graph.touches(link.place) {
                    if unseen.contains(touch.node.index()) {
                        unseen.remove(touch.node.index());
                        frontier.push(Reverse((self.frequencies[touch.node.index()], order.len(), touch.node)));
                    }
                }
            }
        }
        order
    }

    /// Looks for transitions in a connected order. If they do not occur, returns the length of a prefix
    /// that does not either, and the position that seems to be the cause.
    fn look_for(
        &mut self,
        order: &[TransitionId],
        target: &Target<'_>,
        last_hit: &mut usize,
    ) -> Result<Option<(usize, usize)>, Exhausted> {
        self.budget.spend(4 * order.len())?;
        self.code.clear();
        self.walk.start(self.graph);
        order.iter().for_each(|&node| self.walk.spell(self.graph, node, &mut self.joins, &mut self.code));
        let mut absence = (0, 0);
        for at in (*last_hit..target.graphs.len()).chain(0..*last_hit) {
            if self.matcher.find(&self.code, target.graphs[at], self.budget)? {
                *last_hit = at;
                return Ok(None);
            }
            absence = (absence.0.max(self.matcher.absent_prefix()), absence.1.max(self.matcher.stuck_at()));
        }
        Ok(Some(absence))
    }

    /// Shrinks a set that does not occur to a conflict around `cause`.
    fn conflict(
        &mut self,
        set: &NodeSet,
        cause: TransitionId,
        target: &Target<'_>,
        mut last_hit: usize,
    ) -> Result<NodeSet, Exhausted> {
        let mut order = self.nearest_first(set, cause)?;
        let mut length = 8;
        while length < order.len() {
            match self.look_for(&order[..length], target, &mut last_hit)? {
                Some((absent, _)) => order.truncate(absent),
                None => length *= 2,
            }
            length += usize::from(length == order.len());
        }
        if let Some((absent, _)) = self.look_for(&order, target, &mut last_hit)? {
            order.truncate(absent);
        }
        // Without its last transition the prefix occurs, so that one is part of the conflict.
        let (mut conflict, last) = (self.set_of(order.iter().copied()), order[order.len() - 1]);
        for node in order.iter().rev().skip(1) {
            if conflict.contains(node.index()) {
                conflict.remove(node.index());
                let rest = self.nearest_first(&conflict, last)?;
                match self.look_for(&rest, target, &mut last_hit)? {
                    Some((absent, _)) => conflict = self.set_of(rest[..absent].iter().copied()),
                    None => conflict.insert(node.index()),
                }
            }
        }
        Ok(conflict)
    }

    fn possible<'f>(&self, target: &Target<'_>, findings: &'f mut Findings) -> &'f NodeSet {
        let has_type = |node: &TransitionId| target.types.binary_search(&self.graph.ty(*node)).is_ok();
        findings.possible.get_or_insert_with(|| self.set_of(self.graph.nodes().filter(has_type)))
    }

    /// Whether a connected set with the start occurs. If it has only possible types and does not, a conflict in it is known afterwards.
    pub fn occurs(&mut self, set: &NodeSet, target: &Target<'_>, findings: &mut Findings) -> Result<bool, Exhausted> {
        self.budget.spend(2 + findings.conflicts.len() + findings.occurring.len())?;
        if !set.is_subset(self.possible(target, findings))
            || findings.conflicts.iter().any(|known| known.is_subset(set))
        {
            return Ok(false);
        }
        if findings.occurring.iter().any(|known| set.is_subset(known)) {
            return Ok(true);
        }
        let order = self.rarest_first(set);
        let Some((_, cause)) = self.look_for(&order, target, &mut findings.last_hit)? else {
            findings.occurring.push(set.clone());
            return Ok(true);
        };
        findings.conflicts.push(self.conflict(set, order[cause], target, findings.last_hit)?);
        Ok(false)
    }

    /// Connected subsets of `set`, with the start, that occur. Up to symmetry, each such subset lies within one of them.
    pub fn largest_common(
        &mut self,
        set: &NodeSet,
        target: &Target<'_>,
        findings: &mut Findings,
    ) -> Result<Vec<NodeSet>, Exhausted> {
        let mut found = Vec::<NodeSet>::new();
        // Each branch has the transitions that its sets may have, and those that they must have.
        let mut branches = vec![(set & self.possible(target, findings), self.set_of([self.start]))];
        while let Some((allowed, mut required)) = branches.pop() {
            let order = self.nearest_first(&allowed, self.start)?;
            let set = self.set_of(order.iter().copied());
            self.budget.spend(found.len())?;
            if !required.is_subset(&set) || found.iter().any(|known| set.is_subset(known)) {
                continue;
            }
            if self.occurs(&set, target, findings)? {
                found.retain(|known| !known.is_subset(&set));
                found.push(set);
                continue;
            }
            let within = findings.conflicts.iter().filter(|conflict| conflict.is_subset(&set));
            let Some(conflict) = within.min_by_key(|conflict| conflict.difference_count(&required)) else { continue };
            let (orbits, first) = (self.orbits(&set, &required), branches.len());
            // Dropping what is far from the start leaves the most.
            for node in order.iter().rev().map(|node| node.index()).filter(|&node| conflict.contains(node)) {
                if !required.contains(node) {
                    let mut rest = set.clone();
                    rest.remove(node);
                    branches.push((rest, required.clone()));
                    // A set that lacks another of its orbit is an image of one that lacks this.
                    required.insert(node);
                    required.extend((0..orbits.len()).filter(|&other| orbits[other] == orbits[node]));
                }
            }
            branches[first..].reverse();
        }
        Ok(found)
    }

    /// For each transition, the least that the swaps which keep both sets can take it to. Empty without swaps.
    fn orbits(&self, set: &NodeSet, required: &NodeSet) -> Vec<u32> {
        if self.symmetry.is_empty() {
            return Vec::new();
        }
        let side = |node: TransitionId| (set.contains(node.index()), required.contains(node.index()));
        let mut least: Vec<u32> = (0..self.graph.len() as u32).collect();
        let root = |least: &[u32], node: u32| {
            std::iter::successors(Some(node), |&at| Some(least[at as usize]).filter(|&up| up != at))
                .last()
                .unwrap_or(node)
        };
        for (from, to) in self.symmetry.swaps().filter(|swap| swap.clone().all(|(a, b)| side(a) == side(b))).flatten() {
            let (a, b) = (root(&least, from.0), root(&least, to.0));
            least[a.max(b) as usize] = a.min(b);
        }
        (0..least.len()).for_each(|node| least[node] = least[least[node] as usize]);
        least
    }
}
