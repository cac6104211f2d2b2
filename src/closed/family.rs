//! Sets of one graph's transitions, indexed to find those around or within another set.

use fixedbitset::FixedBitSet;

use crate::util::mask::Mask;

/// Transitions of one graph. Its length is their number there.
pub(super) type NodeSet = FixedBitSet;

/// Some of the slots of one block.
type Slots = Mask<4>;
const BLOCK: usize = Slots::WIDTH;

/// Each set has a slot, and a mask tells for a block of slots at once which of them have a transition.
#[derive(Default)]
pub(super) struct Family {
    slots: Vec<Option<NodeSet>>,
    free: Vec<usize>,
    /// For each block of slots, those in use.
    used: Vec<Slots>,
    /// For each block, a mask for each transition.
    columns: Vec<Slots>,
}

impl Family {
    /// Returns its slot.
    pub fn insert(&mut self, set: NodeSet) -> usize {
        let slot = self.free.pop().unwrap_or(self.slots.len());
        if slot == self.slots.len() {
            self.slots.push(None);
            self.used.resize(slot / BLOCK + 1, Slots::EMPTY);
            self.columns.resize(self.used.len() * set.len(), Slots::EMPTY);
        }
        self.toggle(slot, &set);
        self.slots[slot] = Some(set);
        slot
    }

    pub fn remove(&mut self, slot: usize) -> Option<NodeSet> {
        let set = self.slots[slot].take()?;
        self.toggle(slot, &set);
        self.free.push(slot);
        Some(set)
    }

    fn toggle(&mut self, slot: usize, set: &NodeSet) {
        let block = slot / BLOCK;
        self.used[block].toggle(slot % BLOCK);
        set.ones().for_each(|node| self.columns[block * set.len() + node].toggle(slot % BLOCK));
    }

    pub fn get(&self, slot: usize) -> Option<&NodeSet> {
        self.slots[slot].as_ref()
    }

    pub fn into_sets(self) -> impl Iterator<Item = NodeSet> {
        self.slots.into_iter().flatten()
    }

    /// About what a search takes.
    pub fn steps(&self) -> usize {
        8 * self.used.len()
    }

    /// The slots of the sets that contain `set`.
    pub fn around<'a>(&'a self, set: &'a NodeSet) -> impl Iterator<Item = usize> {
        self.sift(set.len(), move |slots, columns| keep(slots, set.ones().map(|node| columns[node])))
    }

    /// The slots of the sets that `set` contains.
    pub fn within<'a>(&'a self, set: &'a NodeSet) -> impl Iterator<Item = usize> {
        self.sift(set.len(), move |slots, columns| keep(slots, set.zeroes().map(|node| !columns[node])))
    }

    pub fn covers(&self, set: &NodeSet) -> bool {
        self.around(set).next().is_some()
    }

    fn sift(&self, width: usize, sieve: impl Fn(Slots, &[Slots]) -> Slots) -> impl Iterator<Item = usize> {
        self.used.iter().zip(self.columns.chunks_exact(width)).enumerate().flat_map(move |(block, (&used, columns))| {
            let mut left = sieve(used, columns);
            std::iter::from_fn(move || Some(block * BLOCK + left.pop_first()?))
        })
    }
}

/// The slots that are in all masks.
#[inline]
fn keep(slots: Slots, mut masks: impl Iterator<Item = Slots>) -> Slots {
    masks.try_fold(slots, |slots, mask| Some(slots & mask).filter(|left| !left.is_empty())).unwrap_or_default()
}
