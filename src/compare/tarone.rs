//! Tarone's rule: a pattern so rare that it could never be significant is not tested, and so is not corrected for.
//!
//! The threshold depends on the number of patterns above it, and mining far below it may never end.
//! So it is approached from above.

use super::{first_that, fisher};

/// A product that is exactly alpha must not fail by the rounding of its logarithms.
const SLACK: f64 = 1e-11;
/// Where the rule allows this many patterns at the floor, it will hardly bind, and mining starts there.
const PLENTY: f64 = 1e6;
/// Elsewhere a cheap pass scouts, at twice the threshold that allows this many.
const USUAL: f64 = 1e4;

/// The supports of all closed patterns from some support up.
pub(super) struct Spectrum {
    pub complete_to: u64,
    /// By falling support, with the number of patterns of that support or more.
    steps: Vec<(u64, u64)>,
}

impl Spectrum {
    /// `supports` must not rise.
    pub fn of(supports: impl IntoIterator<Item = u64>, complete_to: u64) -> Self {
        let mut steps = Vec::new();
        for step in supports.into_iter().zip(1..) {
            steps.pop_if(|(support, _)| *support == step.0);
            steps.push(step);
        }
        Self { complete_to, steps }
    }

    pub fn at_least(&self, support: u64) -> u64 {
        self.steps[..self.steps.partition_point(|&(step, _)| step >= support)]
            .last()
            .map_or(0, |&(_, patterns)| patterns)
    }

    /// The patterns to expect at a lower support, if their number goes on rising by the same power.
    fn extrapolated(&self, support: u64) -> f64 {
        let [known, halfway] = [1, 2].map(|factor| self.at_least(factor * self.complete_to) as f64);
        let power = if halfway > 0.0 { (known / halfway).log2() } else { 1.0 };
        known * (self.complete_to as f64 / support as f64).powf(power)
    }
}

/// What to mine next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pass {
    pub min_support: u64,
    /// Where even one pattern is too many, the greatest support is all that matters, and a single transition has it.
    pub single_transitions: bool,
}

pub(super) struct Tarone {
    pub sizes: [u64; 2],
    pub alpha: f64,
    /// The least threshold that the caller wants.
    pub floor: u64,
}

impl Tarone {
    /// What is known before any pass.
    pub fn nothing_known(&self) -> Spectrum {
        Spectrum::of([], self.floor.max(self.nets() + 1))
    }

    /// The least threshold that meets the rule, of those that `known` covers.
    pub fn threshold(&self, known: &Spectrum) -> u64 {
        let thresholds = known.complete_to..known.complete_to.max(self.nets() + 1);
        first_that(thresholds, |support| self.allows(support, known.at_least(support) as f64))
    }

    /// The pass to make, unless no lower threshold can meet the rule.
    pub fn next_pass(&self, known: &Spectrum) -> Option<Pass> {
        let above = known.complete_to;
        let patterns = known.at_least(known.complete_to) as f64;
        if above <= self.floor || !self.allows(above - 1, patterns) {
            return None;
        }
        if !self.allows(above - 1, 1.0) {
            return Some(Pass { min_support: self.floor, single_transitions: true });
        }
        let least = |expected: &dyn Fn(u64) -> f64| {
            first_that(self.floor..above - 1, |support| self.allows(support, expected(support)))
        };
        let min_support = if above <= self.nets() {
            // A step too low costs a little more. A step too high costs a whole further pass.
            least(&|support| (known.extrapolated(support) / 2.0).max(patterns).max(1.0)).max(above / 4)
        } else if self.allows(self.floor, PLENTY) {
            self.floor
        } else {
            (2 * least(&|_| USUAL)).min(self.nets())
        };
        Some(Pass { min_support, single_transitions: false })
    }

    /// Whether any pattern could be significant among the `tested` from `threshold` up.
    pub fn leaves_a_chance(&self, threshold: u64, tested: usize) -> bool {
        let [smaller, larger] = self.ordered_sizes();
        // The clearest pattern lies in all of one group and none of the other, unless the rule has put that out of reach.
        let spill = if threshold > self.floor { threshold.saturating_sub(larger).min(smaller) } else { 0 };
        self.is_significant(fisher::ln_p([smaller, larger], [spill, larger]), tested.max(1) as f64)
    }

    pub fn is_significant(&self, ln_p: f64, tested: f64) -> bool {
        ln_p + tested.ln() <= self.alpha.ln() + SLACK
    }

    /// Whether the least p of this support would be significant among so many patterns.
    fn allows(&self, support: u64, patterns: f64) -> bool {
        let sizes = self.ordered_sizes();
        self.is_significant(fisher::ln_chance(sizes, [support.min(sizes[0]), 0]), patterns)
    }

    fn ordered_sizes(&self) -> [u64; 2] {
        let [first, second] = self.sizes;
        [first.min(second), first.max(second)]
    }

    fn nets(&self) -> u64 {
        self.sizes.iter().sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The thresholds that are mined, where `patterns` gives the number of patterns from each support up.
    fn descent(tarone: &Tarone, patterns: impl Fn(u64) -> u64) -> (Vec<u64>, u64) {
        let mut known = tarone.nothing_known();
        let mut passes = Vec::new();
        while let Some(Pass { min_support, .. }) = tarone.next_pass(&known) {
            let steps = (min_support..=tarone.nets()).rev().map(|support| (support, patterns(support)));
            known = Spectrum { complete_to: min_support, steps: steps.collect() };
            passes.push(min_support);
        }
        (passes, tarone.threshold(&known))
    }

    #[test]
    fn a_large_collection_is_mined_once() {
        let tarone = Tarone { sizes: [3000, 7000], alpha: 0.05, floor: 100 };
        assert_eq!(descent(&tarone, |support| 100_000_000 / support), (vec![100], 100));
    }

    #[test]
    fn one_scout_leads_to_the_threshold_or_just_below_it() {
        let tarone = Tarone { sizes: [600, 800], alpha: 0.05, floor: 1 };
        for (scale, power) in [(1e3, 1), (1e5, 1), (1e6, 2), (1e9, 3), (1e12, 5)] {
            let (passes, threshold) = descent(&tarone, |support| (scale / (support as f64).powi(power)) as u64);
            assert!(passes.len() == 2 && passes[1] + 1 >= threshold, "{passes:?} for {threshold}");
        }
    }

    #[test]
    fn a_least_p_of_exactly_alpha_meets_the_rule() {
        let tarone = Tarone { sizes: [3, 3], alpha: 0.05, floor: 1 };
        assert_eq!(descent(&tarone, |_| 1).1, 3);
    }
}
