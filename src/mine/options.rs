//! What to mine.

use std::path::PathBuf;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use strum::{Display, EnumString};

use super::results::listing::listed_nets;
use crate::collection::Collection;
use crate::filter::Scope;
use crate::growth::Selection;
use crate::net::{Labels, Text};
use crate::{Error, MinSupport, Result};

/// The miner. All three give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_algorithm)]
#[non_exhaustive]
pub enum Algorithm {
    /// The engine.
    #[default]
    PSpan,
    /// The paper's first baseline: gSpan on the relabelled net graphs.
    PSpan2,
    /// The paper's second baseline: gSpan on the raw directed nets.
    DSpan,
}

fn unknown_algorithm(_: &str) -> Error {
    Error::Settings("choose pspan, pspan2 or dspan".into())
}

/// The settings of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// A pattern is frequent if at least this many nets contain it.
    pub min_support: MinSupport,
    /// The labels that must agree.
    pub labels: Labels,
    /// Hides patterns of fewer transitions.
    pub min_size: usize,
    /// Hides patterns with fewer transitions that have a label.
    pub min_labelled: usize,
    /// Hides patterns with no transition or place of this label, as `labels` rewrites theirs.
    /// If no net has it, the summary's notes name the closest.
    pub containing: Option<String>,
    /// Patterns of more transitions are not grown, and count for nothing in `selection`.
    pub max_size: Option<usize>,
    /// All patterns, the closed ones or the maximal ones.
    pub selection: Selection,
    /// Only the first so many patterns.
    pub top: Option<u64>,
    /// Whether to give one occurrence in each net that contains a pattern.
    pub occurrences: bool,
    /// Gives an occurrence in just the first so many nets by name. It implies `occurrences`.
    pub examples: Option<usize>,
    /// The miner.
    pub algorithm: Algorithm,
    /// A folder that keeps counts between runs on reservoirs. It is a cache: it changes the time, and never a result.
    pub state: Option<PathBuf>,
    /// The numbers of the nets that are mined, if not all.
    pub(crate) subset: Option<Arc<FixedBitSet>>,
    /// The numbers of the nets whose share of each support is wanted.
    pub(crate) second_group: Option<Arc<FixedBitSet>>,
}

impl Options {
    /// Every pattern of this support, with all labels.
    pub fn new(min_support: MinSupport) -> Self {
        Self {
            min_support,
            labels: Labels::default(),
            min_size: 1,
            min_labelled: 0,
            containing: None,
            max_size: None,
            selection: Selection::All,
            top: None,
            occurrences: false,
            examples: None,
            algorithm: Algorithm::PSpan,
            state: None,
            subset: None,
            second_group: None,
        }
    }

    /// Refuses settings that no pattern could meet. Mining does this too.
    pub fn validate(&self) -> Result<()> {
        let least = self.least_size().max(1);
        let most = self.size_limit();
        if least > most {
            let advice = "raise the greatest size or lower the least";
            return Err(Error::Settings(format!(
                "no pattern has at least {least} and at most {most} transitions: {advice}"
            )));
        }
        if self.sought_label().is_some_and(|label| label.is_empty()) {
            return Err(Error::Settings("the label that patterns are to contain is empty".into()));
        }
        if self.top == Some(0) {
            return Err(Error::Settings("ask for the top 1 pattern or more".into()));
        }
        listed_nets(self.occurrences, self.examples).map(drop)
    }

    pub(super) fn scope<'a>(&'a self, collection: &'a Collection) -> Scope<'a> {
        let whole = Scope::whole(collection, &self.labels);
        self.subset.iter().fold(whole, |whole, subset| whole.filtered(|net| subset.contains(net as usize)))
    }

    pub(super) fn sought_label(&self) -> Option<Text> {
        self.containing.as_ref().map(|label| self.labels.in_case(label))
    }

    pub(super) fn least_size(&self) -> usize {
        self.min_size.max(self.min_labelled)
    }

    pub(super) fn size_limit(&self) -> usize {
        self.max_size.unwrap_or(usize::MAX)
    }
}
