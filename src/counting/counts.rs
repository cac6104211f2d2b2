//! What some nets hold of a tree and of its border, in a form that adds up and subtracts.

use foldhash::HashMap;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::tree::{Digest, Tree};
use crate::code::{Code, NodeType};
use crate::filter::Cover;
use crate::util::per_thread::PerThread;
use crate::{Control, Error, Result};

/// Upper bounds on the supports in a border. Most are far too low to matter, and go unnamed.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Border {
    /// The bound on all that is not named.
    pub floor: u64,
    /// By how much the bound on each of the others exceeds it.
    pub named: HashMap<Box<[u8]>, u64>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct BranchCounts {
    /// The nets that were counted.
    pub cover: Cover,
    /// Those of them that went to the matcher. Their border was not seen, so each is part of its floor.
    pub hard_nets: u64,
    /// Of its patterns, in order.
    pub supports: Vec<u64>,
    /// A pattern goes by its prefix and its last unit, and a type by its hash.
    pub border: Border,
}

/// The counts of some or all branches, and of the border of types. Only a [`Ledger`](super::Ledger) reads supports.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub(super) branches: HashMap<Digest, BranchCounts>,
    /// The types that are named in the border.
    pub(super) spellings: HashMap<Box<[u8]>, NodeType>,
}

/// What lies outside a tree, and may be frequent.
#[derive(Default)]
pub(crate) struct Misses {
    pub(super) types: Vec<NodeType>,
    pub(super) codes: Vec<Code>,
}

impl Misses {
    pub fn is_empty(&self) -> bool {
        self.types.is_empty() && self.codes.is_empty()
    }
}

impl Counts {
    /// Adds the counts of other nets, or of other branches in the same nets.
    pub fn add(&mut self, other: Self) {
        for (digest, theirs) in other.branches {
            let ours = self.branches.entry(digest).or_default();
            debug_assert!(ours.supports.is_empty() || ours.supports.len() == theirs.supports.len());
            ours.cover += theirs.cover;
            ours.hard_nets += theirs.hard_nets;
            ours.supports.resize(theirs.supports.len(), 0);
            ours.supports.iter_mut().zip(theirs.supports).for_each(|(ours, theirs)| *ours += theirs);
            ours.border.floor += theirs.border.floor;
            for (key, excess) in theirs.border.named {
                *ours.border.named.entry(key).or_default() += excess;
            }
        }
        self.spellings.extend(other.spellings);
    }

    /// Takes out the counts of some of its nets, in the branches that `gone` has. A bound on the border stays a bound.
    pub fn subtract(&mut self, gone: &Self) {
        for (digest, theirs) in &gone.branches {
            let Some(ours) = self.branches.get_mut(digest) else { continue };
            ours.cover -= theirs.cover;
            ours.supports.iter_mut().zip(&theirs.supports).for_each(|(ours, theirs)| *ours -= theirs);
        }
    }

    /// Notes that the nets `from` are now stored as `to`.
    pub fn relocate(&mut self, from: Cover, to: Cover) {
        for branch in self.branches.values_mut() {
            branch.cover -= from;
            branch.cover += to;
        }
    }

    pub fn sum(mut self, other: Self) -> Self {
        if self.branches.is_empty() {
            return other;
        }
        self.add(other);
        self
    }

    pub fn total(sums: PerThread<Self>) -> Self {
        sums.into_values().into_par_iter().reduce(Self::default, Self::sum)
    }

    pub fn has(&self, digest: Digest) -> bool {
        self.branches.contains_key(&digest)
    }

    /// Drops all other branches.
    pub fn retain(&mut self, keeps: impl Fn(Digest) -> bool) {
        self.branches.retain(|&digest, _| keeps(digest));
        let is_named = |hash: &[u8]| self.branches.values().any(|counts| counts.border.named.contains_key(hash));
        self.spellings.retain(|hash, _| is_named(hash));
    }

    /// Those of the branch that has most.
    pub fn hard_nets(&self) -> u64 {
        self.branches.values().map(|counts| counts.hard_nets).max().unwrap_or(0)
    }

    /// What is named in the border with a bound of `min_support` or more, and has no subpattern outside its branch.
    /// More nets can only add to it.
    pub fn misses(&self, tree: &Tree, min_support: u64, control: &Control) -> Result<Misses> {
        let mut misses = Misses::default();
        let mut last = Code::default();
        for (at, digest) in tree.digests.iter().enumerate() {
            let Some(BranchCounts { border, .. }) = self.branches.get(digest) else { continue };
            for (key, _) in border.named.iter().filter(|&(_, excess)| border.floor + excess >= min_support) {
                let Some(branch) = tree.branches.get(at) else {
                    let unspelt = || Error::Internal("a type that may be frequent has no spelling".into());
                    misses.types.push(self.spellings.get(key).ok_or_else(unspelt)?.clone());
                    continue;
                };
                let mut code = branch.code(tree.unpack_unit(&mut &**key, &mut last));
                code.push(last.unit(0));
                if branch.has_all_within(&code, control)? {
                    misses.codes.push(code);
                }
            }
        }
        misses.types.sort_unstable();
        Ok(misses)
    }
}
