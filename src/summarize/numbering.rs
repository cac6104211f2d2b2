//! Small numbers for hashes, so that threads can add up figures in plain arrays.

use std::sync::atomic::{AtomicU32, Ordering};

use dashmap::DashMap;
use foldhash::fast::RandomState;

/// Numbers are given as threads ask, so nothing may depend on their order.
#[derive(Default)]
pub(super) struct Numbering {
    numbers: DashMap<u64, u32, RandomState>,
    len: AtomicU32,
}

impl Numbering {
    /// Calls `first` with the number if `hash` is new.
    pub fn number(&self, hash: u64, first: impl FnOnce(u32)) -> u32 {
        *self.numbers.entry(hash).or_insert_with(|| {
            let number = self.len.fetch_add(1, Ordering::Relaxed);
            first(number);
            number
        })
    }

    pub fn len(&self) -> usize {
        self.len.load(Ordering::Relaxed) as usize
    }
}
