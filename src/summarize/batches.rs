//! Cuts a collection into batches that fit in memory, in a way that its content alone decides.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::shape::mix;
use crate::collection::Directory;
use crate::net::Labels;
use crate::netgraph::Word;
use crate::shard::{Shard, with_body};

/// The words of records in a batch: some two million transitions of process models.
const FULL_WORDS: u64 = 16 << 20;
/// The heap to allow for each word of a batch, with room for the result.
const BYTES_PER_WORD: u64 = 80;
/// Batches that are cut to fit get more, as the result and the names do not shrink with them.
const BYTES_PER_WORD_WHEN_CUT: u64 = 160;

pub(super) struct Batches {
    /// Nets by their rank of name.
    ranks: Vec<u32>,
    lengths: Vec<usize>,
    pub transitions: u64,
    /// The size of all records.
    pub words: u64,
    /// Whether the memory limit made the batches smaller, and so the summary.
    pub are_cut_to_fit: bool,
}

struct NetSortKey {
    /// Equal for copies of a net, and likely to start alike for near copies.
    likeness: (u64, u64),
    rank: u32,
    words: u32,
    transitions: u32,
}

impl Batches {
    pub fn of(directory: &Directory, labels: &Labels, memory_limit: Option<u64>) -> Self {
        let shards = directory.shards().par_iter().enumerate();
        let mut sort_keys: Vec<_> =
            shards.flat_map_iter(|(index, shard)| sort_keys(shard, labels, |net| directory.rank(index, net))).collect();
        sort_keys.par_sort_unstable_by_key(|key| (key.likeness, key.rank));

        let words: u64 = sort_keys.iter().map(|key| u64::from(key.words)).sum();
        let count = |most: u64| words.div_ceil(most.max(1)).max(1);
        let tight_limit = memory_limit.filter(|limit| count(limit / BYTES_PER_WORD) > count(FULL_WORDS));
        let share = words.div_ceil(count(tight_limit.map_or(FULL_WORDS, |limit| limit / BYTES_PER_WORD_WHEN_CUT)));
        let mut filled = 0;
        let is_last = |key: &NetSortKey| {
            filled = if filled >= share { 0 } else { filled } + u64::from(key.words);
            filled >= share
        };
        let lengths: Vec<_> = sort_keys.split_inclusive(is_last).map(<[_]>::len).collect();
        Self {
            ranks: sort_keys.iter().map(|key| key.rank).collect(),
            transitions: sort_keys.iter().map(|key| u64::from(key.transitions)).sum(),
            words,
            are_cut_to_fit: tight_limit.is_some() && lengths.len() > 1,
            lengths,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.ranks[..];
        self.lengths.iter().filter_map(move |&length| rest.split_off(..length))
    }
}

fn sort_keys(shard: &Shard, labels: &Labels, rank: impl Fn(usize) -> usize) -> Vec<NetSortKey> {
    let hash =
        |label| Some(labels.of_transition(label)).filter(|label| !label.is_empty()).map(|l| xxh3_64(l.as_bytes()));
    let hashes: Vec<_> = shard.transition_labels().iter().map(|label| hash(label)).collect();
    with_body!(shard.graphs(), body => (0..shard.len()).map(|net| {
        let graph = body.get(net);
        let mut likeness = (u64::MAX, 0u64);
        for (label, degree) in graph.labels.iter().zip(graph.degrees) {
            let hash = hashes[label.index()];
            likeness.0 = likeness.0.min(hash.unwrap_or(u64::MAX));
            likeness.1 = likeness.1.wrapping_add(mix(hash.unwrap_or(0), degree.index() as u64));
        }
        let (words, transitions) = (shard.record_len(net) as u32, graph.labels.len() as u32);
        NetSortKey { likeness, rank: rank(net) as u32, words, transitions }
    }).collect())
}
