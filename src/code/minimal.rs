//! Minimal DFS codes: following ties, and finding the code of a subnet.
//!
//! The minimal code of a subnet is the least over all connected orders of its transitions.
//! A unit depends only on what precedes it, so each prefix of a minimal code is minimal.

use std::cmp::Ordering;

use super::automorphisms::Automorphisms;
use super::{Code, Graph, Join, PlaceClass, TypeId, Unit, Walk};
use crate::net::TransitionId;

const OUTSIDE: u32 = u32::MAX;

/// A subnet, as transitions of a graph, and the order in which its types compare.
pub(super) struct Subnet<'a, R> {
    pub graph: &'a Graph,
    pub nodes: &'a [TransitionId],
    pub rank: R,
}

/// Members, each as one bit. In a larger subnet, several share a bit.
pub(super) type MemberMask = u64;

#[inline]
pub(super) fn member_bit(member: usize) -> MemberMask {
    1 << (member % MemberMask::BITS as usize)
}

/// How a tie compares with the code under test once it is followed to the end.
pub(super) enum TieEnd {
    Less,
    Equal,
    Greater,
}

/// Scratch space for traversals. A *member* is a position in the order under test.
#[derive(Default)]
pub(crate) struct Traversal {
    pub(super) walk: Walk,
    /// How far ties may still be followed. At 0, [`Self::minimise`] gives up and returns false.
    pub steps_left: Option<u64>,
    member_of: Vec<u32>,
    taken: Vec<bool>,
    /// The members entered so far, in order.
    pub(super) path: Vec<u32>,
    /// Ties yet to be followed, as (position, member), next one last.
    ties: Vec<(u32, u32)>,
    joins: Vec<Join>,
    spare: (Vec<u32>, Vec<Join>),
    pub(super) automorphisms: Automorphisms,
    /// Of the last tie that was followed: the members whose neighbours could have changed its outcome.
    pub(super) consulted: MemberMask,
}

impl Traversal {
    /// Puts `nodes` in the order of their minimal code, with types compared and written as `rank`
    /// gives them. Returns false if they are not connected.
    pub fn minimise(
        &mut self,
        graph: &Graph,
        nodes: &mut [TransitionId],
        rank: impl Fn(TypeId) -> TypeId + Copy,
        code: &mut Code,
    ) -> bool {
        self.path.clear();
        self.path.extend((0..nodes.len() as u32).min_by_key(|&member| rank(graph.ty(nodes[member as usize]))));
        let mut ordered = Vec::with_capacity(nodes.len());
        // A failed test leaves the start of a lesser code in `path`, so each round improves on the last.
        loop {
            if !self.complete_greedily(&Subnet { graph, nodes, rank }, code) {
                return false;
            }
            ordered.clear();
            ordered.extend(self.path.iter().map(|&member| nodes[member as usize]));
            nodes.copy_from_slice(&ordered);
            if self.test(&Subnet { graph, nodes, rank }, code) {
                return true;
            }
            self.steps_left = self.steps_left.map(|left| left.saturating_sub(nodes.len() as u64));
            if self.steps_left == Some(0) {
                return false;
            }
        }
    }

    /// Extends `path` by the least unit at each step, and writes the whole code.
    fn complete_greedily(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>, code: &mut Code) -> bool {
        let (mut start, mut least_joins) = std::mem::take(&mut self.spare);
        start.clone_from(&self.path);
        self.begin(subnet);
        code.clear();
        while let Some(member) = start.get(code.len()).copied().or_else(|| self.least_next(subnet, &mut least_joins)) {
            let node = subnet.nodes[member as usize];
            self.walk.joins(subnet.graph, node, &mut self.joins);
            code.push(Unit { ty: (subnet.rank)(subnet.graph.ty(node)), joins: &self.joins });
            self.enter(subnet, member, code);
        }
        self.end(subnet);
        self.spare = (start, least_joins);
        code.len() == subnet.nodes.len() && code.len() > 0
    }

    fn least_next(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>, least_joins: &mut Vec<Join>) -> Option<u32> {
        let mut least: Option<(u32, TypeId)> = None;
        for change in self.walk.places_from(PlaceClass::NONE) {
            if least.is_some() && change.class.position() < least_joins[0].class.position() {
                break;
            }
            for touch in subnet.graph.touches(change.place) {
                let member = self.member_of[touch.node.index()];
                if member == OUTSIDE || self.taken[member as usize] {
                    continue;
                }
                self.walk.joins(subnet.graph, touch.node, &mut self.joins);
                let unit = Unit { ty: (subnet.rank)(subnet.graph.ty(touch.node)), joins: &self.joins };
                // Ties go by member, so that the order found does not depend on the graph around the subnet.
                if least.is_none_or(|(other, ty)| (unit, member) < (Unit { ty, joins: least_joins }, other)) {
                    least = Some((member, unit.ty));
                    least_joins.clone_from(&self.joins);
                }
            }
        }
        least.map(|(member, _)| member)
    }

