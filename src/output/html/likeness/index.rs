//! Finds the nets that have most traits in common with a given one.

use std::cmp::Ordering;
use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::util::push_if;

/// The nets whose likeness to a given one is worked out in full.
const CANDIDATES: usize = 10;

/// Nets go by their position in the list of traits.
pub(super) struct TraitIndex {
    traits: Vec<Vec<u64>>,
    /// The nets of one trait after those of another.
    holders: Vec<u32>,
    ranges: HashMap<u64, Range<usize>>,
}

impl TraitIndex {
    pub fn of(traits: Vec<Vec<u64>>) -> Self {
        let held = traits.iter().zip(0..).flat_map(|(traits, net)| traits.iter().map(move |&one| (one, net)));
        let mut held: Vec<(u64, u32)> = held.collect();
        held.par_sort_unstable();
        let mut ranges = HashMap::default();
        for (at, &(one, _)) in held.iter().enumerate() {
            ranges.entry(one).or_insert(at..at).end += 1;
        }
        Self { traits, holders: held.into_iter().map(|(_, net)| net).collect(), ranges }
    }

    pub fn len(&self) -> usize {
        self.traits.len()
    }

    /// Some nets with their likeness. They are the most alike if `steps` suffice to visit each holder of each of the
    /// `traits`, and otherwise those that share most of the rarest. `counts` has a zero for each net, and keeps it.
    pub fn most_alike(&self, traits: &[u64], steps: usize, counts: &mut [u32]) -> Vec<(usize, f64)> {
        let mut ranges: Vec<_> = traits.iter().filter_map(|one| self.ranges.get(one)).collect();
        ranges.sort_unstable_by_key(|range| (range.len(), range.start));
        let mut met = Vec::new();
        let mut steps_left = steps;
        for range in ranges {
            let holders = &self.holders[range.clone()][..range.len().min(steps_left)];
            steps_left -= holders.len();
            for &net in holders {
                push_if(&mut met, net, counts[net as usize] == 0);
                counts[net as usize] += 1;
            }
        }
        let likeness = |net: usize, common: usize| 2.0 * common as f64 / (traits.len() + self.traits[net].len()) as f64;
        let estimate =
            |net: u32| (net as usize, likeness(net as usize, std::mem::take(&mut counts[net as usize]) as usize));
        let mut met: Vec<_> = met.into_iter().map(estimate).collect();
        if met.len() > CANDIDATES {
            met.select_nth_unstable_by(CANDIDATES, most_alike_first);
            met.truncate(CANDIDATES);
        }
        met.iter_mut().for_each(|(net, share)| *share = likeness(*net, common(traits, &self.traits[*net])));
        met
    }
}

pub(super) fn most_alike_first(first: &(usize, f64), second: &(usize, f64)) -> Ordering {
    second.1.total_cmp(&first.1).then(first.0.cmp(&second.0))
}

/// Of two sorted sets.
fn common(first: &[u64], second: &[u64]) -> usize {
    let (mut in_first, mut in_second, mut common) = (0, 0, 0);
    while let (Some(one), Some(other)) = (first.get(in_first), second.get(in_second)) {
        common += usize::from(one == other);
        in_first += usize::from(one <= other);
        in_second += usize::from(other <= one);
    }
    common
}
