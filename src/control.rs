//! How a caller watches and stops a run.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use crate::{Error, Limit, Result};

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
}

/// Receives progress, from any thread.
pub trait Progress: Send + Sync {
    /// A phase begins, with its number of steps if that is known.
    fn begin(&self, phase: Phase, steps: Option<u64>);
    /// The current phase has made further steps.
    fn advance(&self, steps: u64);
}

/// A cancel flag and a progress sink. Clones share both.
///
/// Parallel work runs on the current `rayon` pool.
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    reached: Arc<OnceLock<Limit>>,
    progress: Option<Arc<dyn Progress>>,
}

impl Control {
    /// Reports progress to `progress`.
    #[must_use]
    pub fn with_progress(mut self, progress: Arc<dyn Progress>) -> Self {
        self.progress = Some(progress);
        self
    }

    /// Makes the run return [`Error::Cancelled`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails once the run is cancelled or has reached a limit.
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        self.reached.get().map_or(Ok(()), |&limit| Err(Error::Limit(limit)))
    }

    pub(crate) fn begin(&self, phase: Phase, steps: Option<u64>) {
        if let Some(progress) = &self.progress {
            progress.begin(phase, steps);
        }
    }

    pub(crate) fn advance(&self, steps: u64) {
        if let Some(progress) = &self.progress {
            progress.advance(steps);
        }
    }
}
