//! `--stats`: the facts of a run, for scripts.

use std::collections::BTreeMap;
use std::path::Path;

use pspan::{Error, Limit, Result};

use crate::destination::Destination;
use crate::monitor::Monitor;
use crate::status;

/// What a run has got to know so far.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub struct Counts {
    pub nets: u64,
    pub skipped: u64,
    pub min_support: Option<u64>,
    pub patterns: u64,
}

#[derive(serde::Serialize)]
struct RunRecord {
    version: &'static str,
    arguments: Vec<String>,
    threads: usize,
    status: u8,
    error: Option<String>,
    stopped_by: Option<&'static str>,
    #[serde(flatten)]
    counts: Counts,
    seconds: BTreeMap<&'static str, f64>,
    peak_memory: Option<u64>,
}

pub struct RecordFile(Destination);

impl RecordFile {
    /// Fails if `path` cannot be written, or if the record would replace the result.
    pub fn open(path: &Path, result: Option<&Path>) -> Result<Self> {
        let destination = Destination::open(path)?;
        if result.is_some_and(|result| destination.replaces(result)) {
            return Err(Error::Settings("--stats and -o name the same file".into()));
        }
        Ok(Self(destination))
    }

    /// Writes nothing after wrong usage or a signal.
    pub fn write(self, outcome: &Result<()>, counts: &Counts, monitor: &Monitor) -> Result<()> {
        let status = status::of(outcome);
        if !matches!(status, status::DONE | status::FAILED | status::PARTIAL) {
            return Ok(());
        }
        let seconds = monitor.times().into_iter().map(|(name, time)| (name, time.as_micros() as f64 / 1e6));
        let record = RunRecord {
            version: env!("CARGO_PKG_VERSION"),
            arguments: std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into()).collect(),
            threads: rayon::current_num_threads(),
            status,
            error: outcome.as_ref().err().filter(|_| status == status::FAILED).map(Error::to_string),
            stopped_by: match outcome {
                Err(Error::Limit(Limit::Time)) => Some("time"),
                Err(Error::Limit(_)) => Some("memory"),
                _ => None,
            },
            counts: *counts,
            seconds: seconds.collect(),
            peak_memory: monitor.peak_memory(),
        };
        self.0.deliver(serde_json::to_string(&record).expect("numbers and text always serialise") + "\n")
    }
}
