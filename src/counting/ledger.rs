//! The one place where counts become supports, whether threads, a state or a cluster have made them.

use foldhash::HashSet;

use super::counts::{BranchCounts, Counts, Misses};
use super::tree::Tree;
use crate::filter::Cover;
use crate::{Control, Error, Result};

/// A sum of counts, which answers only once it has each of its nets exactly once in the branches that are asked for.
pub(crate) struct Ledger {
    expected: Cover,
    sum: Counts,
}

impl Ledger {
    pub fn new(expected: Cover) -> Self {
        Self { expected, sum: Counts::default() }
    }

    pub fn add(&mut self, counts: Counts) {
        self.sum = std::mem::take(&mut self.sum).sum(counts);
    }

    /// Drops the branches that `tree` does not have, and says for each of its digests whether it has yet to be counted.
    pub fn turn_to(&mut self, tree: &Tree) -> Vec<bool> {
        let digests: HashSet<_> = tree.digests().iter().collect();
        self.sum.retain(|digest| digests.contains(&digest));
        tree.digests().iter().map(|&digest| !self.sum.has(digest)).collect()
    }

    /// See [`Counts::hard_nets`].
    pub fn hard_nets(&self) -> u64 {
        self.sum.hard_nets()
    }

    /// Of the patterns of one branch, in order.
    pub fn supports(&self, tree: &Tree, branch: usize) -> Result<Vec<u64>> {
        let patterns = tree.branches[branch].len() as usize;
        match self.whole(tree, branch)? {
            None => Ok(vec![0; patterns]),
            Some(counts) if counts.supports.len() == patterns => Ok(counts.supports.clone()),
            Some(_) => Err(Error::Internal("the counts of a branch do not fit its patterns".into())),
        }
    }

    /// If there are none, the tree holds every pattern of `min_support` or more.
    pub fn misses(&self, tree: &Tree, min_support: u64, control: &Control) -> Result<Misses> {
        for at in 0..tree.digests().len() {
            if self.whole(tree, at)?.is_some_and(|counts| counts.border.floor >= min_support) {
                return Err(Error::Internal("a pattern that no chunk has named may be frequent".into()));
            }
        }
        self.sum.misses(tree, min_support, control)
    }

    /// The counts under one of the tree's digests. None only if there are no nets.
    fn whole(&self, tree: &Tree, at: usize) -> Result<Option<&BranchCounts>> {
        let counts = self.sum.branches.get(&tree.digests()[at]);
        let cover = counts.map_or(Cover::default(), |counts| counts.cover);
        cover.confirm(self.expected, "the count of a branch")?;
        Ok(counts)
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::code::{Alphabet, NodeType};

    const SHARD: u64 = 77;

    fn tree() -> Tree {
        Tree::new(Alphabet::new(vec![NodeType::new("a".into(), Vec::new())]), Vec::new(), usize::MAX)
    }

    /// Counts in which each net holds the tree's one pattern.
    fn counts(nets: Range<usize>) -> Counts {
        let cover = Cover::of(SHARD, nets.clone());
        let of_branch = BranchCounts { cover, supports: vec![nets.len() as u64], ..BranchCounts::default() };
        let of_types = BranchCounts { cover, ..BranchCounts::default() };
        Counts { branches: tree().digests.into_iter().zip([of_branch, of_types]).collect(), ..Counts::default() }
    }

    fn ledger(chunks: impl IntoIterator<Item = Counts>) -> Ledger {
        let mut ledger = Ledger::new(Cover::of(SHARD, 0..10));
        chunks.into_iter().for_each(|counts| ledger.add(counts));
        ledger
    }

    fn is_refused(ledger: &Ledger) -> bool {
        matches!(ledger.misses(&tree(), 5, &Control::default()), Err(Error::Internal(_)))
    }

    #[test]
    fn chunks_add_up_in_any_order() {
        let ledger = ledger([7..10, 0..3, 3..7].map(counts));
        assert_eq!(ledger.supports(&tree(), 0).unwrap(), [10]);
        assert!(!is_refused(&ledger));
    }

    #[test]
    fn a_chunk_that_is_missing_or_twice_or_both_is_no_result() {
        for chunks in [vec![], vec![0..5, 6..10], vec![0..5, 5..10, 5..10], vec![0..5, 0..5]] {
            let ledger = ledger(chunks.into_iter().map(counts));
            assert!(matches!(ledger.supports(&tree(), 0), Err(Error::Internal(_))));
            assert!(is_refused(&ledger));
        }
    }

    #[test]
    fn nets_that_went_must_be_subtracted_each_once() {
        let without = |gone: &[Range<usize>]| {
            let mut sum = counts(0..13);
            gone.iter().for_each(|nets| sum.subtract(&counts(nets.clone())));
            ledger([sum])
        };
        assert_eq!(without(&[10..12, 12..13]).supports(&tree(), 0).unwrap(), [10]);
        for gone in [[10..11, 11..12], [10..12, 11..12], [0..1, 11..13]] {
            assert!(is_refused(&without(&gone)));
        }
    }

    #[test]
    fn a_border_that_is_absent_unspelt_or_unbounded_is_no_result() {
        let types = tree().digests[1];
        let faults: [&dyn Fn(&mut Counts); 3] = [
            &|counts| _ = counts.branches.remove(&types),
            &|counts| _ = counts.branches.get_mut(&types).unwrap().border.named.insert([1].into(), 5),
            &|counts| counts.branches.get_mut(&types).unwrap().border.floor = 5,
        ];
        for fault in faults {
            let mut counts = counts(0..10);
            fault(&mut counts);
            assert!(is_refused(&ledger([counts])));
        }
    }
}
