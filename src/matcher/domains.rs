//! Which vertices of a graph each vertex of a pattern can still be.
//!
//! A pair stays only while the pattern vertex's neighbours can all be matched, one to one, with neighbours
//! that they can be. That settles at once what backtracking would try in every order: which of many
//! similar branches is long enough, and whether there are enough of them.

use std::collections::VecDeque;

use super::budget::{Budget, Exhausted};
use crate::code::{Graph, PortId, Vertex};
use crate::net::TransitionId;

/// With more pairs than this, or than fit under the memory limit, nothing is filtered.
const MOST_PAIRS: usize = 1 << 26;
const BYTES_A_PAIR: usize = 24;
const POSSIBLE: u8 = 1;
const QUEUED: u8 = 2;
const UNMATCHED: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Domains {
    /// For each vertex of the pattern, where its pairs would begin in `flags` if the graph's first were of its kind.
    rows: Vec<usize>,
    flags: Vec<u8>,
    sizes: Vec<u32>,
    queue: VecDeque<(Vertex, Vertex)>,
    removed: Vec<(Vertex, Vertex)>,
    /// For each assignment, the length of `removed` before it.
    marks: Vec<usize>,
    has_empty: bool,
    sides: [Vec<(PortId, Vertex)>; 2],
    partners: Vec<u32>,
    visited: Vec<bool>,
    is_adjacent: Vec<bool>,
}

impl Domains {
    /// Begins anew. Returns false if that already shows that the pattern does not occur.
    pub fn start(&mut self, pattern: &Graph, graph: &Graph, budget: &mut Budget<'_>) -> Result<bool, Exhausted> {
        self.rows.clear();
        self.flags.clear();
        self.sizes.clear();
        self.queue.clear();
        self.removed.clear();
        self.marks.clear();
        let pairs = pattern.len() * graph.len() + pattern.place_count() * graph.place_count();
        if pairs > MOST_PAIRS || budget.control().check_if_large(pairs * BYTES_A_PAIR).is_err() {
            return Ok(true);
        }
        self.flags.resize(graph.len(), 0);
        for ours in pattern.vertices() {
            let theirs = same_kind(pattern, ours, graph);
            budget.spend(theirs.len().div_ceil(4))?;
            self.rows.push(self.flags.len() - theirs.start as usize);
            let queued = self.queue.len();
            for other in theirs {
                let is_place = ours as usize >= pattern.len();
                let is_possible = pattern.degree(ours) <= graph.degree(other)
                    && (is_place || pattern.ty(TransitionId(ours)) == graph.ty(TransitionId(other)));
                self.flags.push(if is_possible { POSSIBLE | QUEUED } else { 0 });
                self.queue.extend(is_possible.then_some((ours, other)));
            }
            self.sizes.push((self.queue.len() - queued) as u32);
        }
        self.has_empty = self.sizes.contains(&0);
        self.propagate(pattern, graph, budget)
    }

