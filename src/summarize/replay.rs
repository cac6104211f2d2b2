//! Covers a net with what other nets have taught, as a tokenizer replays its merges of byte pairs.
//!
//! Nothing is counted, so each net is done in one go, while it is in the cache.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use foldhash::{HashMap, HashSet};

use super::forest::{Forest, ForestScratch, Neighbours};
use super::pieces::{Piece, Use};
use super::rounds::MOST_ROUNDS;

/// Few enough to stay in a core's cache.
const PAIR_BITS: usize = 1 << 21;

/// What the uses of the batches so far were made of.
pub(super) struct Lessons {
    /// The shapes of the fragments.
    pub stored: HashSet<u64>,
    /// How often each joint lies within their uses.
    pub joints: HashMap<u64, u32>,
    /// A bit for the two shapes of each joint. It rules out most pairs before their joint is worked out.
    pairs: FixedBitSet,
}

fn pair_bit(one: u64, other: u64) -> usize {
    one.wrapping_add(other) as usize % PAIR_BITS
}

#[derive(Default)]
pub(super) struct ReplayScratch {
    forest: ForestScratch,
    paired: Vec<Neighbours>,
    /// Those whose joint is known, each with its count.
    known: Vec<(u32, Neighbours)>,
}

impl Lessons {
    pub fn new() -> Self {
        Self { stored: HashSet::default(), joints: HashMap::default(), pairs: FixedBitSet::with_capacity(PAIR_BITS) }
    }

    pub fn add(&mut self, found: &Use) {
        self.stored.insert(found.top().shape);
        for piece in found.pieces().iter().filter(|piece| !piece.is_single()) {
            *self.joints.entry(piece.joint).or_default() += 1;
            let [one, other] = piece.parts.map(|part| found.pieces()[part as usize].shape);
            self.pairs.insert(pair_bit(one, other));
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
            known.sort_unstable_by_key(|&(count, Neighbours { joint, parts })| (Reverse(count), joint, parts));
            let Some(&(best, _)) = known.first() else { break };
            for &(_, neighbours) in known.iter().take_while(|&&(count, _)| count > best / 2) {
                if forest.can_merge(neighbours.parts) {
                    forest.merge(neighbours, scratch);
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
