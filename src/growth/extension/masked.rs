//! The candidates of a new embedding in a graph that has a table of contacts, where masks tell all.
//! Most of the time goes here, and it goes with the number of instructions: masked indices need no check.

use super::finder::{Addition, Finder, inherit};
use super::rules::Rules;
use super::states::States;
use crate::code::{Contact, ContactTable, SmallGraph, SwapSet};
use crate::growth::embedding::block::{Candidate, Masks};
use crate::net::TransitionId;

const NODES: usize = SmallGraph::MOST_NODES;
const RECENT_STEPS: usize = 1 << 9;
/// In place of the state that a step starts from, for a new candidate.
const NEW: u64 = i32::MAX as u64;
/// A step is one word: that state, whether its place is an old one, the kind of its contact, and the pattern.
const OLD_SHIFT: u32 = 31;
const KIND_SHIFT: u32 = 32;
const PATTERN_SHIFT: u32 = 52;

/// A small cache in front of one thread's [`States`].
pub(super) struct RecentSteps {
    /// Steps, and the states that they lead to.
    recent: [(u64, u32); RECENT_STEPS],
    /// Tells the steps of the pattern in hand from those of earlier ones.
    pattern: u64,
}

impl Default for RecentSteps {
    fn default() -> Self {
        Self { recent: [(0, 0); _], pattern: 0 }
    }
}

impl RecentSteps {
    /// Must be called before the embeddings of a pattern.
    pub fn begin_pattern(&mut self) {
        self.pattern = self.pattern.wrapping_add(1 << PATTERN_SHIFT);
        if self.pattern == 0 {
            *self = Self { pattern: 1 << PATTERN_SHIFT, ..Self::default() };
        }
    }

    #[inline(always)]
    fn step(&mut self, start: u64, contact: Contact, rules: &Rules<'_>, states: &mut States) -> u32 {
        let step = start | u64::from(contact.kind()) << KIND_SHIFT | self.pattern;
        let home = step.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - RECENT_STEPS.ilog2());
        let recent = &mut self.recent[home as usize];
        if recent.0 != step {
            *recent = (step, look_up(start, contact, rules, states));
        }
        recent.1
    }
}

pub(super) struct MaskedFinder<'a> {
    pub table: ContactTable<'a>,
    pub steps: &'a mut RecentSteps,
}

impl Finder for MaskedFinder<'_> {
    const CHECK_EVERY: usize = 1 << 8;

    #[inline(always)]
    fn room(&self) -> usize {
        NODES
    }

    #[inline(always)]
    fn swap_sets(&self, node: TransitionId) -> [SwapSet; 2] {
        self.table.swap_sets(node)
    }

    #[inline(always)]
    fn find(
        &mut self,
        addition: Addition<'_>,
        rules: &Rules<'_>,
        states: &mut States,
        room: &mut [Candidate],
    ) -> (usize, Masks) {
        let candidates = &mut room[..NODES];
        let mut found = inherit(addition, rules.successors, candidates);
        let (old_places, touching) = addition.masks.of_small();
        let passed_over = if rules.looks_at_old_places { 0 } else { old_places };
        let mut places = old_places;
        let mut touching = touching | 1 << addition.added.0;
        for &contact in self.table.contacts(addition.added, passed_over) {
            places |= 1 << contact.place();
            let node = TransitionId(contact.node());
            if touching >> node.0 & 1 == 0 {
                if contact.ty() >= rules.least_type {
                    touching |= 1 << node.0;
                    candidates[found % NODES] = Candidate { node, leg: self.steps.step(NEW, contact, rules, states) };
                    found += 1;
                }
            } else if passed_over >> contact.place() & 1 == 0 {
                // If it is no candidate, it was dropped for good.
                if let Some(known) = candidates[..found % NODES].iter_mut().find(|known| known.node == node) {
                    let is_old = old_places >> contact.place() & 1;
                    known.leg = self.steps.step(u64::from(known.leg) | is_old << OLD_SHIFT, contact, rules, states);
                }
            }
        }
        (found, Masks::small(places, touching))
    }
}

#[cold]
#[inline(never)]
fn look_up(start: u64, contact: Contact, rules: &Rules<'_>, states: &mut States) -> u32 {
    let from = if start == NEW { States::fresh(contact.ty()) } else { (start & NEW) as u32 };
    let class = rules.class_by_port(contact.own_port(), start >> OLD_SHIFT == 1);
    states.step(from, class.local(), contact.port())
}
