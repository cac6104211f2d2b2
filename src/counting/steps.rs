//! The table of the automaton: from a pattern, a leg and an edge to the next leg.

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::legs::LegId;

/// A pattern, the leg that a candidate had before the pattern's last transition, and the edge between those two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step(u64);

impl Step {
    const VACANT: Self = Self(u64::MAX);

    #[inline(always)]
    pub fn new(pattern: u32, before: LegId, edge: u16) -> Self {
        Self(u64::from(pattern) << (16 + LegId::BITS) | u64::from(before.0) << 16 | u64::from(edge))
    }

    #[inline(always)]
    fn hash(self) -> usize {
        let product = u128::from(self.0) * 0x9e37_79b9_7f4a_7c15;
        (product as u64 ^ (product >> 64) as u64) as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    step: Step,
    pub leg: LegId,
    /// See [`LegId::mark`].
    pub mark: u32,
}

impl Slot {
    const VACANT: Self = Self { step: Step::VACANT, leg: LegId::DEAD, mark: 0 };
}

/// A table grows quickly up to this size. Beyond it, a miss in the cache costs more than a second probe.
const CACHED_SLOTS: usize = 1 << 14;

/// The steps that one thread knows in one branch.
pub(super) struct Steps {
    /// Open addressing, sparse enough that the first probe nearly always decides.
    slots: Vec<Slot>,
    taken: usize,
    /// Between twin places, a step also takes the number of old places that the two transitions share.
    pub by_old_places: HashMap<(Step, usize), LegId>,
    /// The numbers that its steps lead to and that are [paths of the border](super::legs::BranchLegs::is_border_path).
    border_paths: FixedBitSet,
}

impl Default for Steps {
    fn default() -> Self {
        Self {
            slots: vec![Slot::VACANT; 4],
            taken: 0,
            by_old_places: HashMap::default(),
            border_paths: FixedBitSet::new(),
        }
    }
}

/// Where `step` is, or else where it would go.
#[inline(always)]
fn position(slots: &[Slot], step: Step) -> usize {
    let mut at = step.hash() & (slots.len() - 1);
    while slots[at].step != step && slots[at].step != Step::VACANT {
        std::hint::cold_path();
        at = (at + 1) & (slots.len() - 1);
    }
    at
}

impl Steps {
    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice()) + 32 * self.by_old_places.len()
    }

    /// For many lookups in a row.
    #[inline(always)]
    pub fn known(&self) -> impl Fn(Step) -> Option<Slot> {
        let slots = self.slots.as_slice();
        assert!(!slots.is_empty());
        move |step| Some(slots[position(slots, step)]).filter(|slot| slot.step == step)
    }

    pub fn note_border_path(&mut self, number: u32) {
        self.border_paths.grow_and_insert(number as usize);
    }

    #[inline]
    pub fn is_border_path(&self, number: u32) -> bool {
        self.border_paths.contains(number as usize)
    }

    pub fn insert(&mut self, step: Step, leg: LegId) {
        self.taken += 1;
        if self.taken * 3 > self.slots.len() {
            let known = std::mem::take(&mut self.slots);
            self.slots = vec![Slot::VACANT; known.len() * if known.len() < CACHED_SLOTS { 4 } else { 2 }];
            for slot in known.into_iter().filter(|slot| slot.step != Step::VACANT) {
                let at = position(&self.slots, slot.step);
                self.slots[at] = slot;
            }
        }
        let at = position(&self.slots, step);
        self.slots[at] = Slot { step, leg, mark: leg.mark() };
    }
}
