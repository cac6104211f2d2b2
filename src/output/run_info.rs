//! What the output says about the run that made it.

use crate::Limit;
use crate::compare::Verdict;
use crate::labels::{LabelGroup, LabelOptions};
use crate::net::GraphKind;

/// What the formats for people say about the run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunInfo {
    /// The number of nets that supports were counted in.
    pub nets: u64,
    /// The number of bad inputs that were skipped, in whole or in part.
    pub skipped: u64,
    /// The number of patterns in the result.
    pub patterns: u64,
    /// Names and values to show in the report.
    pub settings: Vec<(String, String)>,
    /// The limit that cut the run short, if one did.
    pub partial: Option<Limit>,
    /// After such a stop, the least support from which up no pattern is missing, if one is known.
    pub complete_to: Option<u64>,
    /// Whether patterns come with their occurrences. CSV has columns for them even if no pattern follows.
    pub names_nets: bool,
    /// Whether those come with their number in each net, likewise.
    pub counts_occurrences: bool,
    /// Has JSON Lines leave the occurrences out, where they were found only for another output.
    #[doc(hidden)]
    pub omits_nets: bool,
    /// The labels that stand for several spellings, for the report to list these.
    pub spellings: Vec<LabelGroup>,
    /// What the labels have been through, for JSON Lines and PNML to pass on to a search.
    pub label_options: LabelOptions,
    /// Has gSpan text hold the nets themselves, as graphs of this kind, and not their net graphs.
    pub graphs: Option<GraphKind>,
    /// Set by the writer: those as JSON, unless they are empty.
    pub(super) label_options_json: Option<String>,
    /// Set by the writer, for the changes since an earlier run.
    pub(super) lists_changes: bool,
    /// Set by the writer, for a comparison.
    pub(super) comparison: Option<Verdict>,
}
