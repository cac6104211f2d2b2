//! The graph whose sets of transitions are looked for in other groups.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::family::NodeSet;
use crate::code::{Graph, Symmetry, TypeId};
use crate::net::TransitionId;
use crate::util::mask::Mask;

type FewNodes = Mask<2>;

pub(super) struct Source<'a> {
    pub graph: &'a Graph,
    symmetry: &'a Symmetry,
    /// The transition that all sets must have, if any.
    pub start: Option<TransitionId>,
    /// For each transition, how many have its type.
    frequencies: Vec<u32>,
    /// In a graph whose transitions fit a mask, the neighbours of each, once they are needed.
    neighbours: OnceCell<Vec<FewNodes>>,
}

/// A walk through a set of transitions, which crosses each place once.
pub(super) struct Flood<'a> {
    graph: &'a Graph,
    unseen: NodeSet,
    crossed: NodeSet,
}

impl<'a> Flood<'a> {
    pub fn new(graph: &'a Graph, set: &NodeSet) -> Self {
        Self { graph, unseen: set.clone(), crossed: NodeSet::with_capacity(graph.place_count()) }
    }

    /// Shows `reach` the neighbours of `node` that are new.
    #[inline]
    pub fn step(&mut self, node: TransitionId, mut reach: impl FnMut(TransitionId)) {
        for link in self.graph.links(node).filter(|link| !self.crossed.put(link.place.index())) {
            for touch in self.graph.touches(link.place) {
                if self.unseen.contains(touch.node.index()) {
                    self.unseen.remove(touch.node.index());
                    reach(touch.node);
                }
            }
        }
    }

    /// Appends what is new and connected to `from`, nearest first.
    fn spread(&mut self, from: TransitionId, order: &mut Vec<TransitionId>) {
        let mut next = order.len();
        self.unseen.remove(from.index());
        order.push(from);
        while let Some(&node) = order.get(next) {
            self.step(node, |other| order.push(other));
            next += 1;
        }
    }
}

pub(super) fn nodes_of(set: &NodeSet) -> impl Iterator<Item = TransitionId> {
    set.ones().map(|node| TransitionId(node as u32))
}

impl<'a> Source<'a> {
    pub fn new(graph: &'a Graph, symmetry: &'a Symmetry) -> Self {
        let mut counts = HashMap::<TypeId, u32>::default();
        graph.nodes().for_each(|node| *counts.entry(graph.ty(node)).or_default() += 1);
        let frequencies = graph.nodes().map(|node| counts[&graph.ty(node)]).collect();
        Self { graph, symmetry, start: None, frequencies, neighbours: OnceCell::new() }
    }

    pub fn set_of(&self, nodes: impl IntoIterator<Item = TransitionId>) -> NodeSet {
        let mut set = NodeSet::with_capacity(self.graph.len());
        nodes.into_iter().for_each(|node| set.insert(node.index()));
        set
    }

    /// Whether a lesser start has the same sets.
    pub fn is_mirrored(&self, start: TransitionId) -> bool {
        self.symmetry.mirrors(&[], start)
    }

    /// Appends the connected parts of `set`, or only that with the start.
    pub fn split(&self, set: &NodeSet, parts: &mut Vec<NodeSet>) {
        let mut flood = Flood::new(self.graph, set);
        let mut order = Vec::with_capacity(self.graph.len());
        while let Some(from) = self.start.or_else(|| nodes_of(&flood.unseen).next())
            && flood.unseen.contains(from.index())
        {
            flood.spread(from, &mut order);
            parts.push(self.set_of(order.drain(..)));
        }
    }

    /// The part of `set` that is connected to `from`, nearest first, and then the parts with any of `seeds`.
    pub fn nearest_first(&self, set: &NodeSet, from: TransitionId, seeds: &NodeSet) -> Vec<TransitionId> {
        let mut flood = Flood::new(self.graph, set);
        let mut order = Vec::with_capacity(self.graph.len());
        flood.spread(from, &mut order);
        for seed in set.intersection(seeds) {
            if flood.unseen.contains(seed) {
                flood.spread(TransitionId(seed as u32), &mut order);
            }
        }
        order
    }

