//! Minimal DFS codes: following ties, and finding the code of a subnet.
//!
//! The minimal code of a subnet is the least over all connected orders of its transitions.
//! A unit depends only on what precedes it, so each prefix of a minimal code is minimal.

use std::cmp::{Ordering, Reverse};

use super::automorphisms::Automorphisms;
use super::consulted::Consulted;
use super::subnet::Subnet;
use super::{Code, Graph, Join, PlaceClass, TypeId, Unit};
use crate::net::TransitionId;
use crate::util::dedup::dedup_from;
use crate::{Control, Result};

/// How a tie compares with the code under test once it is followed to the end.
pub(super) enum TieEnd {
    Less,
    Equal,
    Greater,
}

/// Scratch space for traversals. The members of its subnet are in the order under test.
///
/// Ties can take exponential time. Once a [`Control`] stops the run, each ends as if it were less.
#[derive(Default)]
pub(crate) struct Traversal {
    pub(super) subnet: Subnet,
    /// How far ties may still be followed. At 0, [`Self::minimise`] gives up and returns false.
    pub steps_left: Option<u64>,
    /// Ties yet to be followed, as (position, member), next one last.
    ties: Vec<(u32, u32)>,
    joins: Vec<Join>,
    least_joins: Vec<Join>,
    old_order: Vec<TransitionId>,
    new_numbers: Vec<u32>,
    pub(super) automorphisms: Automorphisms,
    /// By the last tie that was followed.
    pub(super) consulted: Consulted,
}

impl Traversal {
    /// Puts `nodes` in the order of their minimal code, with types compared and written as `rank`
    /// gives them. Returns false if they are not connected.
    pub fn minimise(
        &mut self,
        graph: &Graph,
        nodes: &mut [TransitionId],
        rank: impl Fn(TypeId) -> TypeId,
        code: &mut Code,
        control: &Control,
    ) -> Result<bool> {
        self.subnet.load(graph, nodes, rank);
        self.minimise_loaded(nodes, code, control)
    }

