//! What follows a stop at a limit.

use std::time::Duration;

use crate::{Control, Error, Limit, Limits, Result};

/// Sets a limit apart from other errors.
pub(crate) fn limit_of(outcome: Result<()>) -> Result<Option<Limit>> {
    match outcome {
        Err(Error::Limit(limit)) => Ok(Some(limit)),
        other => other.map(|()| None),
    }
}

/// A little more time, to finish results after a run that took `elapsed` was stopped.
pub(crate) fn grace(control: &Control, elapsed: Duration) -> Control {
    let time = (elapsed / 40).clamp(Duration::from_millis(25), Duration::from_secs(10));
    control.without_limits().with_limits(Limits { time: Some(time), memory: None })
}
