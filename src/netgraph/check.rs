//! Tells a well-formed record from any other.
//!
//! Every stored net passes through here once, so the loops work on whole vectors of words and
//! none branches on a word's value.

use super::{NetGraph, Word};

const LANES: usize = 16;

/// The lengths of the tables that a record refers to.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub labels: usize,
    pub colours: usize,
    pub roles: usize,
}

impl<W: Word> NetGraph<'_, W> {
    /// Whether every position is in range, the degrees add up, and each transition's places rise.
    #[inline]
    pub fn is_well_formed(self, bounds: Bounds) -> bool {
        (self.places.len() == self.roles.len())
            & all_below(self.colours, bounds.colours)
            & all_below(self.labels, bounds.labels)
            & all_below(self.places, self.colours.len())
            & all_below(self.roles, bounds.roles)
            & self.places_rise_by_transition()
    }

    /// Holds if the places fall only where a transition begins, which two counts can tell.
    #[inline]
    fn places_rise_by_transition(self) -> bool {
        let afters = self.places.get(1..).unwrap_or_default();
        let befores = &self.places[..afters.len()];
        let (mut end, mut falls_at_ends) = (0u64, 0);
        for &degree in self.degrees {
            end += u64::from(degree.into());
            let last = (end as usize).wrapping_sub(1);
            if last < afters.len() {
                falls_at_ends += usize::from((befores[last] >= afters[last]) & (degree.index() > 0));
            }
        }
        (end == self.places.len() as u64) & (falls_at_ends == falls(befores, afters))
    }
}

#[inline]
fn all_below<W: Word>(words: &[W], bound: usize) -> bool {
    let Some(&last) = words.last_chunk::<LANES>() else {
        return words.iter().fold(true, |below, word| below & (word.index() < bound));
    };
    // The last chunk overlaps the one before it, which spares a scalar tail.
    let mut peaks = last;
    for chunk in words.as_chunks::<LANES>().0 {
        for (peak, &word) in peaks.iter_mut().zip(chunk) {
            *peak = word.max(*peak);
        }
    }
    peaks.iter().fold(W::zeroed(), |peak, &word| peak.max(word)).index() < bound
}

/// The number of positions at which `afters` is no greater than `befores`.
#[inline]
fn falls<W: Word>(befores: &[W], afters: &[W]) -> usize {
    // Counting in bytes keeps the vectors full, and a block is too short to overflow one.
    const BLOCK: usize = 15 * LANES;
    let count = |(befores, afters): (&[W], &[W])| {
        befores.iter().zip(afters).fold(0u8, |falls, (before, after)| falls + u8::from(before >= after))
    };
    befores.chunks(BLOCK).zip(afters.chunks(BLOCK)).map(|block| usize::from(count(block))).sum()
}

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_set, vec};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const BOUND: u8 = 20;

    fn by_definition(graph: NetGraph<'_, u8>) -> bool {
        let NetGraph { colours, labels, degrees, places, roles } = graph;
        [colours, labels, places, roles].iter().all(|words| words.iter().all(|&word| word < BOUND))
            && degrees.iter().map(|degree| degree.index()).sum::<usize>() == places.len()
            && graph.taggings().all(|(places, _)| places.is_sorted_by(|a, b| a < b))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn the_quick_check_agrees_with_the_definition(taggings in vec(btree_set(0..BOUND, 0..7), 0..30)) {
            let places: Vec<u8> = taggings.iter().flatten().copied().collect();
            let degrees = taggings.iter().map(|places| places.len() as u8).collect();
            let sound = [vec![0; BOUND.into()], vec![1; taggings.len()], degrees, places.clone(), places].concat();
            let bounds = Bounds { labels: BOUND.into(), colours: BOUND.into(), roles: BOUND.into() };
            for position in 0..sound.len() {
                for word in [sound[position], 0, 3, BOUND - 1, BOUND, u8::MAX] {
                    let mut record = sound.clone();
                    record[position] = word;
                    let graph = NetGraph::new(&record, BOUND.into(), taggings.len());
                    prop_assert_eq!(graph.is_well_formed(bounds), by_definition(graph));
                }
            }
        }
    }
}
