//! How a caller watches and stops a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::run::limits::would_fill;
use crate::run::shares::Share;
use crate::run::tuning::Tuning;
use crate::run::watch::Watch;
use crate::{Error, Fallback, Limit, Limits, Result};

/// The watch notices pieces of up to this size in time, and a look at the heap would cost more than they do.
const MOST_UNCHECKED_BYTES: usize = 2 << 20;

/// A stage of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Parsing input. Steps are bytes.
    Reading,
    /// Generating or planting. Steps are nets.
    Generating,
    /// Checking or summing up shards. Steps are nets.
    Scanning,
    /// Dropping infrequent nodes and edges. Steps are nets.
    Filtering,
    /// Growing patterns. Steps are patterns.
    Growing,
    /// Writing results. Steps are nets or patterns.
    Writing,
    /// Merging pieces and choosing fragments for a summary. Steps are nets.
    Summarizing,
    /// Finding given patterns in the nets. Steps are nets.
    Matching,
    /// Counting a predicted tree of patterns, chunk by chunk. Steps are nets.
    Counting,
}

/// Receives progress, from any thread.
pub trait Progress: Send + Sync {
    /// A phase begins, with its number of steps if that is known.
    fn begin(&self, phase: Phase, steps: Option<u64>);
    /// The current phase has made further steps.
    fn advance(&self, steps: u64);
    /// Whether to call [`task_done`](Self::task_done), which slows a run a little.
    #[doc(hidden)]
    fn times_tasks(&self) -> bool {
        false
    }
    /// A parallel task of reading, filtering or growth has ended.
    /// `chain` adds to its time that of the tasks that led to it.
    #[doc(hidden)]
    fn task_done(&self, _took: Duration, _chain: Duration) {}
    /// The engine has left its usual way. This is for tests.
    #[doc(hidden)]
    fn fell_back(&self, _fallback: Fallback) {}
}

/// A cancel flag, limits and a progress sink. Clones share them.
///
/// Parallel work runs on the current `rayon` pool.
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    watch: Arc<Watch>,
    /// That of the run which this one follows. What stops it from outside stops this one too.
    outer: Option<Arc<Watch>>,
    release_memory: Option<fn()>,
    progress: Option<Arc<dyn Progress>>,
    tuning: Option<&'static Tuning>,
}

impl Control {
    /// Reports progress to `progress`.
    #[must_use]
    pub fn with_progress(mut self, progress: Arc<dyn Progress>) -> Self {
        self.progress = Some(progress);
        self
    }

