//! A bound on the steps of a search.

use crate::{Control, Error, Result};

const CHECK_EVERY: u64 = 1 << 14;

/// A search has run out of steps, or the run was stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exhausted;

/// Steps are a few nanoseconds each.
pub(crate) struct Budget<'a> {
    spent: u64,
    next_check: u64,
    steps: u64,
    control: &'a Control,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64, control: &'a Control) -> Self {
        Self { spent: 0, next_check: steps.min(CHECK_EVERY), steps, control }
    }

    /// Runs a search that only `control` can stop.
    pub fn unbounded<T>(control: &'a Control, search: impl FnOnce(&mut Self) -> Result<T, Exhausted>) -> Result<T> {
        search(&mut Self::new(u64::MAX, control)).map_err(|Exhausted| control.check().err().unwrap_or(Error::Cancelled))
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.spent += steps as u64;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Exhausted> {
        if self.spent >= self.steps || self.control.check().is_err() {
            return Err(Exhausted);
        }
        self.next_check = self.steps.min(self.spent + CHECK_EVERY);
        Ok(())
    }

    pub fn control(&self) -> &Control {
        self.control
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }
}
