//! What a summary may be asked for.

use super::uses::Keeping;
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
    /// With `examples`, forgets the other uses, so that memory does not grow with them. A report then shows no nets.
    pub only_examples: bool,
    /// The size of a batch, for tests.
    #[doc(hidden)]
    pub batch_words: Option<u64>,
}

impl SummarizeOptions {
    pub(super) fn keeping(&self) -> Keeping {
        match self.examples {
            _ if !self.occurrences => Keeping::None,
            Some(most) if self.only_examples => Keeping::First(most),
            _ => Keeping::All,
        }
    }
}
