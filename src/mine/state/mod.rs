//! Counts that outlast a run: the predicted tree, and what each chunk holds of it.
//!
//! It is only a cache. Counts are found by the checksums of their shards and by the digests of their branches, so
//! they are used for exactly the nets and patterns that they were made for, whatever else has changed.

mod folder;

use std::path::Path;
use std::sync::{Arc, Mutex};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::Result;
use crate::filter::{Scope, Slice};
use crate::growth::counting::{Chunk, Counts, Tree};
use crate::net::Labels;
use crate::util::codec;
use crate::util::hash::pair;
use crate::util::per_thread::{PerThread, lock};
use folder::{Folder, TREE, counts_name};

/// Raised whenever the files, or what their counts mean, change. Builds of one version may differ in it.
const FORMAT: u32 = 2;
/// What was counted for a threshold so many times as high leaves too much of the border unnamed.
const MOST_COARSE: f64 = 1.4;
/// A sample checks the kept tree first if more than this share of the nets is new to it,
const MOST_UNSEEN: f64 = 0.05;
/// or if the threshold has fallen below this share of the one that it was predicted for.
const LEAST_THRESHOLD: f64 = 0.9;

/// A tree from an earlier run.
#[derive(Serialize, Deserialize)]
pub(super) struct KeptTree<T = Tree> {
    pub tree: T,
    /// The threshold that it was predicted for, as a share of the nets.
    pub share: f64,
    /// The checksums of the shards that it has been used for.
    shards: Vec<u64>,
}

impl KeptTree {
    /// Whether it is likely to hold what is frequent now.
    pub fn fits(&self, scope: &Scope<'_>, share: f64) -> bool {
        let seen: HashSet<_> = self.shards.iter().collect();
        let unseen = scope.slices.iter().filter(|slice| !seen.contains(&checksum(scope, slice))).map(Slice::len);
        unseen.sum::<usize>() as f64 <= MOST_UNSEEN * scope.len() as f64 && share >= LEAST_THRESHOLD * self.share
    }
}

#[derive(Serialize, Deserialize)]
struct KeptChunk {
    /// Their checksums, sorted.
    shards: Vec<u64>,
    /// The threshold that the border was named for.
    share: f64,
    counts: Counts,
}

pub(super) struct State {
    folder: Folder,
    /// The chunks in use: the checksums of their shards, and their nets.
    chunks: Mutex<HashMap<Vec<u64>, usize>>,
}

fn checksum(scope: &Scope<'_>, slice: &Slice) -> u64 {
    let nets = scope.collection.shard_nets(slice.shard);
    (0..nets.stored()).filter(|&at| !nets.contains(at)).fold(nets.checksum(), |hash, at| pair(hash, at as u64))
}

impl State {
    pub fn open(dir: &Path, labels: &Labels, max_size: Option<usize>) -> Result<Self> {
        let mut key = Vec::new();
        codec::append(&(FORMAT, env!("CARGO_PKG_VERSION"), labels, max_size), &mut key);
        Ok(Self { folder: Folder::open(dir, xxh3_128(&key))?, chunks: Mutex::default() })
    }

    pub fn notes(&self) -> Vec<String> {
        self.folder.notes()
    }

    /// The kept tree, unless it is for a threshold far above `share`.
    pub fn tree(&self, share: f64) -> Option<KeptTree> {
        self.folder.read(TREE).filter(|kept: &KeptTree| kept.share <= MOST_COARSE * share)
    }

    pub fn keep_tree(&self, tree: &Tree, share: f64, scope: &Scope<'_>) {
        let shards = scope.slices.iter().map(|slice| checksum(scope, slice)).collect();
        self.folder.write(TREE, &KeptTree { tree, share, shards });
    }