    /// Makes `node` the image of `position`, unless that leaves some vertex without any.
    pub fn assign(
        &mut self,
        pattern: &Graph,
        graph: &Graph,
        position: TransitionId,
        node: TransitionId,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Exhausted> {
        if !self.rows.is_empty() && !self.is_possible(position.0, node.0) {
            return Ok(false);
        }
        self.marks.push(self.removed.len());
        if self.rows.is_empty() {
            return Ok(true);
        }
        budget.spend((graph.len() + pattern.len() * graph.links(node).len()) / 4)?;
        for other in graph.nodes().filter(|&other| other != node) {
            self.remove(pattern, graph, position.0, other.0);
        }
        // A complete subnet has all the edges between its transitions.
        self.is_adjacent.clear();
        self.is_adjacent.resize(pattern.len(), false);
        let neighbours = pattern.links(position).flat_map(|link| pattern.touches(link.place));
        neighbours.for_each(|touch| self.is_adjacent[touch.node.index()] = true);
        for other in pattern.nodes().filter(|&other| other != position) {
            self.remove(pattern, graph, other.0, node.0);
            if !self.is_adjacent[other.index()] {
                for touch in graph.links(node).flat_map(|link| graph.touches(link.place)) {
                    self.remove(pattern, graph, other.0, touch.node.0);
                }
            }
        }
        let holds = self.propagate(pattern, graph, budget)?;
        if !holds {
            self.undo();
        }
        Ok(holds)
    }

    /// Takes back the last assignment that held.
    pub fn undo(&mut self) {
        for (ours, theirs) in self.removed.drain(self.marks.pop().unwrap_or(0)..) {
            self.flags[self.rows[ours as usize] + theirs as usize] = POSSIBLE;
            self.sizes[ours as usize] += 1;
        }
        self.has_empty = false;
    }

    #[inline]
    fn flags(&mut self, ours: Vertex, theirs: Vertex) -> &mut u8 {
        &mut self.flags[self.rows[ours as usize] + theirs as usize]
    }

    #[inline]
    fn is_possible(&self, ours: Vertex, theirs: Vertex) -> bool {
        self.flags[self.rows[ours as usize] + theirs as usize] & POSSIBLE != 0
    }

    fn remove(&mut self, pattern: &Graph, graph: &Graph, ours: Vertex, theirs: Vertex) {
        if !self.is_possible(ours, theirs) {
            return;
        }
        *self.flags(ours, theirs) &= !POSSIBLE;
        self.removed.push((ours, theirs));
        self.sizes[ours as usize] -= 1;
        self.has_empty |= self.sizes[ours as usize] == 0;
        for (port, our_next) in pattern.neighbours(ours) {
            for (_, their_next) in graph.neighbours(theirs).filter(|&(other, _)| other == port) {
                if *self.flags(our_next, their_next) == POSSIBLE {
                    *self.flags(our_next, their_next) |= QUEUED;
                    self.queue.push_back((our_next, their_next));
                }
            }
        }
    }

    fn propagate(&mut self, pattern: &Graph, graph: &Graph, budget: &mut Budget<'_>) -> Result<bool, Exhausted> {
        while let Some((ours, theirs)) = self.queue.pop_front() {
            *self.flags(ours, theirs) &= !QUEUED;
            if self.has_empty || !self.is_possible(ours, theirs) {
                continue;
            }
            budget.spend(4 + pattern.degree(ours) * graph.degree(theirs) / 2)?;
            for (side, (graph, vertex)) in self.sides.iter_mut().zip([(pattern, ours), (graph, theirs)]) {
                side.clear();
                side.extend(graph.neighbours(vertex));
            }
            self.partners.clear();
            self.partners.resize(self.sides[1].len(), UNMATCHED);
            let all_match = (0..self.sides[0].len()).all(|left| {
                self.visited.clear();
                self.visited.resize(self.sides[1].len(), false);
                self.augment(left)
            });
            if !all_match {
                self.remove(pattern, graph, ours, theirs);
            }
        }
        Ok(!self.has_empty)
    }

    /// Finds a partner for one neighbour in the pattern, and others for those that it displaces.
    fn augment(&mut self, left: usize) -> bool {
        let (port, ours) = self.sides[0][left];
        let fits = |this: &Self, right: usize| {
            this.sides[1][right].0 == port && this.is_possible(ours, this.sides[1][right].1)
        };
        let mut rights = 0..self.partners.len();
        let free = rights.clone().find(|&right| self.partners[right] == UNMATCHED && fits(self, right));
        let partner = free.or_else(|| {
            rights.find(|&right| {
                fits(self, right)
                    && !std::mem::replace(&mut self.visited[right], true)
                    && self.augment(self.partners[right] as usize)
            })
        });
        partner.map(|right| self.partners[right] = left as u32).is_some()
    }
}

/// The transitions of `graph` if `vertex` is a transition of `pattern`, and otherwise its places.
fn same_kind(pattern: &Graph, vertex: Vertex, graph: &Graph) -> std::ops::Range<Vertex> {
    let transitions = graph.len() as Vertex;
    if (vertex as usize) < pattern.len() { 0..transitions } else { transitions..graph.vertices().end }
}
