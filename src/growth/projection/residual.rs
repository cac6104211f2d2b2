//! Cutting a net down to the *residual* of one embedding: what frequent paths reach from it.
//!
//! A residual is written as the units that would continue the pattern's code. Their order follows from
//! the shape around each transition, so that isomorphic residuals nearly always get the same bytes.

use super::paths::{FrequentPaths, PathMap, STEPS_A_LINK};
use crate::code::{Graph, Join, Unit};
use crate::database::support::{Group, Tally};
use crate::growth::embedding::surroundings::{PathVerdict, PathVisitor, Reached, Surroundings};
use crate::net::TransitionId;
use crate::util::hash::pair;

/// Places with more transitions are passed over in telling transitions apart.
const HUB: usize = 64;

/// Scratch space of one thread.
#[derive(Default)]
pub(crate) struct Cutter {
    /// The verdict on each path met, and the support of those that were dropped.
    pub met: PathMap<(PathVerdict, Tally)>,
    /// The nets with too many paths to follow. Any dropped path may be in them.
    pub uncounted: Tally,
    /// For each transition, a hash of its place in the residual, or 0.
    colours: Vec<u64>,
    kept: Vec<TransitionId>,
    /// The ends of the paths that stop short, and then all that lies beyond them.
    beyond: Vec<Reached>,
    distances: Vec<u32>,
    joins: Vec<Join>,
    bytes: Vec<u8>,
}

struct Cutting<'a> {
    cutter: &'a mut Cutter,
    paths: &'a FrequentPaths,
    group: Group,
}

impl PathVisitor for Cutting<'_> {
    #[inline]
    fn arrive(&mut self, key: u64, node: TransitionId, length: usize) -> PathVerdict {
        let (verdict, tally) =
            self.cutter.met.entry(key).or_insert_with(|| (self.paths.verdict(key), Tally::default()));
        tally.add(self.group);
        let verdict = *verdict;
        if verdict != PathVerdict::Drop {
            self.cutter.keep(node);
        }
        if verdict == PathVerdict::Stop {
            self.cutter.beyond.push(Reached { node, distance: length as u32, before: u32::MAX });
        }
        verdict
    }

    #[inline]
    fn leave(&mut self, node: TransitionId, shape: u64) {
        let colour = &mut self.cutter.colours[node.index()];
        *colour = colour.wrapping_add(shape << 1);
    }
}

impl Cutter {
    #[inline]
    fn keep(&mut self, node: TransitionId) {
        if self.colours[node.index()] == 0 {
            self.colours[node.index()] = 1;
            self.kept.push(node);
        }
    }

    /// The bytes and the size of the residual of the embedding in `surroundings`, whose descendants gain
    /// at most `room` transitions.
    #[inline]
    pub fn cut(
        &mut self,
        graph: &Graph,
        group: Group,
        surroundings: &mut Surroundings,
        paths: &FrequentPaths,
        room: usize,
    ) -> (&[u8], usize) {
        self.kept.drain(..).for_each(|node| self.colours[node.index()] = 0);
        if self.colours.len() < graph.len() {
            self.colours.resize(graph.len(), 0);
        }
        self.beyond.clear();
        if !surroundings.follow_paths(graph, 2 * STEPS_A_LINK, &mut Cutting { cutter: self, paths, group }) {
            self.uncounted.add(group);
            self.beyond.clear();
            self.beyond.extend(surroundings.candidates());
        }
        if !self.beyond.is_empty() {
            self.keep_beyond(graph, surroundings, room);
        }

        // Ties keep the order in which they were met, which pairs up the parts of equal branches.
        let Self { kept, colours, joins, bytes, .. } = self;
        kept.sort_by_key(|node| colours[node.index()]);
        bytes.clear();
        for &node in kept.iter() {
            surroundings.walk.joins(graph, node, joins);
            let unit = Unit { ty: graph.ty(node), joins };
            unit.pack(bytes);
            surroundings.walk.enter(graph, node, unit);
        }
        (bytes, kept.len())
    }

    fn keep_beyond(&mut self, graph: &Graph, surroundings: &mut Surroundings, room: usize) {
        let mut beyond = std::mem::take(&mut self.beyond);
        let nearest = beyond.iter().map(|end| end.distance).min().unwrap_or(1);
        self.distances.resize(graph.len().max(self.distances.len()), 0);
        beyond.retain(|end| std::mem::replace(&mut self.distances[end.node.index()], nearest) == 0);
        beyond.iter_mut().for_each(|end| end.distance = nearest);
        surroundings.flood(graph, &mut beyond, room, usize::MAX);
        for one in &beyond {
            self.keep(one.node);
            self.distances[one.node.index()] = one.distance;
        }
        // One sweep inwards and one outwards carry every difference to every transition.
        beyond.iter().rev().for_each(|one| self.recolour(graph, one.node, |other| other > one.distance));
        beyond.iter().for_each(|one| self.recolour(graph, one.node, |other| other < one.distance));
        beyond.iter().for_each(|one| self.distances[one.node.index()] = 0);
        self.beyond = beyond;
    }

    /// Mixes into a transition's colour those of its kept neighbours at some distances.
    fn recolour(&mut self, graph: &Graph, node: TransitionId, counts: impl Fn(u32) -> bool) {
        let mut sum = u64::from(graph.ty(node).0);
        for link in graph.links(node).filter(|link| graph.touches(link.place).len() <= HUB) {
            for touch in graph.touches(link.place) {
                let colour = self.colours[touch.node.index()];
                if colour != 0 && counts(self.distances[touch.node.index()]) {
                    sum = sum.wrapping_add(pair(colour, u64::from(link.port.0) << 32 | u64::from(touch.port.0)));
                }
            }
        }
        self.colours[node.index()] = pair(self.colours[node.index()], sum) | 1;
    }
}
