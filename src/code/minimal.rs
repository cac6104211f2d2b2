//! Minimal DFS codes: following ties, and finding the code of a subnet.
//!
//! The minimal code of a subnet is the least over all connected orders of its transitions.
//! A unit depends only on what precedes it, so each prefix of a minimal code is minimal.

use std::cmp::{Ordering, Reverse};

use super::automorphisms::Automorphisms;
use super::{Code, Graph, Join, PlaceClass, TypeId, Unit, Walk};
use crate::net::TransitionId;
use crate::util::dedup::dedup_from;
use crate::{Control, Result};

const OUTSIDE: u32 = u32::MAX;
/// Room for more ties than this is made only if it fits under the memory limit.
const MOST_UNCHECKED: usize = 1 << 17;

/// A subnet, as transitions of a graph, and the order in which its types compare.
pub(super) struct Subnet<'a, R> {
    pub graph: &'a Graph,
    pub nodes: &'a [TransitionId],
    pub rank: R,
    /// Ties can take exponential time. Once this stops the run, each ends as if it were less.
    pub control: &'a Control,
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
    least_joins: Vec<Join>,
    old_order: Vec<TransitionId>,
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
        control: &Control,
    ) -> Result<bool> {
        self.begin(&Subnet { graph, nodes, rank, control });
        self.ties.clear();
        code.clear();
        let mut is_minimal = false;
        // A failed test leaves the start of a lesser code in `path`, and the ties that may yet beat it.
        while self.complete_greedily(&Subnet { graph, nodes, rank, control }, code) {
            self.renumber(nodes);
            is_minimal = self.test(&Subnet { graph, nodes, rank, control }, code);
            if is_minimal {
                break;
            }
            code.truncate(self.path.len());
            self.ties.retain(|&(position, _)| (position as usize) < code.len());
            self.steps_left = self.steps_left.map(|left| left.saturating_sub(nodes.len() as u64));
            if self.steps_left == Some(0) || control.is_stopped() {
                break;
            }
        }
        self.end(&Subnet { graph, nodes, rank, control });
        if is_minimal { Ok(true) } else { control.check().map(|()| false) }
    }

    /// Writes the minimal code of all transitions but one. Returns false if they are not connected.
    pub fn minimise_without(
        &mut self,
        graph: &Graph,
        left_out: TransitionId,
        code: &mut Code,
        control: &Control,
    ) -> Result<bool> {
        let mut rest: Vec<_> = graph.nodes().filter(|&node| node != left_out).collect();
        self.minimise(graph, &mut rest, |ty| ty, code, control)
    }

    /// Extends `path` and `code` by the least unit at each step, and stacks all members that have it.
    fn complete_greedily(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>, code: &mut Code) -> bool {
        while code.len() < subnet.nodes.len() {
            if self.must_stop(subnet) {
                return false;
            }
            let first = self.ties.len();
            let ty = if code.len() == 0 { self.least_first(subnet) } else { self.least_next(subnet) };
            // Ties go by member, so that the order found does not depend on the graph around the subnet.
            let Some(&(_, member)) = self.ties[first..].iter().min() else { return false };
            code.push(Unit { ty, joins: &self.least_joins });
            self.enter(subnet, member, code);
        }
        code.len() > 0
    }

    /// Comes before each position. That may stack every member, so equal branches stack the square of their number.
    #[inline]
    fn must_stop<R>(&mut self, subnet: &Subnet<R>) -> bool {
        let stacked = self.ties.len();
        if stacked > MOST_UNCHECKED && stacked + subnet.nodes.len() > self.ties.capacity() {
            subnet.control.stop_unless_room(2 * size_of_val(self.ties.as_slice()) as u64);
        }
        subnet.control.is_stopped()
    }

    fn least_first(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>) -> TypeId {
        let types = subnet.nodes.iter().map(|&node| (subnet.rank)(subnet.graph.ty(node)));
        let least = types.clone().min().unwrap_or_default();
        self.ties.extend((0..).zip(types).filter(|&(_, ty)| ty == least).map(|(member, _)| (0, member)));
        self.least_joins.clear();
        least
    }

    /// Returns the type of the least unit, and leaves its joins in `least_joins`.
    fn least_next(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>) -> TypeId {
        let first = self.ties.len();
        let position = self.path.len() as u32;
        let mut top = PlaceClass::NONE;
        let mut least = TypeId(0);
        for change in self.walk.places_from(PlaceClass::NONE) {
            if self.ties.len() > first && change.class.position() < top.position() {
                break;
            }
            for touch in subnet.graph.touches(change.place) {
                let member = self.member_of[touch.node.index()];
                if member == OUTSIDE || self.taken[member as usize] {
                    continue;
                }
                let ty = (subnet.rank)(subnet.graph.ty(touch.node));
                // If it has a deeper place, it is met there too.
                if (top, ty) > (change.class, least) {
                    continue;
                }
                self.walk.joins(subnet.graph, touch.node, &mut self.joins);
                let unit = Unit { ty, joins: &self.joins };
                if self.ties.len() == first || unit < (Unit { ty: least, joins: &self.least_joins }) {
                    top = unit.top();
                    least = ty;
                    std::mem::swap(&mut self.least_joins, &mut self.joins);
                    self.ties.truncate(first);
                } else if unit != (Unit { ty: least, joins: &self.least_joins }) {
                    continue;
                }
                self.ties.push((position, member));
            }
        }
        least
    }

    /// Makes the whole `path` the order under test.
    fn renumber(&mut self, nodes: &mut [TransitionId]) {
        self.old_order.clear();
        self.old_order.extend_from_slice(nodes);
        for (position, member) in (0..).zip(&mut self.path) {
            let node = self.old_order[std::mem::replace(member, position) as usize];
            nodes[position as usize] = node;
            self.member_of[node.index()] = position;
        }
        self.ties.retain_mut(|(position, member)| {
            *member = self.member_of[self.old_order[*member as usize].index()];
            member != position
        });
        self.ties.sort_unstable_by_key(|&(position, member)| (position, Reverse(member)));
        self.ties.dedup();
    }

    /// Follows every tie, deepest first, so that the automorphisms found prune the ties above them.
    fn test(&mut self, subnet: &Subnet<impl Fn(TypeId) -> TypeId>, code: &Code) -> bool {
        self.automorphisms.clear();
        while let Some(&(_, member)) = self.ties.last() {
            if self.automorphisms.least_of_orbit(member) != member {
                self.ties.pop();
                continue;
            }
            match self.follow_last_tie(subnet, code) {
                TieEnd::Less => return false,
                TieEnd::Equal => _ = self.automorphisms.add(&self.path),
                TieEnd::Greater => {}
            }
        }
        true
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
            if self.must_stop(subnet) {
                return TieEnd::Less;
            }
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
        let Subnet { graph, rank, .. } = subnet;
        let position = self.path.len() as u32;
        let target = code.unit(position as usize);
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
                        Ordering::Equal => self.ties.push((position, member)),
                        Ordering::Greater => {}
                    }
                }
            }
        }
        if self.ties.len() > first + 1 {
            self.ties[first..].sort_unstable_by(|a, b| b.cmp(a));
            dedup_from(&mut self.ties, first);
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