    /// Of the `wanted` branches: the sum of the kept counts, the kept chunks that lack some, and the shards in no chunk.
    /// Forgets the chunks that have lost a shard.
    pub fn recall(
        &self,
        tree: &Tree,
        wanted: &[bool],
        scope: &Scope<'_>,
        share: f64,
    ) -> (Counts, Vec<Chunk>, Vec<Slice>) {
        let mut unclaimed = HashMap::<u64, Vec<&Slice>>::default();
        scope.slices.iter().for_each(|slice| unclaimed.entry(checksum(scope, slice)).or_default().push(slice));
        let (unclaimed, sums) = (Mutex::new(unclaimed), PerThread::<Counts>::new());
        let claim = |shards: &[u64]| {
            let mut unclaimed = lock(&unclaimed);
            let is_there = |same: &[u64]| unclaimed.get(&same[0]).is_some_and(|slices| slices.len() >= same.len());
            (!shards.is_empty() && shards.chunk_by(u64::eq).all(is_there))
                .then(|| shards.iter().filter_map(|shard| unclaimed.get_mut(shard)?.pop().cloned()).collect::<Vec<_>>())
        };
        let digests: HashSet<_> =
            tree.digests().iter().zip(wanted).filter_map(|(one, &is)| is.then_some(one)).collect();
        lock(&self.chunks).clear();
        let recall_one = |name: String| {
            let kept = self.folder.read(&name).filter(|kept: &KeptChunk| kept.share <= MOST_COARSE * share);
            // Shards with equal bytes share their counts.
            let mut chunks: Vec<_> = kept.iter().flat_map(|kept| std::iter::from_fn(|| claim(&kept.shards))).collect();
            let Some(KeptChunk { shards, mut counts, .. }) = kept.filter(|_| !chunks.is_empty()) else {
                self.folder.remove(&name);
                return Vec::new();
            };
            lock(&self.chunks).insert(shards, chunks[0].iter().map(Slice::len).sum());
            counts.retain(|digest| digests.contains(&digest));
            let lacking: Arc<[_]> =
                tree.digests().iter().zip(wanted).map(|(&one, &is)| is && !counts.has(one)).collect();
            sums.with(|sum| std::iter::repeat_n(counts, chunks.len()).for_each(|counts| sum.add(counts)));
            chunks.retain(|_| lacking.contains(&true));
            chunks.into_iter().map(|slices| Chunk { slices, wanted: Arc::clone(&lacking) }).collect()
        };
        let chunks = self.folder.counts_names().into_par_iter().flat_map_iter(recall_one).collect();
        let mut rest: Vec<Slice> = lock(&unclaimed).drain().flat_map(|(_, slices)| slices).cloned().collect();
        rest.sort_unstable_by_key(|slice| slice.shard);
        (Counts::total(sums), chunks, rest)
    }

    /// Saves the counts of a chunk, beside those of its other branches.
    pub fn keep(&self, tree: &Tree, scope: &Scope<'_>, chunk: &Chunk, share: f64, counts: &Counts) {
        let mut shards: Vec<_> = chunk.slices.iter().map(|slice| checksum(scope, slice)).collect();
        shards.sort_unstable();
        let (name, mut kept) = (counts_name(&shards), KeptChunk { shards, share, counts: counts.clone() });
        if chunk.wanted.contains(&false)
            && let Some(mut earlier) =
                self.folder.read::<KeptChunk>(&name).filter(|earlier| earlier.shards == kept.shards)
        {
            let current: HashSet<_> = tree.digests().iter().collect();
            earlier.counts.retain(|digest| current.contains(&digest) && !counts.has(digest));
            kept.counts.add(earlier.counts);
            kept.share = share.max(earlier.share);
        }
        if self.folder.write(&name, &kept) {
            lock(&self.chunks).insert(kept.shards, chunk.len());
        }
    }

    /// Adds small chunks up into ones of at most `chunk_nets`, so that many small appends leave few files to read.
    pub fn join_small_chunks(&self, tree: &Tree, chunk_nets: usize) {
        let mut chunks: Vec<_> = lock(&self.chunks).drain().collect();
        chunks.sort_unstable_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
        let mut rest = chunks.as_slice();
        loop {
            let (mut nets, mut shards) = (0, 0);
            let fitting = rest.iter().take_while(|chunk| {
                (nets, shards) = (nets + chunk.1, shards + chunk.0.len());
                nets <= chunk_nets && shards <= Chunk::MOST_SHARDS
            });
            let Some(small @ [_, _, ..]) = rest.split_off(..fitting.count()) else { return };
            let mut joined = KeptChunk { shards: Vec::new(), share: 0.0, counts: Counts::default() };
            let names: Vec<_> = small.iter().map(|(shards, _)| counts_name(shards)).collect();
            for name in &names {
                let has_all = |kept: &KeptChunk| tree.digests().iter().all(|&digest| kept.counts.has(digest));
                let Some(kept) = self.folder.read(name).filter(has_all) else { return };
                joined.shards.extend(kept.shards);
                joined.share = joined.share.max(kept.share);
                joined.counts.add(kept.counts);
            }
            // A branch that only some of them have would count for the wrong nets.
            let current: HashSet<_> = tree.digests().iter().collect();
            joined.counts.retain(|digest| current.contains(&digest));
            joined.shards.sort_unstable();
            if self.folder.write(&counts_name(&joined.shards), &joined) {
                names.iter().for_each(|name| self.folder.remove(name));
            }
        }
    }
}
