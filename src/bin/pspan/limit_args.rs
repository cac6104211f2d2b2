//! The limits of a run, and what the user can do about the one that has struck.

use std::time::Duration;

use indicatif::DecimalBytes;
use pspan::{Limit, Limits, MemoryBound, MemoryRoom};

use crate::{allocator, quantities};

/// What helps once the system has refused memory.
pub const REFUSAL_REMEDY: &str = "raise the system's limit on memory (see ulimit -v and ulimit -d)";

#[derive(Clone, clap::Args)]
pub struct LimitArgs {
    /// Stop searching after this long, and write what was found so far
    ///
    /// The exit status is then 3. Completing the head of the list may take a fifth more.
    #[arg(long, value_name = "SECONDS", value_parser = quantities::seconds, help_heading = "Run")]
    time_limit: Option<Duration>,
    /// Stop likewise before the heap reaches this size, such as 500M or 16G [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = quantities::bytes, help_heading = "Run")]
    max_memory: Option<u64>,
}

impl LimitArgs {
    /// These limits, within what the system leaves now.
    pub fn in_force(&self) -> LimitsInForce {
        let system = MemoryRoom::least().filter(|room| self.max_memory.is_none_or(|bytes| room.bytes <= bytes));
        let mut limits = Limits::default();
        limits.time = self.time_limit;
        limits.memory = system.map(|room| room.bytes).or(self.max_memory);
        LimitsInForce { limits, system }
    }
}

pub struct LimitsInForce {
    pub limits: Limits,
    /// Absent if `--max-memory` is tighter.
    system: Option<MemoryRoom>,
}

impl LimitsInForce {
    /// What would let the run go past `limit`, as the end of a sentence.
    pub fn remedy(&self, limit: Limit) -> String {
        if limit == Limit::Time {
            return "raise --time-limit".into();
        }
        let Some(MemoryRoom { bytes, bound, .. }) = self.system else {
            return if allocator::was_refused() { REFUSAL_REMEDY } else { "raise --max-memory" }.into();
        };
        let room = DecimalBytes(bytes);
        match bound {
            MemoryBound::Ulimit(flag) => format!("raise ulimit {flag}, which left {room}"),
            _ if allocator::was_refused() => REFUSAL_REMEDY.into(),
            MemoryBound::Cgroup(setting) => format!("raise the cgroup's {setting}, which left {room}"),
            _ => format!("free memory on this machine, which had {room} available"),
        }
    }
}
