//! How a run stands against its limits. A thread of its own looks, so that the run only has to read a flag.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{OnceLock, Weak};
use std::time::{Duration, Instant};

use super::limits::would_fill;
use crate::{Limit, Limits};

const POLL: Duration = Duration::from_millis(4);
/// What follows a stop at the time limit may take this share of the limit.
const OVERTIME: f64 = 0.2;

/// A limit that has been reached stays reached.
#[derive(Default)]
pub(super) struct Watch {
    pub limits: Limits,
    /// Whether only an allocation that asks for room can reach the memory limit.
    is_in_overtime: bool,
    started: Option<Instant>,
    reached: OnceLock<Limit>,
    is_stopped_from_outside: AtomicBool,
}

impl Watch {
    /// Time counts from now.
    pub fn new(limits: Limits) -> Self {
        Self { limits, started: Some(Instant::now()), ..Self::default() }
    }

    /// For what follows a stop, when the heap may be full already. Its time ends with this one's overtime.
    pub fn overtime(&self) -> Self {
        Self { is_in_overtime: true, ..Self::new(Limits { time: self.overtime_left(), ..self.limits }) }
    }

    /// Notes a limit once it is reached, or returns once nobody holds the watch.
    pub fn follow(watch: &Weak<Self>) {
        while let Some(watch) = watch.upgrade() {
            let is_full = !watch.is_in_overtime && watch.limits.memory.is_some_and(|memory| would_fill(memory, 0));
            if is_full || watch.time_left() == Some(Duration::ZERO) {
                watch.stop_at(if is_full { Limit::Memory } else { Limit::Time });
                return;
            }
            drop(watch);
            std::thread::sleep(POLL);
        }
    }

    #[inline]
    pub fn reached(&self) -> Option<Limit> {
        self.reached.get().copied()
    }

    pub fn stop_at(&self, limit: Limit) {
        let _ = self.reached.set(limit);
    }

    pub fn stop_from_outside(&self, limit: Limit) {
        self.stop_at(limit);
        self.is_stopped_from_outside.store(true, Relaxed);
    }

    #[inline]
    pub fn is_stopped_from_outside(&self) -> bool {
        self.is_stopped_from_outside.load(Relaxed)
    }

    pub fn time_left(&self) -> Option<Duration> {
        Some(self.limits.time?.saturating_sub(self.started?.elapsed()))
    }

    /// The time until the overtime has run out as well.
    pub fn overtime_left(&self) -> Option<Duration> {
        let time = self.limits.time?;
        Some(time.saturating_add(time.mul_f64(OVERTIME)).saturating_sub(self.started?.elapsed()))
    }
}
