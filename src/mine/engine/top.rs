//! Finding the threshold that the top patterns reach.

use super::{Engine, Scouted};
use crate::Result;
use crate::growth::{self, Sampler};
use crate::mine::options::Options;
use crate::mine::results::Passes;

impl Engine<'_> {
    /// Finds the support of the last of the top patterns, unless that is the run's threshold or less.
    ///
    /// Starting there would filter nothing, so the threshold halves until enough patterns are above it.
    pub(super) fn descend(&self, mut threshold: u64) -> Result<Scouted> {
        let floor = self.passes.min_support;
        while floor < self.scope.len() {
            let scouted = self.scout(threshold.max(floor + 1))?;
            if scouted.last_support.is_some() || threshold <= floor + 1 {
                return Ok(scouted);
            }
            threshold /= 2;
        }
        Ok(Scouted::default())
    }

    /// Where to begin the descent. In a large collection each pass is dear, and a sample makes most of them.
    pub(super) fn guess_threshold(&self) -> Result<u64> {
        let (nets, tuning) = (self.scope.len(), &self.control.tuning().counting);
        if nets < tuning.fewest_nets.max(1) {
            return Ok(nets / 2);
        }
        let sample = &growth::sample_nets(self.scope, nets.div_ceil(16).min(1 << 14));
        let floor = (self.passes.min_support.saturating_mul(sample.len()) / nets).max(tuning.hits[0] / 4).max(1);
        let (passes, options) = (&Passes::new(floor, None), &Options { second_group: None, ..self.options.clone() });
        let engine = Engine { scope: sample, options, passes, state: None, workers: None, ..*self };
        let support = engine.descend(sample.len() / 2)?.last_support.unwrap_or(floor);
        let sampler = Sampler::new(nets, sample.len(), 0);
        Ok(sampler.threshold(support * nets / sample.len(), tuning.deviations) * nets / sample.len())
    }
}
