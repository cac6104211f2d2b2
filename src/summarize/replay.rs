//! Covers a net with what other nets have taught, as a tokenizer replays its merges of byte pairs.
//!
//! Nothing is counted, so each net is done in one go, while it is in the cache.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use foldhash::{HashMap, HashSet};

use super::forest::{Forest, ForestScratch, MOST_ROUNDS, Neighbours};
use super::pieces::{Piece, Use};

/// Few enough to stay in a core's cache.
const PAIR_BITS: usize = 1 << 21;
const ANY_SHAPE: u64 = 0;

/// What the uses of the batches so far were made of.
pub(super) struct Lessons {
    /// The shapes of the fragments.
    pub stored: HashSet<u64>,
    /// The joints within their uses.
    pub joints: HashMap<u64, Joint>,
    /// A bit for the two shapes of each joint, which rules out most pairs before their joint is worked out.
    /// Each of the two also has a bit with [`ANY_SHAPE`].
    pairs: FixedBitSet,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Joint {
    pub count: u32,
    /// Of the piece that it makes. Should hashes of two shapes have the same joint, it is the greater.
    shape: u64,
}

fn pair_bit(one: u64, other: u64) -> usize {
    one.wrapping_add(other) as usize % PAIR_BITS
}

#[derive(Default)]
pub(super) struct ReplayScratch {
    forest: ForestScratch,
    paired: Vec<Neighbours>,
    /// Those whose joint is known.
    known: Vec<(Joint, Neighbours)>,
}

impl Lessons {
    pub fn new() -> Self {
        Self { stored: HashSet::default(), joints: HashMap::default(), pairs: FixedBitSet::with_capacity(PAIR_BITS) }
    }

    pub fn add(&mut self, found: &Use) {
        self.stored.insert(found.top().shape);
        for piece in found.pieces().iter().filter(|piece| !piece.is_single()) {
            let joint = self.joints.entry(piece.joint).or_default();
            joint.count += 1;
            joint.shape = joint.shape.max(piece.shape);
            let [one, other] = piece.parts.map(|part| found.pieces()[part as usize].shape);
            self.pairs.extend([pair_bit(one, other), pair_bit(one, ANY_SHAPE), pair_bit(other, ANY_SHAPE)]);
        }
    }

    /// Merges by the known joints, the commonest first, and takes the largest pieces.
    ///
    /// A piece that was only a step towards a fragment is taken too: among many more nets, it is likely to pay.
    pub fn replay(&self, mut forest: Forest<'_>, min_size: usize, scratch: &mut ReplayScratch) -> Vec<Use> {
        let ReplayScratch { forest: scratch, paired, known } = scratch;
        let may_merge = |one, other| self.pairs.contains(pair_bit(one, other));
        known.clear();
        for _ in 0..MOST_ROUNDS {
            known.retain(|(_, neighbours)| forest.can_merge(neighbours.parts));
            // The look-ups come after all pairing, so that their misses in the cache overlap.
            forest.pair_new_pieces(scratch, may_merge, |neighbours| paired.push(neighbours));
            known.extend(paired.drain(..).filter_map(|pair| Some((*self.joints.get(&pair.joint)?, pair))));
            known.sort_unstable_by_key(|(known, pair)| (Reverse(known.count), pair.joint, pair.parts));
            let Some(&(best, _)) = known.first() else { break };
            for &(joint, neighbours) in known.iter().take_while(|(joint, _)| joint.count > best.count / 2) {
                if !forest.can_merge(neighbours.parts) {
                    continue;
                }
                if may_merge(joint.shape, ANY_SHAPE) {
                    forest.merge(neighbours, scratch);
                } else {
                    forest.merge_for_good(neighbours, joint.shape, scratch);
                }
            }
        }
        largest_uses(&forest.into_pieces(), min_size)
    }
}

fn largest_uses(pieces: &[Piece], min_size: usize) -> Vec<Use> {
    let mut is_covered = vec![false; pieces.len()];
    let mut uses = Vec::new();
    for (at, piece) in pieces.iter().enumerate().rev().take_while(|(_, piece)| !piece.is_single()) {
        if !is_covered[at] && piece.is_usable && piece.size as usize >= min_size {
            is_covered[at] = true;
            uses.push(Use::of(pieces, at as u32));
        }
        piece.parts.into_iter().for_each(|part| is_covered[part as usize] = is_covered[at]);
    }
    uses
}
