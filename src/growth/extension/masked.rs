//! The candidates of a new embedding in a graph that has a table of contacts, where masks tell all.
//! Most of the time goes here, and it goes with the number of instructions.

use std::marker::PhantomData;

use super::cursor::Addition;
use super::finder::{Finder, inherit};
use super::rules::Rules;
use super::states::States;
use crate::code::{Contact, ContactTable, Kind, LongContact, ShortContact, SwapSet};
use crate::growth::embedding::block::{Candidate, Masks};
use crate::net::{PlaceId, TransitionId};

const RECENT_STEPS: usize = 1 << 9;
/// The low half of a step is the kind of its contact, and above that the pattern. The high half is its [`start_of`].
const PATTERN_SHIFT: u32 = Kind::BITS;
/// In place of the start of a step, for a new candidate.
const NEW: u32 = 0;

/// The state that a step starts from, and whether its place is an old one.
#[inline(always)]
fn start_of(state: u32, is_old: bool) -> u32 {
    (state + 1) << 1 | u32::from(is_old)
}

/// A small cache in front of one thread's [`States`].
pub(super) struct RecentSteps {
    /// Steps, and the states that they lead to.
    recent: [(u64, u32); RECENT_STEPS],
    /// Tells the steps of the pattern in hand from those of earlier ones.
    pattern: u32,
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
    fn step(&mut self, start: u32, kind: Kind, rules: &Rules<'_>, states: &mut States) -> u32 {
        let low = kind.0 | self.pattern;
        let step = u64::from(start) << 32 | u64::from(low);
        let home = (low ^ start << 12).wrapping_mul(0x9e37_79b1) >> (u32::BITS - RECENT_STEPS.ilog2());
        let recent = &mut self.recent[home as usize];
        if recent.0 != step {
            *recent = (step, look_up(start, kind, rules, states));
        }
        recent.1
    }
}

/// How an embedding's [`Masks`] are read and kept up beside one sort of contact.
pub(super) trait Masked: Contact {
    fn has_place(masks: Masks, place: PlaceId) -> bool;
    fn with_place(masks: Masks, place: PlaceId) -> Masks;
    fn with_touching(masks: Masks, node: TransitionId) -> Masks;
    /// Whether the other transition touches `before`, or else one of the places that `now` has beside this one.
    fn is_touching(self, before: Masks, now: Masks) -> bool;
}

impl Masked for ShortContact {
    #[inline(always)]
    fn has_place(masks: Masks, place: PlaceId) -> bool {
        masks.of_small().0.wrapping_shr(place.0) & 1 == 1
    }

    #[inline(always)]
    fn with_place(masks: Masks, place: PlaceId) -> Masks {
        let (places, touching) = masks.of_small();
        Masks::small(places | 1 << place.0, touching)
    }

    #[inline(always)]
    fn with_touching(masks: Masks, node: TransitionId) -> Masks {
        let (places, touching) = masks.of_small();
        Masks::small(places, touching | 1 << node.0)
    }

    #[inline(always)]
    fn is_touching(self, _: Masks, now: Masks) -> bool {
        now.of_small().1 >> self.node().0 & 1 == 1
    }
}

impl Masked for LongContact {
    #[inline(always)]
    fn has_place(masks: Masks, place: PlaceId) -> bool {
        masks.may_have(place)
    }

    #[inline(always)]
    fn with_place(masks: Masks, place: PlaceId) -> Masks {
        masks.with(place)
    }

    #[inline(always)]
    fn with_touching(masks: Masks, _: TransitionId) -> Masks {
        masks
    }

    #[inline(always)]
    fn is_touching(self, before: Masks, now: Masks) -> bool {
        before.may_have(self.place()) || self.has_further(|place| now.may_have(place))
    }
}

/// For a table whose contacts are `C`.
pub(super) struct MaskedFinder<'a, C> {
    table: ContactTable<'a>,
    steps: &'a mut RecentSteps,
    contacts: PhantomData<C>,
}

impl<'a, C> MaskedFinder<'a, C> {
    pub fn new(table: ContactTable<'a>, steps: &'a mut RecentSteps) -> Self {
        Self { table, steps, contacts: PhantomData }
    }
}

impl<C: Masked> Finder for MaskedFinder<'_, C> {
    const COST: i32 = 1;

    #[inline(always)]
    fn room(&self) -> usize {
        C::MOST_NODES
    }

    #[inline(always)]
    fn swap_sets(&self, addition: Addition<'_>) -> [SwapSet; 2] {
        // SAFETY: the addition lies in the table's graph, and is asked for its swaps only if that has symmetry.
        unsafe { self.table.swap_sets(addition.added) }
    }

    #[inline(always)]
    fn find(
        &mut self,
        addition: Addition<'_>,
        rules: &Rules<'_>,
        states: &mut States,
        room: &mut [Candidate],
    ) -> (usize, Masks) {
        let candidates = &mut room[..C::MOST_NODES];
        let mut found = inherit(addition, rules.successors, candidates);
        let before = addition.masks;
        let passed_over = if rules.looks_at_old_places { Masks::default() } else { before };
        let is_passed_over = |place| C::has_place(passed_over, place);
        let mut masks = C::with_touching(before, addition.added);
        // SAFETY: the addition lies in the table's graph.
        for &contact in unsafe { self.table.contacts::<C>(addition.added, is_passed_over) } {
            masks = C::with_place(masks, contact.place());
            let node = contact.node();
            if !contact.is_touching(before, masks) {
                if contact.kind().ty() >= rules.least_type {
                    masks = C::with_touching(masks, node);
                    let leg = self.steps.step(NEW, contact.kind(), rules, states);
                    candidates[found % C::MOST_NODES] = Candidate { node, leg };
                    found += 1;
                }
            } else if !is_passed_over(contact.place()) {
                // If it is no candidate, it was dropped for good.
                if let Some(known) = candidates[..found % C::MOST_NODES].iter_mut().find(|known| known.node == node) {
                    let start = start_of(known.leg, C::has_place(before, contact.place()));
                    known.leg = self.steps.step(start, contact.kind(), rules, states);
                }
            }
        }
        (found, masks)
    }
}

#[cold]
#[inline(never)]
fn look_up(start: u32, kind: Kind, rules: &Rules<'_>, states: &mut States) -> u32 {
    let from = if start == NEW { States::fresh(kind.ty()) } else { (start >> 1) - 1 };
    let class = rules.class_by_port(kind.own_port(), start & 1 == 1);
    states.step(from, class.local(), kind.port())
}
