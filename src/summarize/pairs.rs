//! Pairs of neighbouring blocks: how common each kind is, and which ones a net merges.
//!
//! The kind of a pair is its *joint*: the shapes of both blocks, and how they meet.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use foldhash::HashMap;

use super::blocks::{Block, Use};
use super::forest::{Forest, ForestScratch, Neighbours};
use super::numbering::Numbering;
use super::shape::mix;

/// The weight of a joint that chance does not favour.
const PLAIN_WEIGHT: u64 = 256;
/// The greatest weight of one that it does.
const FAVOURITE_WEIGHT: u64 = 5 * PLAIN_WEIGHT;

/// What differs from one pass to the next.
#[derive(Clone, Copy)]
pub(super) struct PassVariation {
    /// Decides between equally common joints.
    pub seed: u64,
    /// Whether it also lets some joints go before commoner ones.
    pub has_favourites: bool,
}

impl PassVariation {
    fn weight(self, joint: u64) -> u16 {
        let favour = if self.has_favourites { mix(joint, self.seed) % (FAVOURITE_WEIGHT - PLAIN_WEIGHT) } else { 0 };
        (PLAIN_WEIGHT + favour) as u16
    }
}

#[derive(Clone, Copy)]
struct Pair {
    neighbours: Neighbours,
    /// The number of its joint.
    number: u32,
    weight: u16,
    /// Of overlapping pairs with one joint only one can merge, so only one counts.
    is_counted: bool,
}

/// For each joint, how many pairs have it or have merged by it.
pub(super) struct JointCounts<'a> {
    numbering: Numbering,
    counts: Vec<AtomicU32>,
    earlier: &'a HashMap<u64, u32>,
    /// All that room was made for.
    pub announced: u64,
}

impl<'a> JointCounts<'a> {
    pub fn new(earlier: &'a HashMap<u64, u32>) -> Self {
        Self { numbering: Numbering::default(), counts: Vec::new(), earlier, announced: 0 }
    }

    /// Makes room for so many further joints.
    pub fn reserve(&mut self, joints: usize) {
        self.announced += joints as u64;
        self.counts.resize_with(self.counts.len().max(self.numbering.len() + joints), AtomicU32::default);
    }

    /// Returns the number of the joint.
    pub fn add(&self, joint: u64, amount: u32) -> u32 {
        let start = |number| self.counts[number as usize].store(*self.earlier.get(&joint).unwrap_or(&0), Relaxed);
        let number = self.numbering.number(joint, start);
        self.counts[number as usize].fetch_add(amount, Relaxed);
        number
    }
}

#[derive(Default)]
pub(super) struct RoundScratch {
    forest: ForestScratch,
    /// Score, chance and position of the pairs that may merge.
    due: Vec<(Reverse<u64>, u64, u32)>,
    /// For each block, the last joint that laid claim to it.
    claims: Vec<Option<u64>>,
}

pub(super) struct MergingNet<'a> {
    forest: Forest<'a>,
    pairs: Vec<Pair>,
    /// The pairs from here on are not yet in the counts.
    first_new: usize,
    pub has_changed: bool,
    /// The best score of its pairs when they were last looked at, or 0 if none repeated.
    pub best: u64,
}

impl<'a> MergingNet<'a> {
    pub fn new(mut forest: Forest<'a>, kept: &[&Use], scratch: &mut RoundScratch) -> Self {
        kept.iter().for_each(|kept| forest.restore(kept, &mut scratch.forest));
        let pairs = Vec::with_capacity(2 * forest.len());
        Self { forest, pairs, first_new: 0, has_changed: true, best: 0 }
    }

    pub fn into_blocks(self) -> Vec<Block> {
        self.forest.into_blocks()
    }

    /// The pairs that [`Self::update`] has yet to count.
    pub fn new_pairs(&self) -> usize {
        self.pairs.len() - self.first_new
    }

    /// Merges the pairs that reach `threshold`, except where a part waits for a better pair.
    pub fn merge_due_pairs(
        &mut self,
        counts: &JointCounts<'_>,
        threshold: u64,
        variation: PassVariation,
        scratch: &mut RoundScratch,
    ) {
        let RoundScratch { forest: scratch, due, claims } = scratch;
        (self.best, self.has_changed) = (0, self.forest.is_new());
        due.clear();
        for (at, pair) in (0..).zip(&self.pairs) {
            let count = counts.counts[pair.number as usize].load(Relaxed);
            let score = if count > 1 { u64::from(count) * u64::from(pair.weight) } else { 0 };
            self.best = self.best.max(score);
            if score > threshold {
                due.push((Reverse(score), mix(variation.seed, pair.neighbours.joint), at));
            }
        }
        if due.is_empty() {
            return;
        }
        due.sort_unstable();
        claims.clear();
        claims.resize(self.forest.len(), None);
        for &(.., at) in due.iter() {
            let pair = &mut self.pairs[at as usize];
            let Neighbours { parts, joint } = pair.neighbours;
            let is_first = parts.iter().all(|&part| claims[part as usize].is_none_or(|claim| claim == joint));
            if is_first && self.forest.can_merge(parts) {
                self.forest.merge(pair.neighbours, scratch);
                // It stays in the count, so that pairs which form later merge alike.
                pair.is_counted = false;
                self.has_changed = true;
            }
            parts.iter().for_each(|&part| _ = claims[part as usize].get_or_insert(joint));
        }
    }

    pub fn pair_new_blocks(&mut self, variation: PassVariation, scratch: &mut RoundScratch) {
        if !self.has_changed {
            return;
        }
        self.forest.pair_new_blocks(&mut scratch.forest, |neighbours| {
            let weight = variation.weight(neighbours.joint);
            self.pairs.push(Pair { neighbours, number: 0, weight, is_counted: false });
        });
        let (new, claims) = (&mut self.pairs[self.first_new..], &mut scratch.claims);
        new.sort_unstable_by_key(|pair| (pair.neighbours.joint, pair.neighbours.parts));
        claims.clear();
        claims.resize(self.forest.len(), None);
        for pair in new {
            let Neighbours { parts, joint } = pair.neighbours;
            pair.is_counted = parts.iter().all(|&part| claims[part as usize] != Some(joint));
            if pair.is_counted {
                parts.iter().for_each(|&part| claims[part as usize] = Some(joint));
            }
        }
    }

    /// Counts the new pairs, and drops those that a merge has broken up.
    pub fn update(&mut self, counts: &JointCounts<'_>) {
        for pair in &mut self.pairs[self.first_new..] {
            pair.number = counts.add(pair.neighbours.joint, pair.is_counted.into());
        }
        self.pairs.retain(|pair| {
            let stays = self.forest.can_merge(pair.neighbours.parts);
            if !stays && pair.is_counted {
                counts.counts[pair.number as usize].fetch_sub(1, Relaxed);
            }
            stays
        });
        self.first_new = self.pairs.len();
    }
}
