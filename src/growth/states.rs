//! Small numbers for the units of candidates, so that the hot loop never builds or compares a unit.
//!
//! When a pattern gains a transition, a candidate's unit changes by one *step* for each place that
//! the two share. States `0..legs` are the parent's legs, unchanged; every other is a state plus a step.

use super::node::Node;
use crate::code::{Class, Join, PortId, TypeId, Unit};

const NONE: u32 = u32::MAX;
/// Marks a type in place of a state: where a transition starts that was no candidate before.
const FRESH: u32 = 1 << 31;
const FEWEST_SLOTS: usize = 1 << 9;

/// A candidate in state `from` shares a place of the new transition, at its own `port`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Step {
    from: u32,
    /// The local part of the place's new class.
    class: u32,
    port: PortId,
}

/// The support of a state so far.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub support: u64,
    pub last_graph: u32,
    /// The one state that counts for all with the same unit, once that is known.
    normal: u32,
}

#[derive(Default)]
pub(super) struct States {
    inherited: u32,
    /// How each state past the inherited ones came about, and its slot.
    steps: Vec<(Step, u32)>,
    pub tallies: Vec<Tally>,
    /// Open addressing, from a step to its index in `steps`.
    slots: Vec<u32>,
    sorted: Vec<(u32, PortId)>,
}

impl States {
    pub fn reset(&mut self, inherited: usize) {
        for (_, slot) in self.steps.drain(..) {
            self.slots[slot as usize] = NONE;
        }
        self.slots.resize(FEWEST_SLOTS, NONE);
        self.inherited = inherited as u32;
        self.tallies.clear();
        self.tallies.extend((0..self.inherited).map(|normal| Tally { support: 0, last_graph: NONE, normal }));
    }

    #[inline]
    pub fn fresh(ty: TypeId) -> u32 {
        FRESH | ty.0
    }

    #[inline]
    pub fn step(&mut self, from: u32, class: u32, port: PortId) -> u32 {
        let step = Step { from, class, port };
        let mut slot = self.home(step);
        while let Some(&(known, _)) = self.steps.get(self.slots[slot] as usize) {
            if known == step {
                return self.inherited + self.slots[slot];
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        self.add(step, slot)
    }

    #[inline]
    fn home(&self, step: Step) -> usize {
        let key = (u64::from(step.from) << 32 | u64::from(step.class)) ^ u64::from(step.port.0) << 16;
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - self.slots.len().trailing_zeros())) as usize
    }

    #[inline(never)]
    fn add(&mut self, step: Step, slot: usize) -> u32 {
        let state = self.tallies.len() as u32;
        let normal = if self.last_step(step.from).is_none() { state } else { NONE };
        self.tallies.push(Tally { support: 0, last_graph: NONE, normal });
        self.slots[slot] = self.steps.len() as u32;
        self.steps.push((step, slot as u32));
        if self.steps.len() * 4 > self.slots.len() {
            self.slots = vec![NONE; self.slots.len() * 4];
            for index in 0..self.steps.len() {
                let mut slot = self.home(self.steps[index].0);
                while self.slots[slot] != NONE {
                    slot = (slot + 1) & (self.slots.len() - 1);
                }
                self.slots[slot] = index as u32;
                self.steps[index].1 = slot as u32;
            }
        }
        state
    }

    #[inline]
    fn last_step(&self, state: u32) -> Option<Step> {
        self.steps.get(state.checked_sub(self.inherited)? as usize).map(|&(step, _)| step)
    }

    /// The state that counts for `state`. The same steps in another order give the same unit.
    #[inline]
    pub fn normal(&mut self, state: u32) -> u32 {
        match self.tallies[state as usize].normal {
            NONE => self.normalise(state),
            normal => normal,
        }
    }

    #[cold]
    fn normalise(&mut self, state: u32) -> u32 {
        let mut sorted = std::mem::take(&mut self.sorted);
        let mut normal = state;
        while let Some(step) = self.last_step(normal) {
            sorted.push((step.class, step.port));
            normal = step.from;
        }
        sorted.sort_unstable();
        for (class, port) in sorted.drain(..) {
            normal = self.step(normal, class, port);
        }
        self.sorted = sorted;
        self.tallies[state as usize].normal = normal;
        normal
    }

    /// The unit of a state in the child that leg `taken` makes of `parent`, and whether it is excluded there.
    pub fn spell<'a>(&self, state: u32, parent: &Node, taken: usize, joins: &'a mut Vec<Join>) -> (Unit<'a>, bool) {
        let added = parent.unit(taken);
        joins.clear();
        let mut origin = state;
        while let Some(step) = self.last_step(origin) {
            joins.push(Join { class: Class::at(parent.code.len(), step.class), port: step.port });
            origin = step.from;
        }
        let (ty, excluded) = if origin & FRESH != 0 {
            let ty = TypeId(origin & !FRESH);
            (ty, ty < parent.code.units().next().unwrap_or(added).ty)
        } else {
            let (steps, leg) = (joins.len(), origin as usize);
            joins.extend_from_slice(parent.unit(leg).joins);
            for step in 0..steps {
                let replaced = Join { class: added.class_before(joins[step].class.local()), port: joins[step].port };
                if let Some(old) = joins[steps..].iter().position(|&join| join == replaced) {
                    joins.swap_remove(steps + old);
                }
            }
            (parent.unit(leg).ty, leg < taken || parent.legs[leg].excluded)
        };
        Join::sort(joins);
        (Unit { ty, joins }, excluded)
    }
}
