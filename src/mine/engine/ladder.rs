//! Leaving the head of the list at a limit: passes at falling thresholds, each complete from its own up.
//!
//! A run that is past half its time pauses for them, and goes on afterwards. One that has met its memory limit makes
//! them once it has let go of its memory.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Engine;
use crate::growth::Selection;
use crate::{Error, Limit, Result};

/// All as shares of the time limit. The run pauses here,
const PAUSE_AT: f64 = 0.52;
/// and gets this much more for it.
const EXTENSION: f64 = 0.1;
/// A pass that takes this long is deep enough.
const DEEP_ENOUGH: f64 = 0.2;
/// Each pass is meant to take at most so many times as long as the last, at a threshold at most so many times lower.
const GREATEST_STEP: f64 = 3.0;
/// Time is taken to grow at least as this power of the threshold's inverse, once it matters.
const LEAST_POWER: f64 = 1.5;
const STACK_BYTES: usize = 16 << 20;
const POLL: Duration = Duration::from_millis(10);

impl Engine<'_> {
    /// As [`Self::run`], and at a limit leaves a list that is complete from some support up.
    pub(in crate::mine) fn run_within_limits(&self) -> Result<()> {
        if self.options.selection == Selection::Maximal || self.passes.min_support >= self.scope.len() {
            return self.run();
        }
        let started = Instant::now();
        let outcome = match self.control.time_limit() {
            Some(limit) => self.run_with_pause(limit),
            None => self.run(),
        };
        if let Err(Error::Limit(Limit::Memory)) = outcome {
            self.climb_down(started.elapsed().max(Duration::from_secs(3)))?;
        }
        outcome
    }

    fn run_with_pause(&self, limit: Duration) -> Result<()> {
        let (control, threads, (running, ended)) = (self.control, rayon::current_num_threads(), mpsc::channel::<()>());
        let left = control.time_left().unwrap_or_default();
        let mut wait = left.saturating_sub(limit.mul_f64(1.0 - PAUSE_AT)).max(left / 2);
        let ladder = move || {
            while ended.recv_timeout(std::mem::replace(&mut wait, POLL)) == Err(RecvTimeoutError::Timeout) {
                if !self.is_keeping.load(Ordering::Relaxed) && !control.is_on_course() {
                    let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build()
                    else {
                        break;
                    };
                    let _paused = control.pause(limit.mul_f64(EXTENSION));
                    return pool.install(|| self.climb_down(limit.mul_f64(DEEP_ENOUGH)));
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let ladder = std::thread::Builder::new().spawn_scoped(scope, ladder);
            let outcome = self.run();
            drop(running);
            let climbed =
                ladder.map_or(Ok(()), |ladder| ladder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            outcome.and(climbed)
        })
    }

    fn climb_down(&self, enough: Duration) -> Result<()> {
        let mut rungs = Rungs {
            done: self.passes.complete_to().min(self.scope.len() + 1),
            failed: self.passes.min_support,
            last: Vec::new(),
        };
        while let Some(threshold) = rungs.next(enough.mul_f64(1.25))
            && let Some(control) = &self.control.aside(rungs.patience(enough))
        {
            let started = Instant::now();
            match (Engine { control, state: None, workers: None, ..*self }).scout(threshold) {
                Ok(scouted) if scouted.last_support.is_some() || started.elapsed() >= enough => break,
                Ok(_) => rungs.note_done(threshold, started.elapsed()),
                Err(Error::Limit(_)) => rungs.failed = threshold,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

/// What the passes so far say about the next threshold.
struct Rungs {
    /// The lowest that was completed, and the highest that was not.
    done: u64,
    failed: u64,
    /// The thresholds that were completed here, with their seconds.
    last: Vec<(f64, f64)>,
}

impl Rungs {
    fn note_done(&mut self, threshold: u64, took: Duration) {
        self.done = threshold;
        self.last.push((threshold as f64, took.as_secs_f64().max(1e-6)));
    }

    /// A pass that takes far longer than the last has met a cliff, and is given up while there is time for a shorter step.
    fn patience(&self, enough: Duration) -> Duration {
        let last = Duration::from_secs_f64(self.last.last().map_or(0.0, |&(_, seconds)| seconds));
        (last * 8).clamp(enough, enough * 2)
    }

    /// A threshold whose pass should take about `aim`, or be a step towards that. None if no gap is left.
    fn next(&self, aim: Duration) -> Option<u64> {
        let (done, failed, aim) = (self.done as f64, self.failed as f64, aim.as_secs_f64());
        if self.done <= self.failed + 1 || done < failed * 1.05 {
            return None;
        }
        let step = match self.last.last() {
            None => 2.0,
            Some(&(_, seconds)) if seconds * GREATEST_STEP.powi(3) < aim => GREATEST_STEP,
            Some(&(threshold, seconds)) => {
                // Between close thresholds, the times tell only their noise. The power rises as the threshold falls.
                let earlier = self.last.iter().rfind(|earlier| earlier.0 >= 1.3 * threshold);
                let power =
                    earlier.map_or(0.0, |earlier| 1.2 * (seconds / earlier.1).ln() / (earlier.0 / threshold).ln());
                (aim / seconds).min(GREATEST_STEP).powf(1.0 / power.max(LEAST_POWER)).max(1.05)
            }
        };
        Some(((done / step).max((done * failed).sqrt()) as u64).clamp(self.failed + 1, self.done - 1))
    }
}
