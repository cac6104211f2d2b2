//! What to compare by.

use crate::mine::{Options, Selection};
use crate::net::Labels;
use crate::{Error, MinSupport, Result};

/// The settings of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The bound on the chance of any false finding. The default is 0.05.
    pub alpha: f64,
    /// No pattern is tested that is in fewer nets of both groups together. The default is 1% of them or a tenth of the
    /// smaller group, whichever is less.
    pub min_support: MinSupport,
    /// The labels that must agree.
    pub labels: Labels,
    /// Hides findings of fewer transitions. They are still tested.
    pub min_size: usize,
    /// Patterns of more transitions are not grown.
    pub max_size: Option<usize>,
    /// Lists only the first so many findings.
    pub top: Option<u64>,
    /// Whether to give one occurrence in each net that contains a finding.
    pub occurrences: bool,
    /// Gives an occurrence in just the first so many nets by name. It implies `occurrences`.
    pub examples: Option<usize>,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            alpha: 0.05,
            min_support: MinSupport::FITTED_TO_GROUPS,
            labels: Labels::default(),
            min_size: 1,
            max_size: None,
            top: None,
            occurrences: false,
            examples: None,
        }
    }
}

impl CompareOptions {
    /// Refuses settings that no pattern could meet. Comparing does this too.
    pub fn validate(&self) -> Result<()> {
        if !(self.alpha > 0.0 && self.alpha <= 1.0) {
            let alpha = self.alpha;
            return Err(Error::Settings(format!("alpha must be above 0 and at most 1, such as 0.05, not {alpha}")));
        }
        let mut options = self.for_mining(self.min_support);
        options.min_size = self.min_size;
        options.top = self.top;
        options.validate()
    }

    pub(crate) fn names_nets(&self) -> bool {
        self.occurrences || self.examples.is_some()
    }

    /// What only hides findings must not change the number of tests.
    pub(super) fn for_mining(&self, min_support: MinSupport) -> Options {
        let mut options = Options::new(min_support);
        options.selection = Selection::Closed;
        options.labels = self.labels.clone();
        options.max_size = self.max_size;
        options.occurrences = self.occurrences;
        options.examples = self.examples;
        options
    }
}