    fn minimise_loaded(&mut self, nodes: &mut [TransitionId], code: &mut Code, control: &Control) -> Result<bool> {
        self.ties.clear();
        code.clear();
        // A failed test leaves the start of a lesser code on the path, and the ties that may yet beat it.
        while self.complete_greedily(code, control) {
            self.renumber(nodes);
            if self.test(code, control) {
                return Ok(true);
            }
            code.truncate(self.subnet.path.len());
            self.ties.retain(|&(position, _)| (position as usize) < code.len());
            self.steps_left = self.steps_left.map(|left| left.saturating_sub(nodes.len() as u64));
            if self.steps_left == Some(0) || control.is_stopped() {
                break;
            }
        }
        control.check().map(|()| false)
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

    /// Extends the path and `code` by the least unit at each step, and stacks all members that have it.
    fn complete_greedily(&mut self, code: &mut Code, control: &Control) -> bool {
        while code.len() < self.subnet.len() {
            if self.must_stop(control) {
                return false;
            }
            let first = self.ties.len();
            let ty = if code.len() == 0 { self.least_first() } else { self.least_next() };
            // Ties go by member, so that the order found does not depend on the order of the links.
            let Some(&(_, member)) = self.ties[first..].iter().min() else { return false };
            code.push(Unit { ty, joins: &self.least_joins });
            self.subnet.enter(member, code);
        }
        code.len() > 0
    }

    /// Comes before each position. That may stack every member, so equal branches stack the square of their number.
    #[inline(always)]
    fn must_stop(&self, control: &Control) -> bool {
        control.stop_unless_room(&self.ties, self.subnet.len());
        control.is_stopped()
    }

    fn least_first(&mut self) -> TypeId {
        let members = 0..self.subnet.len() as u32;
        let least = members.clone().map(|member| self.subnet.ty(member)).min().unwrap_or_default();
        self.ties.extend(members.filter(|&member| self.subnet.ty(member) == least).map(|member| (0, member)));
        self.least_joins.clear();
        least
    }

    /// Returns the type of the least unit, and leaves its joins in `least_joins`.
    fn least_next(&mut self) -> TypeId {
        let Self { subnet, ties, joins, least_joins, .. } = self;
        let first = ties.len();
        let position = subnet.path.len();
        let mut top = PlaceClass::NONE;
        let mut least = TypeId(0);
        for giver in (0..position).rev() {
            for place in subnet.places_given_at(giver, PlaceClass::NONE) {
                for member in subnet.waiting_at(place) {
                    // If it has a deeper place, it is met there too.
                    if (top, subnet.ty(member)) > (place.class, least) {
                        continue;
                    }
                    let unit = subnet.unit(member, joins);
                    let rival = Unit { ty: least, joins: least_joins };
                    let order = if ties.len() == first { Ordering::Less } else { unit.cmp(&rival) };
                    if order.is_lt() {
                        top = unit.top();
                        least = unit.ty;
                        std::mem::swap(least_joins, joins);
                        ties.truncate(first);
                    }
                    ties.extend(order.is_le().then_some((position as u32, member)));
                }
            }
            if ties.len() > first {
                break;
            }
        }
        least
    }

    /// Makes the whole path the order under test.
    fn renumber(&mut self, nodes: &mut [TransitionId]) {
        self.subnet.renumber(&mut self.new_numbers);
        self.old_order.clear();
        self.old_order.extend_from_slice(nodes);
        for (&node, &number) in self.old_order.iter().zip(&self.new_numbers) {
            nodes[number as usize] = node;
        }
        self.ties.retain_mut(|(position, member)| {
            *member = self.new_numbers[*member as usize];
            member != position
        });
        self.ties.sort_unstable_by_key(|&(position, member)| (position, Reverse(member)));
        self.ties.dedup();
    }

    /// Follows every tie, deepest first, so that the automorphisms found prune the ties above them.
    fn test(&mut self, code: &Code, control: &Control) -> bool {
        self.automorphisms.clear();
        while let Some(&(_, member)) = self.ties.last() {
            if self.automorphisms.least_of_orbit(member) != member {
                self.ties.pop();
                continue;
            }
            match self.follow_last_tie(code, control) {
                TieEnd::Less => return false,
                TieEnd::Equal => _ = self.automorphisms.add(&self.subnet.path),
                TieEnd::Greater => {}
            }
        }
        true
    }

    /// Follows one tie of the order under test. Of several, the deepest must come first.
    pub(super) fn follow(&mut self, code: &Code, position: u32, member: u32, control: &Control) -> TieEnd {
        self.subnet.enter_until(position, code);
        self.ties.clear();
        self.ties.push((position, member));
        self.consulted = Consulted::default();
        self.follow_last_tie(code, control)
    }

    fn follow_last_tie(&mut self, code: &Code, control: &Control) -> TieEnd {
        let floor = self.ties.len() - 1;
        while self.ties.len() > floor
            && let Some((position, member)) = self.ties.pop()
        {
            if self.must_stop(control) {
                return TieEnd::Less;
            }
            match &mut self.steps_left {
                Some(0) => return TieEnd::Less,
                Some(left) => *left -= 1,
                None => {}
            }
            self.subnet.leave_until(position);
            if self.automorphisms.repeats(member, &self.subnet.taken) {
                self.consulted = Consulted::ALL;
                continue;
            }
            self.subnet.enter(member, code);
            if self.subnet.path.len() == code.len() {
                self.ties.truncate(floor);
                return TieEnd::Equal;
            }
            if !self.collect_ties(code) {
                return TieEnd::Less;
            }
        }
        TieEnd::Greater
    }

    /// Stacks the members whose unit equals the code's next one. Returns false if some unit is less.
    #[inline(always)]
    fn collect_ties(&mut self, code: &Code) -> bool {
        let Self { subnet, ties, joins, consulted, .. } = self;
        let position = subnet.path.len();
        let target = code.unit(position);
        let top = target.top();
        let first = ties.len();
        for giver in top.position()..position {
            consulted.add_member(subnet.path[giver]);
            for place in subnet.places_given_at(giver, top) {
                // At a deeper place, a transition of any type is less.
                consulted.add_place(place.owner, (place.class == top).then_some(target.ty));
                for member in subnet.waiting_at(place) {
                    let order = top.cmp(&place.class).then(subnet.ty(member).cmp(&target.ty));
                    let order = order.then_with(|| match (target.joins, subnet.only_join(member)) {
                        ([join], Some(port)) => join.port.cmp(&port),
                        _ => target.joins.cmp(subnet.unit(member, joins).joins),
                    });
                    match order {
                        Ordering::Less => return false,
                        Ordering::Equal => ties.push((position as u32, member)),
                        Ordering::Greater => {}
                    }
                }
            }
        }
        if ties.len() > first + 1 {
            ties[first..].sort_unstable_by(|a, b| b.cmp(a));
            dedup_from(ties, first);
        }
        true
    }
}
