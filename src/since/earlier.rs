//! The result of an earlier run, read back from JSON Lines.

use std::fs;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::formats::{Fault, FormatOptions, InputFormat, Lines, Passage};
use crate::labels::LabelOptions;
use crate::pattern::{Pattern, PatternId};
use crate::util::encoding;
use crate::{Control, Error, Result};

const WANTED: &str = "give what `mine` wrote as JSON Lines, without --since";

/// What [`mine`](crate::mine::mine) found in an earlier run.
#[derive(Clone, Debug)]
pub struct EarlierList {
    path: PathBuf,
    pub(super) patterns: Vec<Pattern>,
}

/// The fields that a pattern has beside those of a net.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct PatternFields {
    id: String,
    support: u64,
    supports: Option<IgnoredAny>,
}

impl EarlierList {
    /// Reads the JSON Lines in a file or pipe. An empty one is an empty list.
    pub fn read(path: impl AsRef<Path>, control: &Control) -> Result<Self> {
        let path = path.as_ref();
        let file = &*path.to_string_lossy();
        let invalid = |line, cause| Error::Invalid { file: file.into(), line, cause };
        let bytes = fs::read(path).map_err(Error::io(path))?;
        let text = &*encoding::decode(&bytes).map_err(|error| invalid(None, error.cause))?;
        let passage = Passage { text, file, line: 1, starts_file: true, ends_file: true, control };
        let located = |fault: Fault| invalid(Some(Lines::of(passage).at(fault.offset())), fault.into_cause());

        let figures = figures(text).map_err(located)?;
        let options = FormatOptions { sbml_labels: Default::default(), directed: false };
        let read = InputFormat::JsonObjects.read(passage, options);
        control.check()?;
        if let Some(fault) = read.faults.into_iter().next() {
            return Err(located(fault));
        }
        if read.nets.len() != figures.len() || read.nets.iter().any(|net| net.transitions.is_empty()) {
            return Err(invalid(None, format!("not all of its lines are patterns: {WANTED}")));
        }
        let pattern = |(net, (id, support))| Pattern { id, support, net, occurrences: None };
        Ok(Self { path: path.into(), patterns: read.nets.into_iter().zip(figures).map(pattern).collect() })
    }

    /// Fails unless the list was found with these `options`. With others, the same patterns would pass for new ones.
    pub fn check_label_options(&self, options: &LabelOptions) -> Result<()> {
        let plain = LabelOptions::default();
        let mut found_with = self.patterns.iter().map(|pattern| pattern.net.label_options.as_deref().unwrap_or(&plain));
        let Some(theirs) = found_with.find(|&theirs| theirs != options) else { return Ok(()) };
        Err(Error::Settings(format!(
            "{} was found with the label options {theirs}, and this run has {options}: give the same, or start anew \
             from an empty file",
            self.path.display()
        )))
    }
}

/// The id and the support of each object.
fn figures(text: &str) -> Result<Vec<(PatternId, u64)>, Fault> {
    let mut objects = serde_json::Deserializer::from_str(text).into_iter::<PatternFields>();
    let mut seen = HashSet::default();
    let mut all = Vec::new();
    loop {
        let start = text.len() - text[objects.byte_offset()..].trim_start().len();
        let fault = |cause: String| Fault::new(start, format!("{cause}: {WANTED}"));
        let Some(figures) = objects.next() else { return Ok(all) };
        let PatternFields { id, support, supports } =
            figures.map_err(|error| fault(format!("not a pattern ({error})")))?;
        let id = id.parse().map_err(|_| fault(format!("{id:?} is no pattern id")))?;
        if supports.is_some() {
            return Err(fault("this is a list of changes or a comparison".into()));
        }
        if support == 0 || !seen.insert(id) {
            return Err(fault(format!("the pattern {id} is there twice, or in no net")));
        }
        all.push((id, support));
    }
}
