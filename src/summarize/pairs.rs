//! Pairs of neighbouring pieces: how common each kind is, and which ones a net merges.
//!
//! The kind of a pair is its *joint*: the shapes of both pieces, and how they meet.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::forest::{Forest, ForestScratch, Neighbours};
use super::numbering::Numbering;
use super::pieces::{Piece, Use};
use super::shape::mix;
use crate::util::prefetch::{prefetch, prefetch_start};

/// The weight of a joint that chance does not favour.
const PLAIN_WEIGHT: u64 = 256;
/// The greatest weight of one that it does.
const FAVOURITE_WEIGHT: u64 = 5 * PLAIN_WEIGHT;
/// More would leave the cache before they are read.
const MOST_COUNTS_PREFETCHED: usize = 256;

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
struct CountedPair {
    neighbours: Neighbours,
    /// The number of its joint.
    number: u32,
    weight: u16,
    /// Of overlapping pairs with one joint only one can merge, so only one counts.
    is_counted: bool,
}

/// For each joint, how many pairs have it or have merged by it.
#[derive(Default)]
pub(super) struct JointCounts {
    numbering: Numbering,
    counts: Vec<AtomicU32>,
}

impl JointCounts {
    /// Makes room for so many further joints.
    pub fn reserve(&mut self, joints: usize) {
        self.numbering.reserve(joints);
        self.counts.resize_with(self.counts.len().max(self.numbering.len() + joints), AtomicU32::default);
    }

    pub fn add(&self, joint: u64, amount: u32) {
        self.of(self.numbering.number(joint)).fetch_add(amount, Relaxed);
    }

    fn of(&self, number: u32) -> &AtomicU32 {
        &self.counts[number as usize]
    }
}

#[derive(Default)]
pub(super) struct RoundScratch {
    forest: ForestScratch,
    /// Score, chance and position of the pairs that may merge.
    due: Vec<(Reverse<u64>, u64, u32)>,
    /// For each piece, the last joint that laid claim to it.
    claims: Vec<Option<u64>>,
}

pub(super) struct MergingNet<'a> {
    forest: Forest<'a>,
    pairs: Vec<CountedPair>,
    /// The pairs from here on are not yet in the counts.
    first_new: usize,
    /// The joints, by number, of the counted pairs that were dropped since the counts were last changed.
    dropped: Vec<u32>,
    pub has_changed: bool,
    /// The best score of its pairs when they were last looked at, or 0 if none repeated.
    pub best: u64,
}

impl<'a> MergingNet<'a> {
    pub fn new(mut forest: Forest<'a>, kept: &[&Use], scratch: &mut RoundScratch) -> Self {
        kept.iter().for_each(|kept| forest.restore(kept, &mut scratch.forest));
        let pairs = Vec::with_capacity(2 * forest.len());
        Self { forest, pairs, first_new: 0, dropped: Vec::new(), has_changed: true, best: 0 }
    }

    pub fn into_pieces(self) -> Vec<Piece> {
        self.forest.into_pieces()
    }

    /// The pairs that [`Self::update`] has yet to count.
    pub fn new_pairs(&self) -> usize {
        self.pairs.len() - self.first_new
    }

    pub fn prefetch_pairs(&self) {
        prefetch_start(&self.pairs);
    }

    pub fn prefetch_counts(&self, counts: &JointCounts) {
        self.pairs.iter().take(MOST_COUNTS_PREFETCHED).for_each(|pair| prefetch(counts.of(pair.number)));
    }

    pub fn prefetch_changes(&self) {
        prefetch_start(&self.pairs[self.first_new..]);
        prefetch_start(&self.dropped);
    }

    /// Merges the pairs that reach `threshold`, except where a part waits for a better pair.
    pub fn merge_due_pairs(
        &mut self,
        counts: &JointCounts,
        threshold: u64,
        variation: PassVariation,
        scratch: &mut RoundScratch,
    ) {
        let RoundScratch { forest: scratch, due, claims } = scratch;
        (self.best, self.has_changed) = (0, self.forest.is_new());
        due.clear();
        for (at, pair) in (0..).zip(&self.pairs) {
            let count = counts.of(pair.number).load(Relaxed);
            let score = if count > 1 { u64::from(count) * u64::from(pair.weight) } else { 0 };
            self.best = self.best.max(score);
            if score > threshold {
                due.push((Reverse(score), mix(variation.seed, pair.neighbours.joint), at));
            }
        }
        if due.is_empty() {
            return;
        }
        self.forest.prefetch();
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

    pub fn pair_new_pieces(&mut self, variation: PassVariation, scratch: &mut RoundScratch) {
        if !self.has_changed {
            return;
        }
        self.drop_broken_pairs();
        self.forest.pair_new_pieces(
            &mut scratch.forest,
            |_, _| true,
            |neighbours| {
                let weight = variation.weight(neighbours.joint);
                self.pairs.push(CountedPair { neighbours, number: 0, weight, is_counted: false });
            },
        );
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

    fn drop_broken_pairs(&mut self) {
        self.pairs.retain(|pair| {
            let stays = self.forest.can_merge(pair.neighbours.parts);
            self.dropped.extend((!stays && pair.is_counted).then_some(pair.number));
            stays
        });
        self.first_new = self.pairs.len();
    }

    /// Adds the new pairs to the counts, and takes the dropped ones off.
    pub fn update(&mut self, counts: &JointCounts) {
        let new = &mut self.pairs[self.first_new..];
        new.iter().for_each(|pair| counts.numbering.prefetch(pair.neighbours.joint));
        self.dropped.iter().for_each(|&number| prefetch(counts.of(number)));
        for pair in new.iter_mut() {
            pair.number = counts.numbering.number(pair.neighbours.joint);
            prefetch(counts.of(pair.number));
        }
        self.dropped.drain(..).for_each(|number| _ = counts.of(number).fetch_sub(1, Relaxed));
        new.iter().filter(|pair| pair.is_counted).for_each(|pair| _ = counts.of(pair.number).fetch_add(1, Relaxed));
        self.first_new = self.pairs.len();
    }
}
