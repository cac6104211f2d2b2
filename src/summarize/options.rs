//! What a summary may be asked for.

use crate::net::Labels;

/// How to summarize. The default needs no change.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SummarizeOptions {
    /// The labels that count.
    pub labels: Labels,
    /// Allows only uses that are blocks: with one way in and one way out, they could become subprocesses.
    pub blocks: bool,
    /// Rules fragments of fewer transitions out of the choice.
    pub min_size: usize,
    /// Lists only the first fragments. The choice and its totals stay the same.
    pub top: Option<u64>,
    /// Whether to keep where each use is.
    pub occurrences: bool,
    /// With `occurrences`, lists only the first uses of each fragment.
    pub examples: Option<usize>,
}
