//! `--stats`: the facts of a run, for scripts.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use pspan::{Limit, Progress, Result};

use crate::destination::Destination;
use crate::ending::Ending;
use crate::monitor::Monitor;
use crate::{quantities, shutdown, terminal};

#[derive(Clone, clap::Args)]
pub struct RecordArgs {
    /// Print a plain line of progress at this interval, in place of the bar, also under --quiet
    #[arg(long = "progress", value_name = "SECONDS", value_parser = quantities::seconds, help_heading = "Run")]
    interval: Option<Duration>,
    /// Write a record of the run to this file, as one JSON object
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath, help_heading = "Run")]
    stats: Option<PathBuf>,
}

impl RecordArgs {
    /// The record is written even if the process must end before [`Recorder::finish`].
    pub fn start(&self, display: Option<Arc<dyn Progress>>) -> Result<Arc<Recorder>> {
        let file = self.stats.as_deref().map(Destination::open).transpose()?;
        let monitor = Monitor::start(display, self.interval, file.is_some());
        let recorder = Arc::new(Recorder {
            monitor,
            started: SystemTime::now(),
            counts: Mutex::default(),
            file: Mutex::new(file),
        });
        shutdown::before_the_end({
            let recorder = recorder.clone();
            move |ending| recorder.finish(ending)
        });
        Ok(recorder)
    }
}

/// What a run has got to know so far.
#[derive(Clone, Default, serde::Serialize)]
pub struct RunCounts {
    pub nets: u64,
    pub skipped: u64,
    pub min_support: Option<u64>,
    pub complete_to: Option<u64>,
    pub counted: Option<u64>,
    pub groups: Option<[GroupSize; 2]>,
    pub tested: Option<u64>,
    pub patterns: u64,
    pub output: Option<String>,
    pub added: Option<u64>,
    pub dropped: Option<u64>,
    pub kept: Option<u64>,
    pub files_read: Option<u64>,
}

#[derive(Clone, serde::Serialize)]
pub struct GroupSize {
    pub name: String,
    pub nets: u64,
}

#[derive(serde::Serialize)]
struct RunRecord {
    version: &'static str,
    arguments: Vec<String>,
    threads: usize,
    started: String,
    status: u8,
    error: Option<String>,
    stopped_by: Option<&'static str>,
    #[serde(flatten)]
    counts: RunCounts,
    seconds: BTreeMap<&'static str, f64>,
    peak_memory: Option<u64>,
}

/// Gathers the facts, and writes them once if there is a file for them.
pub struct Recorder {
    pub monitor: Monitor,
    started: SystemTime,
    counts: Mutex<RunCounts>,
    file: Mutex<Option<Destination>>,
}

impl Recorder {
    pub fn counts(&self) -> MutexGuard<'_, RunCounts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes nothing after wrong usage or a signal. A failure is only a warning, as the result stands.
    pub fn finish(&self, ending: &Ending) {
        self.monitor.stop();
        let (error, stopped_by) = match ending {
            Ending::Done => (None, None),
            Ending::Failed(message) => (Some(message.clone()), None),
            Ending::Stopped(Limit::Time) => (None, Some("time")),
            Ending::Stopped(_) => (None, Some("memory")),
            Ending::WrongUsage(_) | Ending::Interrupted(_) => return,
        };
        let Some(file) = self.file.lock().unwrap_or_else(PoisonError::into_inner).take() else { return };
        let seconds = self.monitor.times().into_iter().map(|(name, time)| (name, time.as_micros() as f64 / 1e6));
        let record = RunRecord {
            version: env!("CARGO_PKG_VERSION"),
            arguments: crate::arguments::all()
                .into_iter()
                .flatten()
                .skip(1)
                .map(|argument| argument.to_string_lossy().into())
                .collect(),
            threads: rayon::current_num_threads(),
            started: humantime::format_rfc3339_seconds(self.started).to_string(),
            status: ending.status(),
            error,
            stopped_by,
            counts: self.counts().clone(),
            seconds: seconds.collect(),
            peak_memory: self.monitor.peak_memory(),
        };
        let json = serde_json::to_string(&record).expect("numbers and text always serialise");
        if let Err(error) = file.deliver(json + "\n") {
            terminal::say(format_args!("warning: the run record was not written: {error}"));
        }
    }
}
