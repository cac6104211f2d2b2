//! The candidates of one new embedding: those that it inherits, and the neighbours of its last transition.
//! [`masked`](super::masked) does the same in fewer steps, for most graphs.

use super::cursor::Addition;
use super::finder::{Finder, inherit};
use super::rules::Rules;
use super::states::States;
use crate::code::{Graph, PlaceClass, SwapSet, Symmetry, Touch};
use crate::growth::embedding::block::{Candidate, Masks};
use crate::growth::embedding::prefix::Prefix;
use crate::net::TransitionId;

/// One thread's scratch space for finding candidates in any graph.
#[derive(Default)]
pub(super) struct GeneralScratch {
    pub prefix: Prefix,
    slots: Vec<u32>,
}

pub(super) struct GeneralFinder<'a> {
    graph: &'a Graph,
    symmetry: &'a Symmetry,
    prefix: &'a mut Prefix,
    slots: &'a mut [u32],
}

impl<'a> GeneralFinder<'a> {
    pub fn new(graph: &'a Graph, symmetry: &'a Symmetry, scratch: &'a mut GeneralScratch) -> Self {
        let GeneralScratch { prefix, slots } = scratch;
        slots.resize(graph.len().max(slots.len()), 0);
        Self { graph, symmetry, prefix, slots }
    }
}

impl Finder for GeneralFinder<'_> {
    // One extension may walk all of a large graph.
    const COST: i32 = 32;

    #[inline(always)]
    fn room(&self) -> usize {
        self.graph.len() + 1
    }

    #[inline(always)]
    fn swap_sets(&self, addition: Addition<'_>) -> [SwapSet; 2] {
        self.symmetry.swap_sets(addition.added)
    }

    #[inline(always)]
    fn find(
        &mut self,
        addition: Addition<'_>,
        rules: &Rules<'_>,
        states: &mut States,
        room: &mut [Candidate],
    ) -> (usize, Masks) {
        let Addition { prefix, masks, added, .. } = addition;
        let graph = self.graph;
        let found = inherit(addition, rules.successors, room);
        let mut list = CandidateList { candidates: room, found, slots: self.slots, indexed: 0, states };
        let places = if rules.looks_at_old_places || !Masks::is_exact_in(graph) {
            self.prefix.set(prefix);
            list.visit_all_places(rules, graph, added, masks, self.prefix)
        } else {
            list.visit_fresh_places(rules, graph, added, masks)
        };
        match graph.small() {
            Some(graph) => (list.found, places.with_neighbours(graph, added)),
            None => (list.found, places),
        }
    }
}

struct CandidateList<'a> {
    candidates: &'a mut [Candidate],
    found: usize,
    /// Where among the first `indexed` candidates each transition is, if it is there. It is checked, and so never
    /// cleared. Most extensions meet no candidate, and never ask.
    slots: &'a mut [u32],
    indexed: usize,
    states: &'a mut States,
}

impl CandidateList<'_> {
    /// For a graph whose masks are exact, where old places need no look. Returns `places` with those of `added`.
    #[inline(always)]
    fn visit_fresh_places(&mut self, rules: &Rules<'_>, graph: &Graph, added: TransitionId, places: Masks) -> Masks {
        let mut all = places;
        for link in graph.links(added).filter(|link| !places.may_have(link.place)) {
            let before = all;
            all = all.with(link.place);
            let class = PlaceClass::fresh(0, link.port).local();
            for touch in graph.touches(link.place) {
                if (touch.node == added) | (graph.ty(touch.node) < rules.least_type) {
                    continue;
                }
                if may_touch(graph, touch.node, before) {
                    self.update(touch, class);
                } else {
                    self.add(graph, touch, class);
                }
            }
        }
        all
    }

    /// For any graph. Returns `places` with those of `added`.
    #[inline(always)]
    fn visit_all_places(
        &mut self,
        rules: &Rules<'_>,
        graph: &Graph,
        added: TransitionId,
        places: Masks,
        prefix: &mut Prefix,
    ) -> Masks {
        let mut all = places;
        let is_exact = Masks::is_exact_in(graph);
        let is_misled = !is_exact
            && graph.links(added).filter(|link| places.may_have(link.place)).count() != rules.unit.joins.len();
        for link in graph.links(added) {
            all = all.with(link.place);
            let old = match (places.may_have(link.place), is_misled) {
                (false, _) => PlaceClass::NONE,
                (true, false) => rules.old_class(graph, link, prefix),
                (true, true) => prefix.walk(rules.parent, graph).class(link.place),
            };
            if old != PlaceClass::NONE && !rules.looks_at_old_places {
                continue;
            }
            let class = rules.unit.class_after(0, old, link.port).local();
            for touch in graph.touches(link.place).filter(|touch| touch.node != added) {
                if self.update(touch, class) || old != PlaceClass::NONE || graph.ty(touch.node) < rules.least_type {
                    continue;
                }
                if !may_touch(graph, touch.node, places)
                    || !is_exact && !prefix.walk(rules.parent, graph).reaches(graph, touch.node)
                {
                    self.add(graph, touch, class);
                }
            }
        }
        all
    }

    /// Lets a transition share a place of `class`, if it is a candidate.
    #[inline(always)]
    fn update(&mut self, touch: Touch, class: u32) -> bool {
        for (slot, candidate) in (self.indexed..).zip(&self.candidates[self.indexed..self.found]) {
            self.slots[candidate.node.index()] = slot as u32;
        }
        self.indexed = self.found;
        let slot = self.slots[touch.node.index()] as usize;
        // One branch for both conditions, as a stale slot is as often in range as not.
        let candidate = &mut self.candidates[slot.min(self.found)];
        let is_candidate = (slot < self.found) & (candidate.node == touch.node);
        if is_candidate {
            candidate.leg = self.states.step(candidate.leg, class, touch.port);
        }
        is_candidate
    }

    #[inline(always)]
    fn add(&mut self, graph: &Graph, touch: Touch, class: u32) {
        let state = self.states.step(States::fresh(graph.ty(touch.node)), class, touch.port);
        self.candidates[self.found] = Candidate { node: touch.node, leg: state };
        self.found += 1;
    }
}

/// A transition that touches the prefix and is no candidate of it was dropped for good.
#[inline(always)]
fn may_touch(graph: &Graph, node: TransitionId, places: Masks) -> bool {
    graph.links(node).fold(false, |any, link| any | places.may_have(link.place))
}
