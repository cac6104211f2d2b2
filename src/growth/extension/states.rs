//! Small numbers for the units of candidates, so that the hot loop never builds or compares a unit.
//!
//! When a pattern gains a transition, a candidate's unit changes by one *step* for each place that
//! the two share. States `0..legs` are the parent's legs, unchanged; every other is a state plus a step.

use smallvec::SmallVec;

use crate::code::{Join, PlaceClass, PortId, TypeId, Unit};
use crate::database::support::Tally;
use crate::growth::embedding::parent::Child;

const NONE: u32 = u32::MAX;
/// Marks a type in place of a state: where a transition starts that was no candidate before.
const FRESH: u32 = 1 << 31;
const FEWEST_SLOTS: usize = 1 << 9;

/// A candidate in state `from` shares a place of the new transition, at its own `port`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct SharedPlace {
    from: u32,
    /// The local part of the place's new class.
    class: u32,
    port: PortId,
}

const VACANT: (SharedPlace, u32) = (SharedPlace { from: NONE, class: 0, port: PortId(0) }, NONE);

#[derive(Default)]
pub(crate) struct States {
    inherited: u32,
    /// How each state past the inherited ones came about. Its steps rise, so that no two have one unit.
    origins: Vec<SharedPlace>,
    /// For each state, its support and its number of candidates.
    pub tallies: Vec<(Tally, u32)>,
    /// Open addressing, from a step to the state that it leads to.
    slots: Vec<(SharedPlace, u32)>,
    taken: Vec<u32>,
}

impl States {
    pub fn reset(&mut self, inherited: usize) {
        self.taken.drain(..).for_each(|slot| self.slots[slot as usize] = VACANT);
        self.slots.resize(FEWEST_SLOTS, VACANT);
        self.origins.clear();
        self.inherited = inherited as u32;
        self.tallies.clear();
        self.tallies.resize(inherited, Default::default());
    }

    pub fn best_support(&self) -> u64 {
        self.tallies.iter().map(|(tally, _)| tally.support()).fold(0, u64::max)
    }

    #[inline]
    pub fn fresh(ty: TypeId) -> u32 {
        FRESH | ty.0
    }

    #[inline(always)]
    pub fn step(&mut self, from: u32, class: u32, port: PortId) -> u32 {
        let step = SharedPlace { from, class, port };
        let (known, state) = self.slots[self.home(step)];
        if known == step { state } else { self.probe(step) }
    }

    #[inline]
    fn home(&self, step: SharedPlace) -> usize {
        let key = (u64::from(step.from) << 32 | u64::from(step.class)) ^ u64::from(step.port.0) << 16;
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (self.slots.len() - 1)
    }

    fn slot(&self, step: SharedPlace) -> usize {
        let mut slot = self.home(step);
        while self.slots[slot].0 != step && self.slots[slot].1 != NONE {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[inline(never)]
    fn probe(&mut self, step: SharedPlace) -> u32 {
        let known = self.slots[self.slot(step)].1;
        if known != NONE {
            return known;
        }
        let mut later = SmallVec::<[SharedPlace; 4]>::new();
        let mut state = step.from;
        while let Some(last) = self.last_step(state).filter(|last| (last.class, last.port) > (step.class, step.port)) {
            later.push(last);
            state = last.from;
        }
        if later.is_empty() {
            state = self.tallies.len() as u32;
            self.tallies.push(Default::default());
            self.origins.push(step);
        } else {
            state =
                later.iter().chain([&step]).rev().fold(state, |state, next| self.step(state, next.class, next.port));
        }
        self.insert(step, state);
        if self.taken.len() * 4 > self.slots.len() {
            let known: Vec<_> = self.taken.drain(..).map(|slot| self.slots[slot as usize]).collect();
            self.slots = vec![VACANT; self.slots.len() * 4];
            known.into_iter().for_each(|(step, state)| self.insert(step, state));
        }
        state
    }

    fn insert(&mut self, step: SharedPlace, state: u32) {
        let slot = self.slot(step);
        self.slots[slot] = (step, state);
        self.taken.push(slot as u32);
    }

    #[inline]
    fn last_step(&self, state: u32) -> Option<SharedPlace> {
        self.origins.get(state.checked_sub(self.inherited)? as usize).copied()
    }

    /// The unit that a state stands for after `child`.
    pub fn spell<'a>(&self, state: u32, child: &Child, joins: &'a mut Vec<Join>) -> Unit<'a> {
        let Child { parent, leg, .. } = child;
        joins.clear();
        let mut origin = state;
        while let Some(step) = self.last_step(origin) {
            let class = PlaceClass::at(parent.code.len(), step.class);
            let anchored = child.anchor().zip(class.fresh_port()).map(|(anchor, port)| anchor.class(port));
            joins.push(Join { class: anchored.unwrap_or(class), port: step.port });
            origin = step.from;
        }
        let ty = if origin & FRESH != 0 {
            TypeId(origin & !FRESH)
        } else {
            let steps = joins.len();
            let added = parent.unit(*leg);
            let before = parent.unit(origin as usize);
            joins.extend_from_slice(before.joins);
            for step in 0..steps {
                let replaced = Join { class: added.class_before(joins[step].class.local()), port: joins[step].port };
                if let Some(old) = joins[steps..].iter().position(|&join| join == replaced) {
                    joins.swap_remove(steps + old);
                }
            }
            before.ty
        };
        Join::sort(joins);
        Unit { ty, joins }
    }
}
