//! Reads nets from files, folders, archives and standard input.
//!
//! `walk` lists the files. `unpack` opens one and cuts it into pieces of text, which `feed` groups
//! into batches on a thread of its own. `pipeline` parses the batches on the `rayon` pool and hands
//! the results on in order.

mod encoding;
mod feed;
mod meter;
mod names;
mod piece;
mod pipeline;
mod tally;
mod unpack;
mod walk;

use std::path::PathBuf;

pub(crate) use names::distinguish;
pub(crate) use pipeline::stream;

use crate::net::Net;
use crate::{Control, Error, Result};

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
    /// The files in folders and archives that are not nets.
    pub passed_over: u64,
    /// What [`ReadOptions::skip_invalid`] left out, in input order.
    pub skipped: Vec<Error>,
    /// What the user should hear of, each with its file: a guessed encoding, a reservoir inside a folder.
    pub warnings: Vec<String>,
}

/// Reads all nets of the inputs into memory, in order.
///
/// An input is a file, a folder, an archive, or `-` for standard input. One that holds no net is an error.
pub fn read(inputs: &[PathBuf], options: &ReadOptions, control: &Control) -> Result<(Vec<Net>, ReadReport)> {
    let mut nets = Vec::new();
    let report = stream(inputs, options, control, Ok, |batch| {
        nets.extend(batch);
        Ok(())
    })?;
    Ok((nets, report))
}
