//! Merges the commonest neighbouring pieces again and again, as Re-Pair does with text, but in rounds.
//!
//! A round reads the counts and merges in all nets at once. Only then does it change the counts,
//! by sums, so the order in which threads take the nets plays no part.

use foldhash::HashMap;
use rayon::prelude::*;

use super::blocks::BlockStructure;
use super::forest::{Forest, MOST_ROUNDS};
use super::pairs::{JointCounts, MergingNet, PassVariation, RoundScratch};
use super::pieces::{Piece, Use};
use super::replay::Joint;
use super::typing::TypedNets;
use crate::util::per_thread::PerThread;
use crate::{Control, Result};

/// Between full rounds, a net rests unless it has just changed or had a pair that is due now.
const FULL_ROUND_EVERY: usize = 6;
/// A task takes several nets, so that it can fetch the next one while it works.
const MOST_NETS_PER_TASK: usize = 64;
const TASKS_PER_THREAD: usize = 32;

/// What a pass of merging leaves.
pub(super) struct MergedPieces {
    /// All pieces that formed in each net.
    pub forests: Vec<Vec<Piece>>,
    /// The pairs that were looked at, as a measure of the work.
    pub pairs: u64,
    /// At a limit, the pieces are those so far.
    pub outcome: Result<()>,
}

/// Merges in each net, starting from the `kept` uses and the other transitions alone.
/// With the `blocks` of each net, pieces grow only towards blocks. `earlier` adds to the counts of joints.
pub(super) fn merge_all(
    nets: &TypedNets,
    blocks: Option<&[BlockStructure<'_>]>,
    kept: &[Vec<&Use>],
    earlier: &HashMap<u64, Joint>,
    variation: PassVariation,
    control: &Control,
) -> MergedPieces {
    let scratch = PerThread::<RoundScratch>::new();
    let start = |net: usize| {
        control.check()?;
        let forest = Forest::new(&nets.alphabet, &nets.graphs[net], blocks.map(|blocks| &blocks[net]));
        Ok(scratch.with(|scratch| MergingNet::new(forest, &kept[net], scratch)))
    };
    let mut merging: Vec<_> = match (0..kept.len()).into_par_iter().map(start).collect() {
        Ok(merging) => merging,
        Err(error) => return MergedPieces { forests: Vec::new(), pairs: 0, outcome: Err(error) },
    };
    let mut pairs = kept.iter().flatten().map(|kept| u64::from(kept.top().size)).sum();
    let mut counts = JointCounts::default();
    counts.reserve(earlier.len() + pairs as usize);
    earlier.par_iter().for_each(|(&joint, known)| counts.add(joint, known.count));
    kept.par_iter().for_each(|kept| kept.iter().flat_map(|kept| kept.joints()).for_each(|joint| counts.add(joint, 1)));

    let outcome = run_rounds(&mut merging, counts, &mut pairs, variation, &scratch, control);
    MergedPieces { forests: merging.into_par_iter().map(MergingNet::into_pieces).collect(), pairs, outcome }
}

/// Adds the pairs that it looks at to `pairs`.
fn run_rounds(
    nets: &mut [MergingNet<'_>],
    mut counts: JointCounts,
    pairs: &mut u64,
    variation: PassVariation,
    scratch: &PerThread<RoundScratch>,
    control: &Control,
) -> Result<()> {
    let mut threshold = u64::MAX;
    let mut is_full = false;
    let per_task = (nets.len() / (TASKS_PER_THREAD * rayon::current_num_threads())).clamp(1, MOST_NETS_PER_TASK);
    let combined = |a: (u64, usize), b: (u64, usize)| (a.0.max(b.0), a.1 + b.1);
    for round in 0..MOST_ROUNDS {
        let is_due = |net: &&mut MergingNet<'_>| is_full || net.has_changed || net.best > threshold;
        let step = |nets: &mut [MergingNet<'_>]| {
            scratch.with(|scratch| {
                let mut due = nets.iter_mut().filter(is_due).peekable();
                while let Some(net) = due.next() {
                    control.check()?;
                    due.peek().iter().for_each(|next| next.prefetch_pairs());
                    net.merge_due_pairs(&counts, threshold, variation, scratch);
                    due.peek().iter().for_each(|next| next.prefetch_counts(&counts));
                    net.pair_new_pieces(variation, scratch);
                }
                Ok(nets.iter().map(|net| (net.best, net.new_pairs())).fold((0, 0), combined))
            })
        };
        let (best, new) = nets.par_chunks_mut(per_task).map(step).try_reduce(|| (0, 0), |a, b| Ok(combined(a, b)))?;
        if best == 0 && is_full {
            break;
        }
        if best > 0 {
            threshold = threshold.min(best) / 5 * 3;
        }
        is_full = best == 0 || round % FULL_ROUND_EVERY == 0;
        counts.reserve(new);
        *pairs += new as u64;
        nets.par_chunks_mut(per_task).for_each(|nets| {
            let mut changed = nets.iter_mut().filter(|net| net.has_changed).peekable();
            while let Some(net) = changed.next() {
                changed.peek().iter().for_each(|next| next.prefetch_changes());
                net.update(&counts);
            }
        });
    }
    Ok(())
}
