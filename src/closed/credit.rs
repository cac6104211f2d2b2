//! How many steps comparing may take, so that failed attempts stay a small share of a run.

use std::sync::Mutex;

use crate::util::per_thread::lock;

/// Some tens of milliseconds.
const FIRST_CREDIT: u64 = 8_000_000;

/// Successes earn credit, and failures cost it.
pub(super) struct Credit(Mutex<Balance>);

struct Balance {
    steps: u64,
    /// An attempt that could use more waits until this many steps are there. Otherwise the credit
    /// would go on many attempts that are all too short.
    least_attempt: u64,
}

impl Credit {
    pub fn new() -> Self {
        Self(Mutex::new(Balance { steps: FIRST_CREDIT, least_attempt: 1 << 16 }))
    }

    /// The steps for an attempt that needs at least `least` and is worth at most `most`.
    pub fn grant(&self, least: u64, most: u64) -> Option<u64> {
        let account = lock(&self.0);
        let steps = account.steps.min(most);
        (steps >= least.max(account.least_attempt.min(most))).then_some(steps)
    }

    pub fn settle(&self, spent: u64, most: u64, has_succeeded: bool) {
        let mut account = lock(&self.0);
        if has_succeeded {
            account.steps += (most - spent.min(most)).min(2 * spent);
        } else {
            account.steps = account.steps.saturating_sub(spent);
            if spent < most {
                account.least_attempt = account.least_attempt.max(spent) / 4 * 5;
            }
        }
    }
}
