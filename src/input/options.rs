//! The options of reading.

use std::path::PathBuf;

use crate::formats::SbmlLabels;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Go on after a bad file, or a bad net in a file of many, and list it in
    /// [`ReadReport::skipped`](super::ReadReport::skipped).
    pub skip_invalid: bool,
    /// What the species and reactions of SBML files are labelled by.
    pub sbml_labels: SbmlLabels,
    /// Files and folders that are not read where they lie in an input folder, by whatever name: a run's own outputs.
    pub leave_out: Vec<PathBuf>,
}
