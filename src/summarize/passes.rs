//! Finds the uses in a batch: merges and chooses, and then does both again with some fragments broken up.

use rayon::prelude::*;

use super::blocks::BlockStructure;
use super::choose::choose;
use super::combine::{combine, total_saving};
use super::forest::Forest;
use super::options::SummarizeOptions;
use super::pairs::PassVariation;
use super::pieces::Use;
use super::replay::{Lessons, ReplayScratch};
use super::rounds::{MergedPieces, merge_all};
use super::shape::mix;
use super::typing::TypedNets;
use crate::util::per_thread::PerThread;
use crate::{Control, Error, Result};

/// A collection gets as many passes as its words of records go into this, and at least one.
const WORDS_OF_ALL_PASSES: u64 = 8_000_000;
/// Densely joined nets get fewer.
const PAIRS_OF_ALL_PASSES: u64 = 12_000_000;
const MOST_PASSES: u64 = 300;
/// The passes without a gain that end the search early. A tiny collection gets fewer.
const PATIENCE: u64 = 60;
const WORDS_PER_PATIENCE: u64 = 32;

/// Plans batch after batch, each on top of the fragments of those before.
pub(super) struct Planner {
    passes: u64,
    patience: u64,
    min_size: usize,
    wants_blocks: bool,
    lessons: Lessons,
}

impl Planner {
    /// `words` is the size of the whole collection.
    pub fn new(words: u64, options: &SummarizeOptions) -> Self {
        let passes = (WORDS_OF_ALL_PASSES / words.max(1)).clamp(1, MOST_PASSES);
        let patience = (words / WORDS_PER_PATIENCE).clamp(PATIENCE / 4, PATIENCE);
        let (min_size, wants_blocks) = (options.min_size, options.blocks);
        Self { passes, patience, min_size, wants_blocks, lessons: Lessons::new() }
    }

    /// The uses of each net. At a limit, the best so far come with the error, perhaps for the first nets only.
    pub fn plan(&mut self, nets: &TypedNets, control: &Control) -> (Vec<Vec<Use>>, Result<()>) {
        let blocks = match self.wants_blocks.then(|| BlockStructure::of_each(nets, control)).transpose() {
            Ok(blocks) => blocks,
            Err(error) => return (Vec::new(), Err(error)),
        };
        let blocks = blocks.as_deref();
        let none_kept = vec![Vec::new(); nets.graphs.len()];
        let plain = PassVariation { seed: 0, has_favourites: false };
        let MergedPieces { forests, pairs, outcome } =
            merge_all(nets, blocks, &none_kept, &self.lessons.joints, plain, control);
        if matches!(outcome, Err(Error::Cancelled)) {
            return (Vec::new(), outcome);
        }
        let wanted = forests.len().min(nets.still_wanted(control));
        let mut best = choose(&forests[..wanted], &self.lessons.stored, self.min_size);
        drop(forests);
        let passes = self.passes.min(PAIRS_OF_ALL_PASSES / pairs.max(1));
        let outcome = if wanted < nets.graphs.len() { outcome.and(control.check()) } else { outcome };
        let outcome = outcome.and_then(|()| self.improve(&mut best, passes, nets, blocks, control));
        // They serve later batches, of which there are none after a limit.
        best.iter().flatten().take_while(|_| control.check().is_ok()).for_each(|found| self.lessons.add(found));
        (best, outcome)
    }

    /// Gives the uses in one of `nets` from what the batches so far have taught. It learns nothing.
    pub fn replayer<'a>(&'a self, nets: &'a TypedNets, control: &Control) -> Result<impl Fn(usize) -> Vec<Use> + 'a> {
        let blocks = self.wants_blocks.then(|| BlockStructure::of_each(nets, control)).transpose()?;
        let scratch = PerThread::<ReplayScratch>::new();
        Ok(move |net: usize| {
            let forest = Forest::new(&nets.alphabet, &nets.graphs[net], blocks.as_ref().map(|blocks| &blocks[net]));
            scratch.with(|scratch| self.lessons.replay(forest, self.min_size, scratch))
        })
    }

    fn improve(
        &self,
        best: &mut Vec<Vec<Use>>,
        passes: u64,
        nets: &TypedNets,
        blocks: Option<&[BlockStructure<'_>]>,
        control: &Control,
    ) -> Result<()> {
        let (mut record, mut last_gain) = (0, 0);
        for pass in 1..passes {
            // The second pass only goes over what is left. Later ones break up 20 to 100% of the fragments.
            let variation = PassVariation { seed: mix(pass, 1), has_favourites: pass > 1 };
            let broken = if pass > 1 { 20 + mix(pass, 2) % 81 } else { 0 };
            let stays = |found: &&Use| mix(variation.seed, found.top().shape) % 100 >= broken;
            let kept: Vec<_> = best.par_iter().map(|uses| uses.iter().filter(stays).collect()).collect();
            let MergedPieces { forests, outcome, .. } =
                merge_all(nets, blocks, &kept, &self.lessons.joints, variation, control);
            outcome?;
            *best = combine(
                std::mem::take(best),
                choose(&forests, &self.lessons.stored, self.min_size),
                &self.lessons.stored,
            );

            let saving = total_saving(best, &self.lessons.stored);
            if saving > record {
                (record, last_gain) = (saving, pass);
            } else if pass - last_gain >= self.patience {
                break;
            }
        }
        Ok(())
    }
}
