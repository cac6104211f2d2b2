//! The candidates of one new embedding: those that it inherits, and the neighbours of its last transition.
//! [`masked`](super::masked) does the same in fewer steps, for most graphs.

use super::rules::Rules;
use super::states::States;
use crate::code::{Graph, PlaceClass, PortId, Touch};
use crate::database::GraphId;
use crate::growth::embedding::block::{Candidate, EmbeddingId, INFREQUENT, Masks};
use crate::growth::embedding::parent::Parent;
use crate::growth::embedding::prefix::Prefix;
use crate::net::TransitionId;

/// Scratch space for finding candidates in any graph.
#[derive(Default)]
pub(crate) struct GeneralFinder {
    pub prefix: Prefix,
    /// Before a call those of the prefix, and afterwards those of the embedding.
    pub masks: Masks,
    slots: Vec<u32>,
    touches: Vec<Touch>,
}

impl GeneralFinder {
    /// Whether an extension mirrors another, where its set of swaps does not tell.
    #[inline(never)]
    pub fn mirrors(&mut self, parent: &Parent, graph: GraphId, prefix: EmbeddingId, added: TransitionId) -> bool {
        self.prefix.set(prefix);
        parent.database.symmetry(graph).mirrors(self.prefix.nodes(parent), added)
    }

    /// Writes the candidates, for which there must be room, and returns their number.
    #[inline(never)]
    pub fn find(
        &mut self,
        graph: &Graph,
        added: TransitionId,
        inherited: &[Candidate],
        rules: &Rules<'_>,
        states: &mut States,
        candidates: &mut [Candidate],
    ) -> usize {
        let Self { prefix, masks, slots, touches } = self;
        if slots.len() < graph.len() {
            slots.resize(graph.len(), 0);
            touches.resize(graph.len(), Touch { node: added, port: PortId(0) });
        }
        let mut list = CandidateList { candidates, found: 0, slots, touches, states };
        list.inherit(inherited, rules.successors, added);
        let places = if rules.looks_at_old_places || !Masks::is_exact_in(graph) {
            list.visit_all_places(rules, graph, added, *masks, prefix)
        } else {
            list.visit_fresh_places(rules, graph, added, *masks)
        };
        *masks = graph.small().map_or(places, |graph| places.with_neighbours(graph, added));
        list.found
    }
}

struct CandidateList<'a> {
    candidates: &'a mut [Candidate],
    found: usize,
    /// Where among the candidates each transition is, if it is there. It is checked, and so never cleared.
    slots: &'a mut [u32],
    touches: &'a mut [Touch],
    states: &'a mut States,
}

impl CandidateList<'_> {
    #[inline(always)]
    fn inherit(&mut self, inherited: &[Candidate], successors: &[u32], added: TransitionId) {
        for &Candidate { node, leg } in inherited {
            let state = successors[leg as usize];
            self.put(node, state);
            self.found += usize::from((state != INFREQUENT) & (node != added));
        }
    }

    /// For a graph whose masks are exact, where old places need no look. Returns `places` with those of `added`.
    #[inline(always)]
    fn visit_fresh_places(&mut self, rules: &Rules<'_>, graph: &Graph, added: TransitionId, places: Masks) -> Masks {
        let mut all = places;
        for link in graph.links(added).filter(|link| !places.may_have(link.place)) {
            all = all.with(link.place);
            let class = PlaceClass::fresh(0, link.port).local();
            // Which touches matter is too random to branch on.
            let mut count = 0;
            for touch in graph.touches(link.place) {
                self.touches[count] = touch;
                count += usize::from((touch.node != added) & (graph.ty(touch.node) >= rules.least_type));
            }
            for at in 0..count {
                let touch = self.touches[at];
                if !self.update(touch, class) && !may_touch(graph, touch.node, places) {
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
        self.put(touch.node, state);
        self.found += 1;
    }

    #[inline(always)]
    fn put(&mut self, node: TransitionId, state: u32) {
        self.candidates[self.found] = Candidate { node, leg: state };
        self.slots[node.index()] = self.found as u32;
    }
}

/// A transition that touches the prefix and is no candidate of it was dropped for good.
#[inline(always)]
fn may_touch(graph: &Graph, node: TransitionId, places: Masks) -> bool {
    graph.links(node).fold(false, |any, link| any | places.may_have(link.place))
}
