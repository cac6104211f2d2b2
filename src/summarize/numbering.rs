//! Small numbers for hashes, so that threads can add up figures in plain arrays.
//!
//! Nearly every look-up misses the cache. So this is a flat table without locks, whose slots can be fetched ahead.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use rayon::prelude::*;

use crate::util::prefetch::prefetch;

const SLOTS_PER_TASK: usize = 1 << 14;

/// Numbers are given as threads ask, so nothing may depend on their order.
#[derive(Default)]
pub(super) struct Numbering {
    slots: Vec<NumberSlot>,
    len: AtomicU32,
}

/// Both are 0 while it is free, and neither changes once it is set.
#[derive(Default)]
struct NumberSlot {
    key: AtomicU64,
    number_plus_one: AtomicU32,
}

impl Numbering {
    /// Makes room for so many further hashes. No more may come before the next call.
    pub fn reserve(&mut self, further: usize) {
        let needed = (self.len() + further) / 3 * 4 + 4;
        if needed <= self.slots.len() {
            return;
        }
        let free = (0..needed.max(self.slots.len() / 2 * 3)).into_par_iter().with_min_len(SLOTS_PER_TASK);
        let old = std::mem::replace(&mut self.slots, free.map(|_| NumberSlot::default()).collect());
        old.into_par_iter().with_min_len(SLOTS_PER_TASK).for_each(|NumberSlot { key, number_plus_one }| {
            if let key @ 1.. = key.into_inner() {
                self.claim(key).0.number_plus_one.store(number_plus_one.into_inner(), Relaxed);
            }
        });
    }

    /// Speeds up a call of [`Self::number`] that is soon to come.
    #[inline]
    pub fn prefetch(&self, hash: u64) {
        prefetch(&self.slots[self.home(hash)]);
    }

    #[inline]
    pub fn number(&self, hash: u64) -> u32 {
        // Two hashes that are taken for one only mislead the choice a little.
        let (slot, is_new) = self.claim(hash.max(1));
        if is_new {
            slot.number_plus_one.store(self.len.fetch_add(1, Relaxed) + 1, Relaxed);
        }
        loop {
            // The thread that claimed the slot is about to fill it.
            match slot.number_plus_one.load(Relaxed).checked_sub(1) {
                Some(number) => return number,
                None => std::thread::yield_now(),
            }
        }
    }

    pub fn len(&self) -> usize {
        self.len.load(Relaxed) as usize
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The slot of `key`, and whether it was free.
    #[inline]
    fn claim(&self, key: u64) -> (&NumberSlot, bool) {
        let (before, from_home) = self.slots.split_at(self.home(key));
        let mut slots = from_home.iter().chain(before);
        let found = slots.find_map(|slot| {
            let held = match slot.key.load(Relaxed) {
                0 => slot.key.compare_exchange(0, key, Relaxed, Relaxed).unwrap_or_else(|other| other),
                held => held,
            };
            (held == 0 || held == key).then_some((slot, held == 0))
        });
        found.expect("room was reserved")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summarize::shape::mix;

    #[test]
    fn threads_agree_on_dense_numbers_that_last_as_the_table_grows() {
        let (mut numbering, mut earlier) = (Numbering::default(), Vec::new());
        for distinct in [1, 10, 50_000] {
            numbering.reserve(distinct - numbering.len());
            // Some hashes have the same slot as their home, and some the last one.
            let hash = |at: usize| match at as u64 {
                at @ ..100 => at + 1,
                at @ 100..200 => !at,
                at => mix(at, 0),
            };
            let asked: Vec<_> =
                (0..4 * distinct).into_par_iter().map(|at| numbering.number(hash(at % distinct))).collect();
            assert!(asked.chunks(distinct).all(|again| again == &asked[..distinct]) && asked.starts_with(&earlier));
            earlier = asked[..distinct].to_vec();
            let mut sorted = earlier.clone();
            sorted.sort_unstable();
            assert!(sorted.into_iter().eq(0..distinct as u32));
        }
    }
}
