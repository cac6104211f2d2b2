//! The passes of a run. Each finds the patterns of one threshold, by counting a predicted tree, by growth, or by
//! a baseline.

mod after_stop;
mod baselines;
mod commonest;
mod condense;
mod counted;
mod grown;
mod listed;
mod method;
mod rounds;
mod screen;
mod standalone;
mod top;

use super::cluster::Workers;
use super::options::{Algorithm, Options};
use super::results::Passes;
use super::results::cutoff::Cutoff;
use super::state::State;
use crate::filter::Scope;
use crate::growth::{PatternSink, Selection};
use crate::paper::baseline::Baseline;
use crate::{Control, Result};

/// What a pass for the top patterns has found out.
#[derive(Clone, Copy, Default)]
struct Top {
    /// The support of the last of them, if there are enough.
    last_support: Option<u64>,
    /// Whether it has also listed all that tie with that one.
    has_ties: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Engine<'a> {
    pub scope: &'a Scope<'a>,
    pub options: &'a Options,
    pub passes: &'a Passes,
    pub state: Option<&'a State>,
    pub workers: Option<&'a Workers<'a>>,
    pub control: &'a Control,
}

impl Engine<'_> {
    /// Which patterns are maximal depends on the threshold, so there it must stay.
    fn top(&self) -> Option<u64> {
        self.options.top.filter(|_| self.options.selection != Selection::Maximal)
    }

    fn run(&self) -> Result<()> {
        let mut min_support = self.passes.min_support;
        if self.top().is_some() {
            match self.find_top(self.guess_threshold()?)? {
                Top { last_support: Some(_), has_ties: true } => return Ok(()),
                top => min_support = top.last_support.unwrap_or(min_support),
            }
        }
        self.pass(&Cutoff::new(min_support, self.options.least_size(), self.top())).map(drop)
    }

    /// A pass above the run's threshold. Each keeps its patterns, as a limit may make it the last.
    fn pass_above(&self, threshold: u64) -> Result<Top> {
        self.pass(&Cutoff::new(threshold, self.options.least_size(), self.top()).skipping_ties())
    }

    fn pass(&self, cutoff: &Cutoff) -> Result<Top> {
        match self.options.algorithm {
            Algorithm::PSpan => match self.count(cutoff.min_support(), self.purpose())? {
                Some(counted) => {
                    self.pick(counted.frequent(cutoff.min_support())?, true, &counted.tree.alphabet, cutoff)
                }
                None => self.grow(cutoff),
            },
            Algorithm::PSpan2 => self.run_baseline(Baseline::PSpan2, cutoff),
            Algorithm::DSpan => self.run_baseline(Baseline::DSpan, cutoff),
        }
    }
}
