//! Finding the threshold that the top patterns reach.

use super::{Engine, Top};
use crate::Result;
use crate::filter::{self, Sampler};
use crate::mine::options::{Algorithm, Options};
use crate::mine::results::Passes;
use crate::run::descent::{Descent, descend};

impl Engine<'_> {
    /// Finds the support of the last of the top patterns, unless that is the run's threshold or less.
    ///
    /// Starting there would filter nothing, so the threshold halves until enough patterns are above it.
    pub(super) fn find_top(&self, first: u64) -> Result<Top> {
        let mut top = Top::default();
        descend(self.passes.min_support + 1..=self.scope.len(), first, |threshold| {
            top = self.pass_above(threshold)?;
            Ok(if top.last_support.is_some() { Descent::Ends } else { Descent::GoesOnTo(threshold / 2) })
        })?;
        Ok(top)
    }

    /// Where to begin the descent. In a large collection each pass is dear, and a sample makes most of them.
    pub(super) fn guess_threshold(&self) -> Result<u64> {
        let nets = self.scope.len();
        let tuning = &self.control.tuning().counting;
        // A baseline cannot raise its threshold while it runs, so it begins where it has least to do.
        if self.options.algorithm != Algorithm::PSpan {
            return Ok(nets);
        }
        if nets < tuning.fewest_nets.max(1) {
            return Ok(nets / 2);
        }
        let sample = &filter::sample_nets(self.scope, nets.div_ceil(16).min(1 << 14));
        let floor = (self.passes.min_support.saturating_mul(sample.len()) / nets).max(tuning.hits[0] / 4).max(1);
        let passes = &Passes::new(floor, None);
        let options = &Options { second_group: None, ..self.options.clone() };
        let engine = Engine { scope: sample, options, passes, state: None, workers: None, ..*self };
        let support = engine.find_top(sample.len() / 2)?.last_support.unwrap_or(floor);
        let sampler = Sampler::new(nets, sample.len(), 0);
        Ok(sampler.threshold(support * nets / sample.len(), tuning.deviations) * nets / sample.len())
    }
}
