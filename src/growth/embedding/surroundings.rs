//! What lies around one embedding: the transitions that its descendants could still take.
//!
//! Each of them is reached from the pattern by a *path* without chords, whose types and shared ports
//! are the same in every embedding of the descendant. The *key* of a path is a hash of those.

use std::ops::Range;

use super::block::{Candidate, EmbeddingId};
use super::parent::{Child, Parent, Site};
use crate::code::{Graph, PlaceClass, PortId, TypeId, Walk};
use crate::net::{PlaceId, TransitionId};
use crate::util::hash::pair;

const UNSEEN: u32 = 0;
/// Of a transition that touches the pattern and is no candidate.
const BLOCKED: u32 = u32::MAX;

/// How to go on at the end of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PathVerdict {
    /// No descendant has this path.
    Drop,
    /// Its last transition counts, but it is not followed.
    Stop,
    Follow,
}

/// Sees each path from one embedding.
pub(crate) trait PathVisitor {
    fn arrive(&mut self, key: u64, node: TransitionId, length: usize) -> PathVerdict;

    /// All paths beyond one that was not dropped have been seen. `shape` is a hash of it and of them.
    #[inline]
    fn leave(&mut self, _node: TransitionId, _shape: u64) {}
}

/// The last step of a path.
#[derive(Clone, Copy)]
struct PathEnd {
    node: TransitionId,
    /// A place that need not be crossed again.
    entered_at: PlaceId,
    hash: u64,
}

/// A transition that a flood has reached.
#[derive(Clone, Copy)]
pub(crate) struct Reached {
    pub node: TransitionId,
    /// The length of the shortest path to it.
    pub distance: u32,
    /// The position of the transition before it on that path, if that is in the list.
    pub before: u32,
}

/// Scratch space, and the embedding that was entered last.
#[derive(Default)]
pub(crate) struct Surroundings {
    /// Has entered the embedding.
    pub walk: Walk,
    nodes: Vec<TransitionId>,
    least_type: TypeId,
    /// For each transition: unseen, blocked, or one more than its position in `ends`.
    marks: Vec<u32>,
    blocked: Vec<TransitionId>,
    /// First the candidates, and then the further steps of the paths in hand.
    ends: Vec<PathEnd>,
    steps_left: isize,
    /// The transitions that it has looked at, as a measure of its work.
    pub steps: u64,
    /// For each place, the last flood that crossed it.
    crossed: Vec<u64>,
    floods: u64,
}

#[inline]
fn step_hash(ty: TypeId, from: u64, port: PortId) -> u64 {
    pair(u64::from(ty.0) << 32 | u64::from(port.0), from)
}

impl Surroundings {
    /// Enters an embedding of a pattern, whose candidates before `least_leg` are left behind.
    pub fn enter(&mut self, pattern: &Parent, id: EmbeddingId, least_leg: usize) {
        let block = &pattern.blocks[id.block as usize];
        let graph = pattern.database.graph(block.graph(id.index));
        self.least_type = pattern.code.unit(0).ty;
        pattern.trace(id, &mut self.nodes);
        self.begin(pattern, graph, id, |candidate| candidate.leg as usize >= least_leg);
        self.hash_candidates(graph);
    }

    /// Enters an embedding of a child. Returns false if it only mirrors another.
    #[inline]
    pub fn enter_child(&mut self, child: &Child, site: Site) -> bool {
        let graph = child.database().graph(site.graph);
        let parent = &*child.parent;
        self.least_type = child.code.unit(0).ty;
        if child.is_out_of_order(site.prefix) {
            return false;
        }
        parent.trace(site.prefix, &mut self.nodes);
        if child.database().symmetry(site.graph).mirrors(&self.nodes, site.node) {
            return false;
        }
        self.begin(parent, graph, site.prefix, |other| other.leg as usize >= child.leg && other.node != site.node);
        self.block(site.node);
        match child.anchor() {
            Some(anchor) => self.walk.start_at_anchor(graph, anchor),
            None => self.walk.enter(graph, site.node, parent.unit(child.leg)),
        }
        self.step_from(graph, PathEnd { node: site.node, entered_at: PlaceId(u32::MAX), hash: 0 });
        self.hash_candidates(graph);
        true
    }

    /// Enters the embedding that has been traced.
    #[inline]
    fn begin(&mut self, pattern: &Parent, graph: &Graph, id: EmbeddingId, is_live: impl Fn(&Candidate) -> bool) {
        let marked = self.blocked.drain(..).chain(self.ends.drain(..).map(|end| end.node));
        marked.for_each(|node| self.marks[node.index()] = UNSEEN);
        if self.marks.len() < graph.len() {
            self.marks.resize(graph.len(), UNSEEN);
        }
        pattern.replay(graph, &self.nodes, &pattern.code, &mut self.walk);
        self.steps += 4 * self.nodes.len() as u64;
        let Some((_, candidates)) = pattern.blocks[id.block as usize].get(id.index) else { return };
        for candidate in candidates.iter().filter(|candidate| is_live(candidate)) {
            self.ends.push(PathEnd { node: candidate.node, entered_at: PlaceId(u32::MAX), hash: 0 });
            self.marks[candidate.node.index()] = self.ends.len() as u32;
        }
        for touch in self.walk.places().flat_map(|place| graph.touches(place)) {
            if self.marks[touch.node.index()] == UNSEEN {
                self.marks[touch.node.index()] = BLOCKED;
                self.blocked.push(touch.node);
            }
        }
    }

