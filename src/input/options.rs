//! The options of reading.

use std::path::PathBuf;

use crate::formats::FormatOptions;
use crate::net::label_options::SbmlLabels;

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Go on after a bad file, or a bad net in a file of many, and list it in
    /// [`ReadReport::skipped`](super::ReadReport::skipped).
    pub skip_invalid: bool,
    /// What the species and reactions of SBML files are labelled by.
    pub sbml_labels: SbmlLabels,
    /// Read an edge of gSpan text as leading from its first end to its second.
    pub directed: bool,
    /// Read files of mined patterns in folders and archives too. By default they are passed over, as a result that
    /// was saved beside its nets would count with them.
    pub read_patterns: bool,
    /// Files and folders that are not read where they lie in an input folder, by whatever name: a run's own outputs.
    pub leave_out: Vec<PathBuf>,
}

impl ReadOptions {
    pub(super) fn for_formats(&self) -> FormatOptions {
        FormatOptions { sbml_labels: self.sbml_labels, directed: self.directed }
    }
}
