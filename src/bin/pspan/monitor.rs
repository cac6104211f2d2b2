//! Follows a run's phases and its memory, for `--progress` and `--stats`.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{DecimalBytes, HumanCount};
use pspan::{Limits, Phase, Progress};

use crate::terminal::{self, StepUnit};

/// How often the memory is measured.
const POLL: Duration = Duration::from_millis(4);

pub struct Monitor(Arc<Readings>);

struct Readings {
    /// Hears of all progress too.
    display: Option<Arc<dyn Progress>>,
    started: Instant,
    phases: Mutex<Phases>,
    /// Of the current phase.
    steps_done: AtomicU64,
    peak_memory: AtomicU64,
}

#[derive(Default)]
struct Phases {
    current: Option<CurrentPhase>,
    /// A phase may come several times.
    earlier: BTreeMap<&'static str, Duration>,
    is_over: bool,
}

#[derive(Clone, Copy)]
struct CurrentPhase {
    phase: Phase,
    began: Instant,
    steps: Option<u64>,
}

impl Monitor {
    /// Prints a line at each `interval`, in place of `display` unless that measures.
    pub fn start(display: Option<Arc<dyn Progress>>, interval: Option<Duration>, measures_memory: bool) -> Self {
        let display = display.filter(|display| interval.is_none() || display.times_tasks());
        let (steps_done, peak_memory) = Default::default();
        let readings =
            Arc::new(Readings { display, started: Instant::now(), phases: Mutex::default(), steps_done, peak_memory });
        if let Some(interval) = interval {
            repeat(Arc::downgrade(&readings), interval, Readings::print);
        }
        if measures_memory {
            repeat(Arc::downgrade(&readings), POLL, |readings| _ = readings.measure_memory());
        }
        Self(readings)
    }

    pub fn progress(&self) -> Arc<dyn Progress> {
        self.0.clone()
    }

    /// The time of each phase so far, and the `total`.
    pub fn times(&self) -> BTreeMap<&'static str, Duration> {
        let phases = self.0.phases();
        let mut times = phases.earlier.clone();
        if let Some(current) = phases.current {
            current.add_to(&mut times);
        }
        times.insert("total", self.0.started.elapsed());
        times
    }

    /// No line follows.
    pub fn stop(&self) {
        self.0.phases().is_over = true;
    }

    pub fn peak_memory(&self) -> Option<u64> {
        self.0.measure_memory().map(|_| self.0.peak_memory.load(Relaxed))
    }
}

/// Calls `tick` on a thread of its own, as long as the readings last. A late tick is not made up for.
fn repeat(readings: Weak<Readings>, interval: Duration, tick: fn(&Readings)) {
    let ticks = move || {
        thread::sleep(interval);
        readings.upgrade().map(|readings| tick(&readings))
    };
    if let Err(error) = thread::Builder::new().stack_size(128 << 10).spawn(move || while ticks().is_some() {}) {
        terminal::say(format_args!("warning: cannot follow the run: {error}"));
    }
}

impl CurrentPhase {
    fn add_to(self, times: &mut BTreeMap<&'static str, Duration>) {
        *times.entry(terminal::describe(self.phase).0).or_default() += self.began.elapsed();
    }
}

impl Readings {
    fn phases(&self) -> MutexGuard<'_, Phases> {
        self.phases.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn measure_memory(&self) -> Option<u64> {
        Limits::memory_in_use().inspect(|&bytes| _ = self.peak_memory.fetch_max(bytes, Relaxed))
    }

    /// `progress: 12.0 s, counting, 40,960 of 100,000 nets (40%, 18 s left), memory 85.20 MB`.
    fn print(&self) {
        let work = match &*self.phases() {
            Phases { is_over: true, .. } => return,
            Phases { current: Some(current), .. } => work_done(current, self.steps_done.load(Relaxed)),
            _ => "starting".into(),
        };
        let memory = self.measure_memory().map(|bytes| format!(", memory {}", DecimalBytes(bytes))).unwrap_or_default();
        terminal::say(format_args!("progress: {:.1} s, {work}{memory}", self.started.elapsed().as_secs_f64()));
    }
}

fn work_done(current: &CurrentPhase, done: u64) -> String {
    let (name, step) = terminal::describe(current.phase);
    let amount = |steps| match step {
        StepUnit::Byte => DecimalBytes(steps).to_string(),
        StepUnit::Counted(_) => HumanCount(steps).to_string(),
    };
    let total = current.steps.map(|steps| format!(" of {}", amount(steps))).unwrap_or_default();
    let unit = if let StepUnit::Counted(unit) = step { unit } else { "" };
    let left =
        current.steps.filter(|&steps| terminal::is_even(current.phase) && (1..=steps).contains(&done)).map(|steps| {
            let seconds = current.began.elapsed().as_secs_f64() * (steps - done) as f64 / done as f64;
            format!(" ({}%, {:.0} s left)", 100 * done / steps, seconds.ceil())
        });
    format!("{name}, {}{total} {unit}", amount(done)).trim_end().to_owned() + &left.unwrap_or_default()
}

impl Progress for Readings {
    fn begin(&self, phase: Phase, steps: Option<u64>) {
        let mut phases = self.phases();
        if let Some(ended) = phases.current.replace(CurrentPhase { phase, began: Instant::now(), steps }) {
            ended.add_to(&mut phases.earlier);
        }
        self.steps_done.store(0, Relaxed);
        drop(phases);
        self.display.iter().for_each(|display| display.begin(phase, steps));
    }

    fn advance(&self, steps: u64) {
        self.steps_done.fetch_add(steps, Relaxed);
        self.display.iter().for_each(|display| display.advance(steps));
    }

    fn times_tasks(&self) -> bool {
        self.display.as_ref().is_some_and(|display| display.times_tasks())
    }

    fn task_done(&self, took: Duration, chain: Duration) {
        self.display.iter().for_each(|display| display.task_done(took, chain));
    }
}