    #[inline]
    fn block(&mut self, node: TransitionId) {
        self.marks[node.index()] = BLOCKED;
        self.blocked.push(node);
    }

    /// The first step of a path is the candidate's unit.
    #[inline]
    fn hash_candidates(&mut self, graph: &Graph) {
        for end in &mut self.ends {
            end.hash = 0;
            for link in graph.links(end.node) {
                let class = self.walk.class(link.place);
                if class != PlaceClass::NONE {
                    end.hash = end.hash.wrapping_add(step_hash(graph.ty(end.node), class.0, link.port));
                    end.entered_at = link.place;
                }
            }
        }
    }

    /// Whether no descendant can take this transition, as far as the embedding itself tells.
    pub fn excludes(&self, graph: &Graph, node: TransitionId) -> bool {
        self.marks[node.index()] == BLOCKED || graph.ty(node) < self.least_type
    }

    /// Adds the neighbours of `from` that touch nothing before it.
    #[inline]
    fn step_from(&mut self, graph: &Graph, from: PathEnd) {
        let first = self.ends.len() as u32;
        for link in graph.links(from.node).filter(|link| link.place != from.entered_at) {
            let touches = graph.touches(link.place);
            self.steps_left -= touches.len() as isize;
            for touch in touches {
                let mark = self.marks[touch.node.index()];
                if mark == BLOCKED || mark != UNSEEN && mark <= first {
                    continue;
                }
                let ty = graph.ty(touch.node);
                let hash = step_hash(ty, u64::from(link.port.0), touch.port);
                if mark != UNSEEN {
                    let end = &mut self.ends[mark as usize - 1];
                    end.hash = end.hash.wrapping_add(hash);
                } else if ty >= self.least_type {
                    self.ends.push(PathEnd { node: touch.node, entered_at: link.place, hash });
                    self.marks[touch.node.index()] = self.ends.len() as u32;
                }
            }
        }
    }

    /// Shows `visitor` the paths that it follows.
    /// Returns false if that takes more than `steps_a_link` for each link of the graph.
    #[inline]
    pub fn follow_paths(&mut self, graph: &Graph, steps_a_link: usize, visitor: &mut impl PathVisitor) -> bool {
        let steps = (steps_a_link * (graph.link_count() + 32)) as isize;
        self.steps_left = steps;
        self.follow(graph, 0..self.ends.len(), 0, 1, visitor);
        self.steps += (steps - self.steps_left) as u64;
        self.steps_left >= 0
    }

    fn follow(
        &mut self,
        graph: &Graph,
        ends: Range<usize>,
        key: u64,
        length: usize,
        visitor: &mut impl PathVisitor,
    ) -> u64 {
        let mut shapes = 0u64;
        for at in ends {
            let end = self.ends[at];
            let key = pair(key, end.hash);
            let mut beyond = 0;
            match visitor.arrive(key, end.node, length) {
                PathVerdict::Drop => continue,
                PathVerdict::Follow if self.steps_left >= 0 => {
                    let first = self.ends.len();
                    self.step_from(graph, end);
                    if self.ends.len() > first {
                        beyond = self.follow(graph, first..self.ends.len(), key, length + 1, visitor);
                        self.ends.drain(first..).for_each(|end| self.marks[end.node.index()] = UNSEEN);
                    }
                }
                PathVerdict::Follow | PathVerdict::Stop => {}
            }
            let shape = pair(key, beyond);
            visitor.leave(end.node, shape);
            shapes = shapes.wrapping_add(shape);
        }
        shapes
    }

    /// The candidates, as the start of a flood.
    pub fn candidates(&self) -> impl Iterator<Item = Reached> {
        self.ends.iter().map(|end| Reached { node: end.node, distance: 1, before: u32::MAX })
    }

    /// Adds to `reached`, whose transitions are distinct and equally far, all that lies beyond them
    /// within `distance` of the pattern, nearest first. Stops at about `most`.
    pub fn flood(&mut self, graph: &Graph, reached: &mut Vec<Reached>, distance: usize, most: usize) {
        const FLOODED: u32 = BLOCKED - 1;
        self.floods += 1;
        self.crossed.resize(graph.place_count().max(self.crossed.len()), 0);
        for source in reached.iter() {
            let mark = &mut self.marks[source.node.index()];
            *mark = if *mark == UNSEEN { FLOODED } else { *mark };
        }
        let mut next = 0;
        while let Some(&from) = reached.get(next).filter(|from| (from.distance as usize) < distance)
            && reached.len() < most
        {
            for link in graph.links(from.node) {
                if std::mem::replace(&mut self.crossed[link.place.index()], self.floods) == self.floods {
                    continue;
                }
                for touch in graph.touches(link.place) {
                    if self.marks[touch.node.index()] == UNSEEN && graph.ty(touch.node) >= self.least_type {
                        self.marks[touch.node.index()] = FLOODED;
                        reached.push(Reached { node: touch.node, distance: from.distance + 1, before: next as u32 });
                    }
                }
            }
            next += 1;
        }
        self.steps += 4 * reached.len() as u64;
        for one in reached.iter() {
            let mark = &mut self.marks[one.node.index()];
            *mark = if *mark == FLOODED { UNSEEN } else { *mark };
        }
    }
}