    /// A connected set from the start on, with the transitions that leave the fewest choices first.
    pub fn rarest_first(&self, set: &NodeSet) -> Vec<TransitionId> {
        let mut flood = Flood::new(self.graph, set);
        let mut order = Vec::with_capacity(self.graph.len());
        let first = self.start.or_else(|| nodes_of(set).min_by_key(|node| self.frequencies[node.index()]));
        let mut frontier = BinaryHeap::from_iter(first.map(|node| Reverse((0, 0, node))));
        first.inspect(|node| flood.unseen.remove(node.index()));
        while let Some(Reverse((.., node))) = frontier.pop() {
            order.push(node);
            flood.step(node, |other| frontier.push(Reverse((self.frequencies[other.index()], order.len(), other))));
        }
        order
    }

    /// What stays connected to `node` of `set` without `cut`.
    pub fn part_without(&self, set: &NodeSet, cut: &NodeSet, node: TransitionId) -> NodeSet {
        if self.graph.len() <= FewNodes::WIDTH {
            return self.part_by_masks(set, cut, node);
        }
        let mut flood = Flood::new(self.graph, set);
        let mut order = Vec::with_capacity(self.graph.len());
        flood.unseen.difference_with(cut);
        flood.spread(node, &mut order);
        self.set_of(order)
    }

    /// The same, several times as quickly. Comparing silent nets spends most of its time here otherwise.
    fn part_by_masks(&self, set: &NodeSet, cut: &NodeSet, node: TransitionId) -> NodeSet {
        let neighbours = self.neighbours.get_or_init(|| {
            let around = |node| self.graph.links(node).flat_map(|link| self.graph.touches(link.place));
            let mask = |node| around(node).fold(FewNodes::EMPTY, |mask, touch| mask.with(touch.node.index()));
            self.graph.nodes().map(mask).collect()
        });
        let mut open = FewNodes::EMPTY.with(node.index());
        let mut unseen = FewNodes::of(set) & !FewNodes::of(cut) & !open;
        let mut part = self.set_of([]);
        while let Some(node) = open.pop_first() {
            part.insert(node);
            open = open | neighbours[node] & unseen;
            unseen = unseen & !open;
        }
        part
    }

    /// The transitions of `allowed` beside `set`.
    pub fn neighbours(&self, set: &NodeSet, allowed: &NodeSet) -> Vec<TransitionId> {
        let mut flood = Flood::new(self.graph, allowed);
        let mut neighbours = Vec::new();
        flood.unseen.difference_with(set);
        nodes_of(set).for_each(|node| flood.step(node, |other| neighbours.push(other)));
        neighbours
    }

    /// The swaps that keep `allowed` and the start.
    pub fn swaps_within(&self, allowed: &NodeSet) -> AllowedSwaps {
        let keeps = |(a, b): (TransitionId, TransitionId)| {
            Some(a) != self.start && allowed.contains(a.index()) == allowed.contains(b.index())
        };
        let swaps = self.symmetry.swaps().filter(|swap| swap.clone().all(keeps)).map(|swap| {
            swap.map(|(a, b)| (a.index(), b.index())).filter(|&(a, b)| a < b && allowed.contains(a)).collect::<Vec<_>>()
        });
        AllowedSwaps(swaps.filter(|pairs| !pairs.is_empty()).collect())
    }
}

/// Automorphisms that exchange equal branches, each as its pairs of transitions, the least first.
pub(super) struct AllowedSwaps(Vec<Vec<(usize, usize)>>);

impl AllowedSwaps {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Swaps for as long as that moves the set to lesser transitions, so that sets which differ only
    /// by swaps become one. Says whether it has changed.
    pub fn normalise(&self, set: &mut NodeSet, fixed: Option<&NodeSet>) -> bool {
        let mut sweep = || {
            self.0.iter().fold(false, |has_moved, pairs| {
                let first_change = pairs.iter().find(|&&(a, b)| set.contains(a) != set.contains(b));
                let lowers = first_change.is_some_and(|&(_, b)| set.contains(b))
                    && fixed.is_none_or(|fixed| pairs.iter().all(|&(a, b)| !fixed.contains(a) && !fixed.contains(b)));
                for &(a, b) in if lowers { pairs.as_slice() } else { &[] } {
                    let has_a = set.contains(a);
                    let has_b = set.contains(b);
                    set.set(a, has_b);
                    set.set(b, has_a);
                }
                has_moved || lowers
            })
        };
        let has_changed = sweep();
        while has_changed && sweep() {}
        has_changed
    }
}
