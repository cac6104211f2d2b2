//! A hash table for keys of one word, such as short ids.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

/// 2⁶⁴ over the golden ratio. The top bits of its multiples spread ids such as `t1`, `t2`, … better than chance does.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// Numbers by key. A key may have several, and none is `u32::MAX`.
///
/// It is so empty that most searches end at their first slot. For the ids of one net that is quicker than
/// `hashbrown`, which reads a group of tags first.
pub(crate) struct KeyTable {
    /// A key with its number plus one, or zeros. They are a power of two, and at most half of them are taken.
    slots: Vec<(u64, u32)>,
    len: usize,
    /// Keeps an input from choosing keys that collide.
    seed: u64,
    /// Leaves the top bits that number a slot.
    shift: u32,
}

impl Default for KeyTable {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl KeyTable {
    pub fn with_capacity(len: usize) -> Self {
        // A small table can afford to be emptier.
        let slots = (2 * len + 2 * len.clamp(2, 128)).next_power_of_two();
        let seed = RandomState::default().hash_one(0);
        Self { slots: vec![(0, 0); slots], len: 0, seed, shift: u64::BITS - slots.ilog2() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// A number of `key` that is `wanted`.
    #[inline(always)]
    pub fn find(&self, key: u64, wanted: impl Fn(u32) -> bool) -> Option<u32> {
        self.search(key, wanted).ok()
    }

    /// Adds `number` unless `key` has one that `clashes` with it, and says whether it did.
    #[inline(always)]
    pub fn insert(&mut self, key: u64, number: u32, clashes: impl Fn(u32) -> bool) -> bool {
        let Err(vacant) = self.search(key, clashes) else { return false };
        self.slots[vacant] = (key, number + 1);
        self.len += 1;
        if 2 * self.len > self.slots.len() {
            self.grow();
        }
        true
    }

    /// The number, or else the vacant slot that it would take.
    #[inline(always)]
    fn search(&self, key: u64, wanted: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut at = ((key ^ self.seed).wrapping_mul(GOLDEN) >> self.shift) as usize;
        loop {
            match self.slots[at] {
                (_, 0) => return Err(at),
                (known, stored) if known == key && wanted(stored - 1) => return Ok(stored - 1),
                _ => at = (at + 1) & (self.slots.len() - 1),
            }
        }
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self::with_capacity(self.len));
        for (key, stored) in old.slots.into_iter().filter(|&(_, stored)| stored > 0) {
            self.insert(key, stored - 1, |_| false);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_of_a_key_outlasts_growth() {
        let mut table = KeyTable::default();
        for number in 0..3000 {
            assert!(table.insert(u64::from(number / 2), number, |known| known == number));
        }
        for number in 0..3000 {
            assert_eq!(table.find(u64::from(number / 2), |known| known % 2 == number % 2), Some(number));
            assert!(!table.insert(u64::from(number / 2), 0, |_| true));
        }
        assert_eq!((table.len(), table.find(1500, |_| true)), (3000, None));
    }
}
