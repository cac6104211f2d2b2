//! Sets of one graph's transitions, indexed to find those around or within another set.

use fixedbitset::FixedBitSet;

/// Transitions of one graph. Its length is their number there.
pub(super) type NodeSet = FixedBitSet;

const BLOCK: usize = u64::BITS as usize;

/// Each set has a slot, and a word tells for 64 slots at once which of them have a transition.
#[derive(Default)]
pub(super) struct Family {
    slots: Vec<Option<NodeSet>>,
    free: Vec<usize>,
    /// For each block of slots, those in use.
    used: Vec<u64>,
    /// For each block, a word for each transition.
    columns: Vec<u64>,
}

impl Family {
    /// Returns its slot.
    pub fn insert(&mut self, set: NodeSet) -> usize {
        let slot = self.free.pop().unwrap_or(self.slots.len());
        if slot == self.slots.len() {
            self.slots.push(None);
            self.used.resize(slot / BLOCK + 1, 0);
            self.columns.resize(self.used.len() * set.len(), 0);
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
        let bit = 1 << (slot % BLOCK);
        self.used[block] ^= bit;
        set.ones().for_each(|node| self.columns[block * set.len() + node] ^= bit);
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

    fn sift(&self, width: usize, sieve: impl Fn(u64, &[u64]) -> u64) -> impl Iterator<Item = usize> {
        self.used.iter().zip(self.columns.chunks_exact(width)).enumerate().flat_map(move |(block, (&used, columns))| {
            let rests = std::iter::successors(Some(sieve(used, columns)), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| block * BLOCK + rest.trailing_zeros() as usize)
        })
    }
}

/// The slots that are in all masks.
#[inline]
fn keep(slots: u64, mut masks: impl Iterator<Item = u64>) -> u64 {
    masks.try_fold(slots, |slots, mask| Some(slots & mask).filter(|&left| left != 0)).unwrap_or(0)
}
