//! How a run has ended, and the exit status that stands for it.

use std::io::ErrorKind;

use pspan::{Error, Limit, Result};
use signal_hook::low_level;

use crate::interruption::{self, Interruption};
use crate::terminal;

/// The message of a failure is its error's.
#[derive(Clone)]
pub enum Ending {
    Done,
    Failed(String),
    WrongUsage(String),
    Stopped(Limit),
    Interrupted(Interruption),
}

impl Ending {
    pub fn of(outcome: &Result<()>) -> Self {
        let Err(error) = outcome else { return Self::Done };
        // Whatever goes wrong after a signal is likely its doing: it has hit the whole pipeline.
        if let Some(interruption) = interruption::received() {
            return Self::Interrupted(interruption);
        }
        match error {
            Error::Output(cause) if cause.kind() == ErrorKind::BrokenPipe => Self::Done,
            Error::Settings(_) => Self::WrongUsage(error.to_string()),
            &Error::Limit(limit) => Self::Stopped(limit),
            _ => Self::Failed(error.to_string()),
        }
    }

    pub fn status(&self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Failed(_) => 1,
            Self::WrongUsage(_) => 2,
            Self::Stopped(_) => 3,
            Self::Interrupted(interruption) => interruption.status(),
        }
    }

    /// Says on standard error what went wrong.
    pub fn report(&self) {
        match self {
            Self::Done => {}
            Self::Failed(message) => terminal::say(format_args!("error: {message}")),
            // A faulty regular expression is explained over several lines.
            Self::WrongUsage(message) => format!("error: {message}").lines().for_each(terminal::say),
            &Self::Stopped(limit) => terminal::say(format_args!("error: {}", Error::Limit(limit))),
            Self::Interrupted(_) => terminal::say(Error::Cancelled),
        }
    }

    /// Ends the process without unwinding.
    pub fn end_process(&self) -> ! {
        // A shell goes on with its loop or script after Ctrl-C, unless the command has died by the signal.
        if let Self::Interrupted(Interruption { signal, typed: true }) = *self {
            let _ = low_level::emulate_default_handler(signal);
        }
        low_level::exit(self.status().into())
    }
}
