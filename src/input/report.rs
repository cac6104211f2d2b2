//! The options of reading, and its report.

use crate::Error;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Go on after a bad file, or a bad net in a JSON or gSpan file, and list it in [`ReadReport::skipped`].
    pub skip_invalid: bool,
}

/// What reading met besides nets.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ReadReport {
    /// The nets that were read.
    pub nets: u64,
    /// The files and archive members that held them.
    pub files: u64,
    /// The files in folders and archives that gave no net and are no error.
    pub passed_over: u64,
    /// What [`ReadOptions::skip_invalid`] left out, in input order.
    pub skipped: Vec<Error>,
    /// What the user should hear of, each with its file: a guessed encoding, a reservoir inside a folder.
    pub warnings: Vec<String>,
}
