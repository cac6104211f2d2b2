//! What all threads know while they count one tree.

use std::time::Duration;

use rayon::prelude::*;

use super::legs::BranchLegs;
use super::tree::Tree;
use crate::run::shares::Share;
use crate::run::tuning::CountingTuning;
use crate::{Control, Result};

/// However many threads there are, each gets this part of what all may keep of residuals and steps.
const LEAST_LEARNT_PART: u64 = 16;
/// New residuals never cease to come, but a small tree has few that come again. It counts as at least so many patterns.
const RESIDUAL_BYTES_A_PATTERN: usize = 12 << 10;
const FEWEST_PATTERNS: usize = 1 << 11;

/// What is to be found out.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// The supports of all patterns, and bounds on the border, for a threshold of this share of the nets.
    /// With more than `most_hard_nets` in one branch, those bounds would say too little.
    Frequent { share: f64, most_hard_nets: u64 },
    /// The supports of some patterns, each given by its branch and its number, in order.
    Given { patterns: &'a [(usize, u32)], puts_off: bool },
}

/// A tree that is ready to be walked, and what is asked of it.
pub(super) struct Plan<'a> {
    pub tree: &'a Tree,
    pub goal: Goal<'a>,
    /// For each branch that is needed.
    pub legs: Vec<Option<BranchLegs<'a>>>,
    /// The number of the tree's patterns.
    pub patterns: usize,
    /// The size of the largest pattern that a walk can meet, and so the most twins that it can take.
    pub most_twins: usize,
    /// What one thread may keep of steps, and of residuals.
    pub learnt_bytes: usize,
    pub residual_bytes: usize,
    pub tuning: CountingTuning,
    pub control: &'a Control,
}

impl<'a> Plan<'a> {
    /// Prepares the branches that `is_needed` accepts, which takes a test of minimality for each of their patterns.
    pub fn new(
        tree: &'a Tree,
        goal: Goal<'a>,
        is_needed: impl Fn(usize) -> bool + Sync,
        tuning: CountingTuning,
        control: &'a Control,
    ) -> Result<Self> {
        let has_border = matches!(goal, Goal::Frequent { .. });
        let legs_of = |(at, branch)| {
            let make = || control.task(&mut Duration::default(), || BranchLegs::new(tree, branch, has_border, control));
            is_needed(at).then(make).transpose()
        };
        let legs: Vec<_> = tree.branches.par_iter().enumerate().with_max_len(1).map(legs_of).collect::<Result<_>>()?;
        let deepest = legs.iter().flatten().map(|legs| legs.depth).max().unwrap_or(1);
        let threads = rayon::current_num_threads() as u64;
        let learnt_bytes =
            (tuning.learnt_bytes / threads.min(LEAST_LEARNT_PART)).min(control.memory_share(Share::Learnt) / threads);
        Ok(Self {
            tree,
            goal,
            legs,
            patterns: tree.len(),
            most_twins: (deepest + usize::from(has_border)).min(tree.max_size),
            learnt_bytes: learnt_bytes as usize,
            residual_bytes: (RESIDUAL_BYTES_A_PATTERN * tree.len().max(FEWEST_PATTERNS)).min(learnt_bytes as usize),
            tuning,
            control,
        })
    }

    #[inline]
    pub fn legs(&self, branch: usize) -> &BranchLegs<'a> {
        self.legs[branch].as_ref().expect("only branches that are needed are wanted")
    }

    pub fn is_asked_for(&self, branch: usize, pattern: u32) -> bool {
        match self.goal {
            Goal::Frequent { .. } => true,
            Goal::Given { patterns, .. } => patterns.binary_search(&(branch, pattern)).is_ok(),
        }
    }

    /// The threshold, as a share of the nets, if there is a border to bound.
    pub fn share(&self) -> Option<f64> {
        if let Goal::Frequent { share, .. } = self.goal { Some(share) } else { None }
    }

    pub fn puts_off(&self) -> bool {
        matches!(self.goal, Goal::Given { puts_off: true, .. })
    }
}
