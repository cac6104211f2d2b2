//! The best mixture of two choices, which saves no less than either.
//!
//! Overlapping uses form a region, which takes all its uses from one choice. A shape that only one choice
//! stores costs nothing unless some region takes it. That makes the best mixture a closure problem.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::closure::ClosureProblem;
use super::fragment::saving;
use super::pieces::Use;

/// `old` and `new` hold the uses of each net. Where they save the same, `new` wins.
pub(super) fn combine(mut old: Vec<Vec<Use>>, new: Vec<Vec<Use>>, stored: &HashSet<u64>) -> Vec<Vec<Use>> {
    let [in_old, in_new] = [&old, &new].map(|choice| count_shapes(choice));
    let regions: Vec<_> = old.par_iter().zip(&new).map(|(old, new)| regions(old, new)).collect();

    // The set holds the regions that stay as they are, the old shapes that stay, and the new ones that are not taken.
    let mut problem = ClosureProblem::default();
    let mut shapes = HashMap::default();
    let mut items = Vec::with_capacity(old.len());
    for ((old, new), regions) in old.iter().zip(&new).zip(regions) {
        let mut own = Vec::with_capacity(regions.len());
        for (at, (found, first)) in old.iter().chain(new).zip(regions).enumerate() {
            let region = if first == at { problem.add(0) } else { own[first] };
            own.push(region);
            let (is_old, shape, size) = (at < old.len(), found.top().shape, i64::from(found.top().size));
            problem.add_weight(region, if is_old { size - 1 } else { 1 - size });
            if !stored.contains(&shape) && !if is_old { &in_new } else { &in_old }.contains_key(&shape) {
                let shape = *shapes.entry(shape).or_insert_with(|| problem.add(if is_old { -size } else { size }));
                if is_old { problem.require(region, shape) } else { problem.require(shape, region) }
            }
        }
        items.push(own);
    }

    let stays = problem.solve();
    old.par_iter_mut().zip(new).zip(items).for_each(|((old, mut new), items)| {
        let mut stay = items.into_iter().map(|region| stays[region]);
        old.retain(|_| stay.next() == Some(true));
        new.retain(|_| stay.next() == Some(false));
        old.append(&mut new);
    });
    let counts = count_shapes(&old);
    let pays = |shape, size| stored.contains(&shape) || saving(counts[&shape], size as usize) > 0;
    old.par_iter_mut().for_each(|uses| uses.retain(|found| pays(found.top().shape, found.top().size)));
    old
}

/// What the uses gain, less what their shapes cost.
pub(super) fn total_saving(choice: &[Vec<Use>], stored: &HashSet<u64>) -> i64 {
    let mut paid = HashSet::default();
    let gain = |found: &Use| {
        let (shape, size) = (found.top().shape, i64::from(found.top().size));
        if !stored.contains(&shape) && paid.insert(shape) { -1 } else { size - 1 }
    };
    choice.iter().flatten().map(gain).sum()
}

fn count_shapes(choice: &[Vec<Use>]) -> HashMap<u64, u64> {
    let mut counts = HashMap::default();
    choice.iter().flatten().for_each(|found| *counts.entry(found.top().shape).or_default() += 1);
    counts
}

/// For each of the old and then the new uses of a net, the first use of its region.
fn regions(old: &[Use], new: &[Use]) -> Vec<usize> {
    fn first(earlier: &mut [usize], mut at: usize) -> usize {
        while earlier[at] != at {
            earlier[at] = earlier[earlier[at]];
            at = earlier[at];
        }
        at
    }
    let mut earlier: Vec<_> = (0..old.len() + new.len()).collect();
    let mut use_at = Vec::new();
    for (at, found) in old.iter().chain(new).enumerate() {
        for member in found.members() {
            use_at.resize(use_at.len().max(member.index() + 1), None);
            if let Some(other) = use_at[member.index()].replace(at) {
                let (one, other) = (first(&mut earlier, at), first(&mut earlier, other));
                earlier[one.max(other)] = one.min(other);
            }
        }
    }
    (0..earlier.len()).map(|at| first(&mut earlier, at)).collect()
}
