//! The exit status that an outcome stands for.

use std::io::ErrorKind;

use pspan::{Error, Result};

use crate::interruption;

pub const DONE: u8 = 0;
pub const FAILED: u8 = 1;
pub const WRONG_USAGE: u8 = 2;
pub const PARTIAL: u8 = 3;

pub fn of(outcome: &Result<()>) -> u8 {
    let Err(error) = outcome else { return DONE };
    // Whatever goes wrong after a signal is likely its doing: it has hit the whole pipeline.
    if let Some(interruption) = interruption::received() {
        return interruption.status();
    }
    match error {
        Error::Output(cause) if cause.kind() == ErrorKind::BrokenPipe => DONE,
        Error::Settings(_) => WRONG_USAGE,
        Error::Limit(_) => PARTIAL,
        _ => FAILED,
    }
}
