//! The table of the automaton: from a pattern, a leg and an edge to the next leg.

use super::legs::Leg;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    /// The pattern and the leg before.
    pub from: u64,
    pub edge: u32,
}

impl Step {
    const VACANT: Self = Self { from: u64::MAX, edge: 0 };

    #[inline(always)]
    pub fn new(pattern: u32, before: u32, edge: u32) -> Self {
        Self { from: u64::from(before) << 32 | u64::from(pattern), edge }
    }

    #[inline(always)]
    fn hash(self) -> usize {
        let key = self.from.wrapping_add(u64::from(self.edge).wrapping_mul(0x2545_f491_4f6c_dd1d));
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 38) as usize
    }
}

/// A step and the leg that it leads to, in 16 bytes.
#[derive(Clone, Copy)]
struct Slot {
    from: u64,
    edge: u32,
    leg: Leg,
}

impl Slot {
    const VACANT: Self = Self { from: Step::VACANT.from, edge: 0, leg: Leg::DEAD };

    #[inline(always)]
    fn step(&self) -> Step {
        Step { from: self.from, edge: self.edge }
    }
}

/// The steps that one thread knows in one branch, by open addressing.
pub(super) struct Steps {
    slots: Vec<Slot>,
    taken: usize,
}

impl Default for Steps {
    fn default() -> Self {
        Self { slots: vec![Slot::VACANT; 4], taken: 0 }
    }
}

impl Steps {
    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }

    /// Gives the legs of the steps that lie in their first slot, as most do.
    #[inline(always)]
    pub fn known(&self) -> impl Fn(Step) -> Option<Leg> {
        let slots = self.slots.as_slice();
        assert!(!slots.is_empty());
        move |step| {
            Some(&slots[step.hash() & (slots.len() - 1)]).filter(|slot| slot.step() == step).map(|slot| slot.leg)
        }
    }

    fn position(&self, step: Step) -> usize {
        let mut at = step.hash() & (self.slots.len() - 1);
        while ![step, Step::VACANT].contains(&self.slots[at].step()) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    pub fn get(&self, step: Step) -> Option<Leg> {
        Some(self.slots[self.position(step)]).filter(|slot| slot.step() == step).map(|slot| slot.leg)
    }

    pub fn insert(&mut self, step: Step, leg: Leg) {
        self.taken += 1;
        if self.taken * 4 > self.slots.len() {
            let known = std::mem::take(&mut self.slots);
            self.slots = vec![Slot::VACANT; known.len() * 4];
            for slot in known.into_iter().filter(|slot| slot.step() != Step::VACANT) {
                let at = self.position(slot.step());
                self.slots[at] = slot;
            }
        }
        let at = self.position(step);
        self.slots[at] = Slot { from: step.from, edge: step.edge, leg };
    }
}
