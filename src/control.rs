//! How a caller watches and stops a run.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use crate::growth::Tuning;
use crate::limits::would_fill;
use crate::{Error, Limit, Limits, Result};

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
    /// Merging blocks and choosing fragments for a summary. Steps are nets.
    Summarizing,
    /// Finding given patterns in the nets. Steps are nets.
    Matching,
}

/// Receives progress, from any thread.
pub trait Progress: Send + Sync {
    /// A phase begins, with its number of steps if that is known.
    fn begin(&self, phase: Phase, steps: Option<u64>);
    /// The current phase has made further steps.
    fn advance(&self, steps: u64);
    /// Whether to call [`task_done`](Self::task_done), which slows a run a little.
    fn times_tasks(&self) -> bool {
        false
    }
    /// A parallel task of reading, filtering or growth has ended.
    /// `chain` adds to its time that of the tasks that led to it.
    fn task_done(&self, _took: Duration, _chain: Duration) {}
}

/// A cancel flag, limits and a progress sink. Clones share them.
///
/// Parallel work runs on the current `rayon` pool.
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    reached: Arc<OnceLock<Limit>>,
    memory_limit: Option<u64>,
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
        let limited = Self { memory_limit: limits.memory, ..self.without_limits() };
        let (started, reached) = (Instant::now(), Arc::downgrade(&limited.reached));
        if thread::Builder::new().stack_size(128 << 10).spawn(move || limits.watch(started, &reached)).is_err() {
            // There is no room even for a small stack.
            limited.stop_at(Limit::Memory);
        }
        limited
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
        Self { reached: Arc::default(), memory_limit: None, ..self.clone() }
    }

    pub(crate) fn memory_limit(&self) -> Option<u64> {
        self.memory_limit
    }

    /// One of so many `parts` of the memory limit.
    pub(crate) fn memory_share(&self, parts: u64) -> u64 {
        self.memory_limit.map_or(u64::MAX, |limit| limit / parts)
    }

    /// Makes the run return [`Error::Cancelled`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Stops the run as if it had reached `limit`, for a caller that measures by itself. It allocates nothing.
    pub fn stop_at(&self, limit: Limit) {
        let _ = self.reached.set(limit);
    }

    /// Fails once the run is cancelled or has reached a limit.
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        self.reached.get().map_or(Ok(()), |&limit| Err(Error::Limit(limit)))
    }

    /// Fails as at the memory limit unless `bytes` more fit under it. For what is allocated in one piece.
    pub(crate) fn check_room(&self, bytes: u64) -> Result<()> {
        self.check()?;
        if self.memory_limit.is_some_and(|limit| would_fill(limit, bytes)) {
            Err(Error::Limit(Limit::Memory))
        } else {
            Ok(())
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

    pub(crate) fn advance(&self, steps: u64) {
        if let Some(progress) = &self.progress {
            progress.advance(steps);
        }
    }
}
