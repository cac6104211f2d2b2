//! Leaving the head of the list at a limit.
//!
//! A stopped pass is complete above the support of its unfinished tasks, which says little. So once it has let go of
//! its memory, passes at falling thresholds follow, each complete from its own up.

use std::time::{Duration, Instant};

use super::Engine;
use crate::growth::Selection;
use crate::run::descent::{Descent, descend};
use crate::{Error, Limit, Result};

/// After the memory limit, the passes get twice as long as the run has taken, and at least this.
const LEAST_TIME: Duration = Duration::from_secs(6);
/// One pass may take this share of the time that is left, so that one which meets a cliff leaves some for a shorter step.
const PATIENCE: f64 = 0.7;
/// The time of a pass is taken to grow as this power of the threshold's inverse.
const POWER: f64 = 2.0;
/// The least and the greatest factor between two thresholds.
const STEPS: [f64; 2] = [1.1, 3.0];

impl Engine<'_> {
    /// As [`Self::run`], and at a limit leaves a list that is complete from some support up.
    pub(in crate::mine) fn run_within_limits(&self) -> Result<()> {
        let started = Instant::now();
        let outcome = self.run();
        // Which patterns are maximal depends on the threshold.
        if let Err(Error::Limit(limit)) = outcome
            && self.options.selection != Selection::Maximal
        {
            let overtime = self.control.overtime_left().unwrap_or(Duration::MAX);
            let own_time = if limit == Limit::Memory { LEAST_TIME.max(2 * started.elapsed()) } else { Duration::MAX };
            self.complete_the_head(overtime.min(own_time))?;
        }
        outcome
    }

    fn complete_the_head(&self, time: Duration) -> Result<()> {
        let started = Instant::now();
        let time_left = || time.saturating_sub(started.elapsed());
        let highest = (self.passes.complete_to() - 1).min(self.scope.len());
        descend(self.passes.min_support + 1..=highest, highest / 2, |threshold| {
            let patience = Duration::try_from_secs_f64(time_left().as_secs_f64() * PATIENCE).unwrap_or_default();
            let Some(control) = &self.control.after_stop(patience) else { return Ok(Descent::Ends) };
            let began = Instant::now();
            match (Engine { control, state: None, workers: None, ..*self }).pass_above(threshold) {
                Ok(top) if top.last_support.is_some() => Ok(Descent::Ends),
                Ok(_) => {
                    let room = time_left().as_secs_f64() * PATIENCE / began.elapsed().as_secs_f64().max(1e-6);
                    let next = threshold as f64 / room.powf(1.0 / POWER).clamp(STEPS[0], STEPS[1]);
                    Ok(if room < 1.0 { Descent::Ends } else { Descent::GoesOnTo(next as u64) })
                }
                Err(Error::Limit(_)) => Ok(Descent::WentTooFar),
                Err(error) => Err(error),
            }
        })
    }
}
