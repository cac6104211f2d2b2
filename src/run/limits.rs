//! Limits on time and memory.

use std::io;
use std::time::Duration;

use super::memory::{MemoryRoom, heap, process_rooms};
use crate::{Error, Limit};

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
    #[doc(hidden)]
    pub fn memory_in_use() -> Option<u64> {
        heap()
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
