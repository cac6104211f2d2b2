//! Limits on time and memory.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

use super::memory::{MemoryRoom, heap, process_rooms};
use crate::util::per_thread::lock;
use crate::{Error, Limit};

const POLL: Duration = Duration::from_millis(4);

/// When a run is to stop with what it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Time on the clock.
    pub time: Option<Duration>,
    /// Bytes of heap of the whole process. Mapped shards do not count. Measured on Linux only.
    pub memory: Option<u64>,
}

impl Limits {
    /// No time limit, and the memory that the machine, the cgroup and the process limits leave.
    pub fn of_machine() -> Self {
        Self { time: None, memory: MemoryRoom::least().map(|room| room.bytes) }
    }

    /// What [`Self::memory`] is compared with, at this moment.
    pub fn memory_in_use() -> Option<u64> {
        heap()
    }
}

/// How a run stands against its limits.
#[derive(Default)]
pub(crate) struct Watch {
    pub limits: Limits,
    deadline: Mutex<Option<Instant>>,
    reached: OnceLock<Limit>,
    is_stopped_from_outside: AtomicBool,
    is_paused: AtomicBool,
    /// While chunks are being counted: since when, and their nets.
    counting: Mutex<Option<(Instant, u64)>>,
    counted: AtomicU64,
}

struct Pause<'a>(&'a AtomicBool);

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}

impl Watch {
    /// Time counts from now.
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)).into(),
            ..Self::default()
        }
    }

    /// Notes a limit once it is reached, or returns once nobody holds the watch.
    pub fn follow(watch: &Weak<Self>) {
        while let Some(watch) = watch.upgrade() {
            let full = watch.limits.memory.is_some_and(|memory| would_fill(memory, 0));
            if full || watch.time_left() == Some(Duration::ZERO) {
                let _ = watch.reached.set(if full { Limit::Memory } else { Limit::Time });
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

    pub fn stop_from_outside(&self, limit: Limit) {
        let _ = self.reached.set(limit);
        self.is_stopped_from_outside.store(true, Relaxed);
    }

    #[inline]
    pub fn is_stopped_from_outside(&self) -> bool {
        self.is_stopped_from_outside.load(Relaxed)
    }

    pub fn time_left(&self) -> Option<Duration> {
        lock(&self.deadline).map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn pause(&self, extension: Duration) -> impl Drop {
        lock(&self.deadline).iter_mut().for_each(|deadline| *deadline += extension);
        self.is_paused.store(true, Relaxed);
        Pause(&self.is_paused)
    }

    #[inline]
    pub fn wait_while_paused(&self) {
        while self.is_paused.load(Relaxed) && self.reached().is_none() {
            std::thread::sleep(POLL);
        }
    }

    pub fn begin_counting(&self, nets: Option<u64>) {
        *lock(&self.counting) = nets.map(|nets| (Instant::now(), nets));
        self.counted.store(0, Relaxed);
    }

    pub fn advance(&self, nets: u64) {
        self.counted.fetch_add(nets, Relaxed);
    }

    pub fn is_on_course(&self) -> bool {
        let (counted, left) = (self.counted.load(Relaxed) as f64, self.time_left().unwrap_or(Duration::MAX));
        let pace = |(began, nets): (Instant, u64)| began.elapsed().as_secs_f64() * (nets as f64 - counted) / counted;
        lock(&self.counting).map(pace).is_some_and(|needed| needed < left.as_secs_f64())
    }
}

/// Whether a run must stop once it has `bytes` more. Threads go on allocating for a moment after they are told to.
pub(crate) fn would_fill(limit: u64, bytes: u64) -> bool {
    heap().unwrap_or(0).saturating_add(bytes) > limit / 5 * 4
}

/// The system does not say why a thread cannot start. Under a limit on memory, its stack is the likely cause.
pub(crate) fn no_thread(cause: io::Error) -> Error {
    if process_rooms().next().is_some() { Error::Limit(Limit::Memory) } else { Error::io("a new thread")(cause) }
}