    /// Stops runs at `limits`, in place of any earlier ones. Time counts from now.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        self.watched_by(Watch::new(limits))
    }

    fn watched_by(self, watch: Watch) -> Self {
        let watch = Arc::new(watch);
        let watched = Arc::downgrade(&watch);
        if thread::Builder::new().stack_size(128 << 10).spawn(move || Watch::follow(&watched)).is_err() {
            // There is no room even for a small stack.
            watch.stop_from_outside(Limit::Memory);
        }
        Self { watch, outer: None, ..self }
    }

    /// Tells it how one thread hands the memory that it has freed back to the system.
    #[doc(hidden)]
    #[must_use]
    pub fn with_memory_release(self, release: fn()) -> Self {
        Self { release_memory: Some(release), ..self }
    }

    /// Sets the engine's constants, for tests.
    #[doc(hidden)]
    #[must_use]
    pub fn with_tuning(self, tuning: &'static Tuning) -> Self {
        Self { tuning: Some(tuning), ..self }
    }

    pub(crate) fn tuning(&self) -> &'static Tuning {
        self.tuning.unwrap_or(&Tuning::FITTED)
    }

    /// The same cancel flag and progress sink, for the work that follows a stop at a limit.
    pub(crate) fn without_limits(&self) -> Self {
        Self { watch: Arc::default(), outer: None, ..self.clone() }
    }

    /// For turning what was found into results, which a limit does not stop until the overtime has run out too.
    pub(crate) fn in_overtime(&self) -> Self {
        let watch = self.watch.overtime();
        match watch.limits.time {
            Some(_) => self.clone().watched_by(watch),
            None => Self { watch: Arc::new(watch), outer: None, ..self.clone() },
        }
    }

    /// For a further pass, after this run has met a limit and dropped what it held. That pass shows no progress, and
    /// gets `time`. None if there is no memory for it, or if the caller has stopped the run.
    pub(crate) fn after_stop(&self, time: Duration) -> Option<Self> {
        if self.watch.is_stopped_from_outside() || time.is_zero() {
            return None;
        }
        self.release_freed_memory();
        let limits = Limits { time: Some(time), memory: self.memory_limit() };
        let further = Self { progress: None, ..self.clone() }.with_limits(limits);
        let has_room = limits.memory.is_none_or(|limit| !would_fill(limit, limit / 8));
        has_room.then(|| Self { outer: Some(Arc::clone(&self.watch)), ..further })
    }

    /// Has every thread of the pool hand what it has freed back to the system, where the allocator is known.
    pub(crate) fn release_freed_memory(&self) {
        if let Some(release) = self.release_memory {
            rayon::broadcast(|_| release());
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.watch.time_left()
    }

    /// The time left until a fifth past the time limit.
    pub(crate) fn overtime_left(&self) -> Option<Duration> {
        self.watch.overtime_left()
    }

    pub(crate) fn memory_limit(&self) -> Option<u64> {
        self.watch.limits.memory
    }

    pub(crate) fn memory_share(&self, share: Share) -> u64 {
        share.bytes(self.memory_limit())
    }

    /// Whether to give up what only saves time.
    pub(crate) fn is_memory_short(&self) -> bool {
        self.check_room(self.memory_share(Share::Headroom)).is_err()
    }

    /// Makes the run return [`Error::Cancelled`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Stops the run as if it had reached `limit`, for a caller that measures by itself. It allocates nothing.
    pub fn stop_at(&self, limit: Limit) {
        self.watch.stop_from_outside(limit);
    }

    /// Fails once the run is cancelled or has reached a limit, and from then on for good.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        self.reached().map_or(Ok(()), |limit| Err(Error::Limit(limit)))
    }

    /// Whether [`Self::check`] would fail. A loop that leaves for this must have that check made.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed) || self.reached().is_some()
    }

    #[inline]
    fn reached(&self) -> Option<Limit> {
        let outer = self.outer.as_ref().filter(|outer| outer.is_stopped_from_outside());
        outer.unwrap_or(&self.watch).reached()
    }

    /// Fails as at the memory limit unless `bytes` more fit under it. For what is allocated in one piece.
    pub(crate) fn check_room(&self, bytes: u64) -> Result<()> {
        self.check()?;
        if self.memory_limit().is_some_and(|limit| would_fill(limit, bytes)) {
            Err(Error::Limit(Limit::Memory))
        } else {
            Ok(())
        }
    }

    /// As [`Self::check_room`], for hot code whose pieces are nearly all small.
    #[inline]
    pub(crate) fn check_if_large(&self, bytes: usize) -> Result<()> {
        if bytes > MOST_UNCHECKED_BYTES { self.check_room(bytes as u64) } else { Ok(()) }
    }

    /// Fails unless a list or table of `T` with this `capacity` can come to hold `length`. A full one is copied into
    /// one of twice the size, too quickly for the watch.
    #[inline]
    pub(crate) fn check_growth<T>(&self, length: usize, capacity: usize) -> Result<()> {
        if length > capacity { self.check_if_large(length.max(2 * capacity) * size_of::<T>()) } else { Ok(()) }
    }

    /// Stops the run unless `list` can take `more` items, for loops that only ask [`Self::is_stopped`].
    #[inline]
    pub(crate) fn stop_unless_room<T>(&self, list: &Vec<T>, more: usize) {
        if let Err(Error::Limit(limit)) = self.check_growth::<T>(list.len() + more, list.capacity()) {
            self.watch.stop_at(limit);
        }
    }

    pub(crate) fn begin(&self, phase: Phase, steps: Option<u64>) {
        if let Some(progress) = &self.progress {
            progress.begin(phase, steps);
        }
    }

    /// Runs one task, and adds its time to `chain` if the progress sink wants to know.
    #[inline]
    pub(crate) fn task<R>(&self, chain: &mut Duration, work: impl FnOnce() -> R) -> R {
        let timer = self.progress.as_ref().filter(|progress| progress.times_tasks()).map(|sink| (sink, Instant::now()));
        let result = work();
        if let Some((progress, started)) = timer {
            let took = started.elapsed();
            *chain += took;
            progress.task_done(took, *chain);
        }
        result
    }

    pub(crate) fn fall_back(&self, fallback: Fallback) {
        if let Some(progress) = &self.progress {
            progress.fell_back(fallback);
        }
    }

    pub(crate) fn advance(&self, steps: u64) {
        if let Some(progress) = &self.progress {
            progress.advance(steps);
        }
    }
}