    /// Follows every tie, deepest first, so that the automorphisms found prune the ties above them.
    fn test(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>, code: &Code) -> bool {
        self.begin(subnet);
        self.automorphisms.clear();
        self.ties.clear();
        for member in 0..code.len() as u32 - 1 {
            let before = self.ties.len();
            self.collect_ties(subnet, code);
            // The least of them is the order under test itself.
            debug_assert!(self.ties.len() > before && self.ties.last() == Some(&(member, member)));
            self.ties.pop();
            self.enter(subnet, member, code);
        }
        let mut minimal = true;
        while let Some(&(position, member)) = self.ties.last().filter(|_| minimal) {
            if self.automorphisms.least_of_orbit(member) != member {
                self.ties.pop();
                continue;
            }
            match self.follow_last_tie(subnet, code) {
                TieEnd::Less => minimal = false,
                TieEnd::Equal => _ = self.automorphisms.add(&self.path),
                TieEnd::Greater => {}
            }
            if minimal {
                self.leave_until(position);
            }
        }
        self.end(subnet);
        minimal
    }

    /// Follows one tie of the order under test. Of several, the deepest must come first.
    pub(super) fn follow(
        &mut self,
        subnet: &Subnet<impl Fn(TypeId) -> TypeId>,
        code: &Code,
        position: u32,
        member: u32,
    ) -> TieEnd {
        (self.path.len() as u32..position).for_each(|own| self.enter(subnet, own, code));
        self.ties.clear();
        self.ties.push((position, member));
        self.consulted = 0;
        self.follow_last_tie(subnet, code)
    }

    fn follow_last_tie(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>, code: &Code) -> TieEnd {
        let floor = self.ties.len() - 1;
        while self.ties.len() > floor
            && let Some((position, member)) = self.ties.pop()
        {
            match &mut self.steps_left {
                Some(0) => return TieEnd::Less,
                Some(left) => *left -= 1,
                None => {}
            }
            self.leave_until(position);
            if self.automorphisms.repeats(member, &self.taken) {
                self.consulted = MemberMask::MAX;
                continue;
            }
            self.enter(subnet, member, code);
            if self.path.len() == code.len() {
                self.ties.truncate(floor);
                return TieEnd::Equal;
            }
            if !self.collect_ties(subnet, code) {
                return TieEnd::Less;
            }
        }
        TieEnd::Greater
    }

    /// Stacks the members whose unit equals the code's next one. Returns false if some unit is less.
    #[inline]
    fn collect_ties(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>, code: &Code) -> bool {
        let Subnet { graph, nodes, rank } = subnet;
        let position = self.path.len() as u32;
        let target = code.unit(position as usize);
        if position == 0 {
            let members = (0..nodes.len() as u32).rev();
            self.ties.extend(members.filter(|&m| rank(graph.ty(nodes[m as usize])) == target.ty).map(|m| (0, m)));
            return true;
        }
        let first = self.ties.len();
        self.path[target.top().position()..].iter().for_each(|&member| self.consulted |= member_bit(member as usize));
        for change in self.walk.places_from(target.top()) {
            for touch in graph.touches(change.place) {
                let member = self.member_of[touch.node.index()];
                if member == OUTSIDE || self.taken[member as usize] {
                    continue;
                }
                let ty = rank(graph.ty(touch.node));
                if change.class > target.top() || ty < target.ty {
                    return false;
                }
                if ty == target.ty {
                    self.walk.joins(graph, touch.node, &mut self.joins);
                    match (Unit { ty, joins: &self.joins }).cmp(&target) {
                        Ordering::Less => return false,
                        Ordering::Equal if !self.ties[first..].contains(&(position, member)) => {
                            self.ties.push((position, member));
                        }
                        _ => {}
                    }
                }
            }
        }
        if self.ties.len() > first + 1 {
            self.ties[first..].sort_unstable_by(|a, b| b.cmp(a));
        }
        true
    }

    pub(super) fn begin<R>(&mut self, subnet: &Subnet<R>) {
        self.walk.start(subnet.graph);
        if self.member_of.len() < subnet.graph.len() {
            self.member_of.resize(subnet.graph.len(), OUTSIDE);
        }
        for (member, node) in (0..).zip(subnet.nodes) {
            self.member_of[node.index()] = member;
        }
        self.taken.clear();
        self.taken.resize(subnet.nodes.len(), false);
        self.path.clear();
    }

    pub(super) fn end<R>(&mut self, subnet: &Subnet<R>) {
        for node in subnet.nodes {
            self.member_of[node.index()] = OUTSIDE;
        }
    }

    #[inline]
    fn enter<R>(&mut self, subnet: &Subnet<R>, member: u32, code: &Code) {
        self.walk.enter(subnet.graph, subnet.nodes[member as usize], code.unit(self.path.len()));
        self.taken[member as usize] = true;
        self.path.push(member);
    }

    #[inline]
    fn leave_until(&mut self, length: u32) {
        for member in self.path.drain(length as usize..) {
            self.taken[member as usize] = false;
            self.walk.leave();
        }
    }
}
