//! Drawing a few nets that stand for many. A sample only ever predicts: a bad one costs time, and never a result.

use super::scope::Scope;
use crate::util::hash::pair;

/// Cuts the nets, in their order, into as many even strata as are to be drawn, and draws one from each.
/// So a sorted collection is covered from end to end, and a group of merged nets is drawn as often as it weighs.
pub(crate) struct Sampler {
    nets: u64,
    size: u64,
    seed: u64,
    passed: u64,
    drawn: u64,
    next: u64,
}

impl Sampler {
    /// Draws `size` of `nets`, or all if they are fewer.
    pub fn new(nets: u64, size: u64, seed: u64) -> Self {
        let mut sampler = Self { nets, size: size.min(nets), seed, passed: 0, drawn: 0, next: 0 };
        sampler.next = sampler.pick(0);
        sampler
    }

    fn pick(&self, stratum: u64) -> u64 {
        if stratum >= self.size {
            return u64::MAX;
        }
        let start = |stratum: u64| (u128::from(stratum) * u128::from(self.nets) / u128::from(self.size)) as u64;
        start(stratum) + pair(stratum, self.seed) % (start(stratum + 1) - start(stratum))
    }

    /// Passes the next `nets`, and gives the positions among them of those that are drawn.
    #[inline]
    pub fn draw(&mut self, nets: u64) -> impl Iterator<Item = u64> {
        let first = self.passed;
        self.passed += nets;
        std::iter::from_fn(move || {
            let position = (self.next < self.passed).then(|| self.next - first)?;
            self.drawn += 1;
            self.next = self.pick(self.drawn);
            Some(position)
        })
    }

    /// Passes a group of `nets`, and says how often it is drawn.
    #[inline]
    pub fn draws_among(&mut self, nets: u64) -> u64 {
        if self.size == self.nets { nets } else { self.draw(nets).count() as u64 }
    }

    /// The support in the sample that something of `support` falls short of only by so many standard `deviations`.
    pub fn threshold(&self, support: u64, deviations: f64) -> u64 {
        if self.size == self.nets {
            return support;
        }
        let share = self.size as f64 / self.nets as f64;
        let expected = support as f64 * share;
        let variance = expected * (1.0 - share) * (1.0 - support as f64 / self.nets as f64).max(0.1);
        ((expected - deviations * variance.sqrt()) as u64).max(2)
    }
}

/// About `size` of the nets. Of very many shards, only some are read.
pub(crate) fn sample_nets<'a>(scope: &Scope<'a>, size: u64) -> Scope<'a> {
    const FEWEST_SHARDS: u64 = 256;
    let nets = scope.len();
    let shards = scope.slices.len() as u64;
    let strata = FEWEST_SHARDS.max(size.saturating_mul(4 * shards) / nets.max(1));
    if shards <= strata {
        let mut sampler = Sampler::new(nets, size, size);
        return scope.picked(|slice| sampler.draw(slice.len() as u64).collect());
    }
    let mut sampler = Sampler::new(nets, strata, size);
    scope.picked(|slice| {
        let quota = sampler.draws_among(slice.len() as u64) * size.div_ceil(strata);
        Sampler::new(slice.len() as u64, quota, slice.first_net).draw(slice.len() as u64).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heavy_group_is_drawn_as_often_as_it_weighs_wherever_it_stands() {
        for position in [0, 450, 900] {
            let mut sampler = Sampler::new(1500, 30, 7);
            let draws: Vec<_> = (0..=900).map(|at| sampler.draws_among(if at == position { 600 } else { 1 })).collect();
            assert_eq!((draws.iter().sum::<u64>(), draws[position]), (30, 12));
        }
    }
}
