//! The least support and size that a pattern must have, which rise when only the top patterns are wanted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Result;
use crate::growth::{Found, PatternSink};
use crate::util::per_thread::lock;

/// Support and size share one word, so that they are read together. A greater size counts as this one.
const SIZE_BITS: u32 = 20;

pub(crate) struct Cutoff {
    min_support: u64,
    min_size: usize,
    top: Option<u64>,
    skips_ties: bool,
    /// The scores of the best patterns so far.
    best: Mutex<BinaryHeap<Reverse<u64>>>,
    /// The least of them once there are enough, and 0 before.
    last: AtomicU64,
}

impl Cutoff {
    pub fn new(min_support: u64, min_size: usize, top: Option<u64>) -> Self {
        Self { min_support, min_size, top, skips_ties: false, best: Mutex::default(), last: 0.into() }
    }

    /// For a pass that looks only for the support of the last top pattern, which billions may share.
    pub fn skipping_ties(self) -> Self {
        Self { skips_ties: true, ..self }
    }

    /// The support of the last of the top patterns, if there are enough yet.
    pub fn last_support(&self) -> Option<u64> {
        Some(self.last.load(Ordering::Relaxed) >> SIZE_BITS).filter(|&support| support > 0)
    }

    /// The same cutoff as it was before any pattern.
    pub fn fresh(&self) -> Self {
        Self { skips_ties: self.skips_ties, ..self.with_ties() }
    }

    /// The same for a pass that lists the ties in any case.
    pub fn with_ties(&self) -> Self {
        Self::new(self.min_support, self.min_size, self.top)
    }

    pub fn can_rise(&self) -> bool {
        self.top.is_some()
    }

    /// Whether a pattern is wanted. If so, it may raise the cutoff.
    pub fn offer(&self, support: u64, size: usize) -> bool {
        let score = support << SIZE_BITS | (size as u64).min((1 << SIZE_BITS) - 1);
        if size < self.min_size || support < self.min_support() || score < self.last.load(Ordering::Relaxed) {
            return false;
        }
        if let Some(top) = self.top {
            let mut best = lock(&self.best);
            best.push(Reverse(score));
            if best.len() as u64 > top {
                best.pop();
            }
            if let Some(&Reverse(last)) = best.peek().filter(|_| best.len() as u64 == top) {
                self.last.store(last, Ordering::Relaxed);
            }
        }
        true
    }
}

impl PatternSink for Cutoff {
    fn accept(&self, found: &dyn Found) -> Result<()> {
        self.offer(found.support(), found.code().len());
        Ok(())
    }

    fn min_support(&self) -> u64 {
        self.last_support().map_or(self.min_support, |last| last + u64::from(self.skips_ties))
    }

    /// At the last pattern's support, only patterns as large as it is can still make the top.
    fn min_size(&self, support: u64) -> usize {
        let last = if self.skips_ties { 0 } else { self.last.load(Ordering::Relaxed) };
        self.min_size.max(last.saturating_sub(support << SIZE_BITS).min(1 << SIZE_BITS) as usize)
    }
}
