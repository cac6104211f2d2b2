//! The report of reading.

use std::path::PathBuf;
use std::sync::Arc;

use foldhash::HashMap;

use super::repeats::NetHash;
use crate::Error;
use crate::labels::LabelOptions;

/// What reading met besides nets.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ReadReport {
    /// The nets that were read, or that a sync knew without reading their files.
    pub nets: u64,
    /// The files and archive members that were read and held nets.
    pub files: u64,
    /// The files in folders and archives that gave no net and are no error.
    pub passed_over: u64,
    /// The bad files and nets that [`skip_invalid`](super::ReadOptions::skip_invalid) left out, in input order.
    pub skipped: Vec<Error>,
    /// The rising positions in [`skipped`](Self::skipped) of damaged files whose nets were kept, as far as they were read.
    pub kept: Vec<usize>,
    /// What the user should hear of, once for each kind: a flow to nowhere, a reservoir inside a folder.
    pub warnings: Vec<String>,
    /// The number of nets that came with each set of label options.
    pub(crate) label_options: HashMap<Arc<LabelOptions>, u64>,
    /// The nets that came from gSpan text.
    pub(crate) graphs: u64,
    /// Whether a net came from neither that nor a reservoir.
    pub(crate) has_other_nets: bool,
    /// The inputs that gave a BPMN diagram and can be read again.
    pub(crate) diagram_inputs: Vec<PathBuf>,
}

impl ReadReport {
    /// Each set of label options that the nets were found with, if they are results. A plain net has the empty set.
    pub fn label_options(&self) -> Vec<LabelOptions> {
        let mut sets: Vec<_> = self.label_options.keys().map(|options| (**options).clone()).collect();
        sets.extend((self.label_options.values().sum::<u64>() < self.nets).then(LabelOptions::default));
        sets.sort_by_cached_key(LabelOptions::to_string);
        sets.dedup();
        sets
    }

    /// Adds the report of further inputs.
    pub(crate) fn add(&mut self, part: Self) {
        self.nets += part.nets;
        self.files += part.files;
        self.graphs += part.graphs;
        self.has_other_nets |= part.has_other_nets;
        self.passed_over += part.passed_over;
        self.kept.extend(part.kept.iter().map(|position| self.skipped.len() + position));
        self.skipped.extend(part.skipped);
        for (options, nets) in part.label_options {
            *self.label_options.entry(options).or_default() += nets;
        }
        self.diagram_inputs.extend(part.diagram_inputs);
        self.warnings.extend(part.warnings);
    }
}

/// What reading learnt of the files, for comparing them with reservoirs.
#[derive(Default)]
pub(crate) struct Inventory {
    /// The inputs that gave no net, and led to no file that another input led to as well.
    pub barren_inputs: Vec<PathBuf>,
    /// The same of the files, members and links in them, but for copies that are never opened.
    pub barren_files: Vec<String>,
    /// The first net of each file.
    pub first_nets: Vec<NetHash>,
    /// The files that were opened, in order.
    pub opened: Vec<OpenedFile>,
    /// The [key](super::path_key) of each link and member that gave nets. A member has its file's position in `opened`.
    pub containers: Vec<(u64, Option<usize>)>,
}

/// What came of a file, with all of its members.
#[derive(Default)]
pub(crate) struct OpenedFile {
    pub nets: u64,
    pub has_failed: bool,
}
