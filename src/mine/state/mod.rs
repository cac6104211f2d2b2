//! Counts that outlast a run: the predicted tree, and what each chunk holds of it.
//!
//! It is only a cache. Counts are found by where their nets are stored and by the digests of their branches, so
//! they are used for exactly the nets and patterns that they were made for, whatever else has changed.

mod departures;
mod folder;
mod holdings;

use std::path::Path;
use std::sync::{Arc, Mutex};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::Result;
use crate::counting::{Chunk, Counts, Tree};
use crate::filter::{Scope, Slice};
use crate::net::Labels;
use crate::shard::Excerpt;
use crate::util::codec;
use crate::util::per_thread::{PerThread, lock};
use folder::{StateFolder, TREE, counts_name};
pub(super) use holdings::Holdings;
use holdings::Unclaimed;

/// Raised whenever the files, or what their counts mean, change. Builds of one version may differ in it.
const FORMAT: u32 = 3;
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
        let is_seen = |slice: &&Slice| {
            let mut origins = scope.collection.shard_origins(slice.shard).iter();
            seen.contains(&checksum(scope, slice)) || origins.any(|origin| seen.contains(&origin.checksum()))
        };
        let unseen = scope.slices.iter().filter(|slice| !is_seen(slice)).map(Slice::len);
        unseen.sum::<usize>() as f64 <= MOST_UNSEEN * scope.len() as f64 && share >= LEAST_THRESHOLD * self.share
    }
}

#[derive(Default, Serialize, Deserialize)]
struct KeptChunk {
    nets: Vec<Excerpt>,
    /// The threshold that the border was named for, as a share of the nets. It rises as nets go, for the bounds stay.
    share: f64,
    /// If so, some of its hard nets may be among them.
    has_lost_nets: bool,
    counts: Counts,
}

impl KeptChunk {
    fn len(&self) -> usize {
        self.nets.iter().map(Excerpt::len).sum()
    }

    /// What its `share` comes to once only these nets are left.
    fn share_among(&self, staying: &[Excerpt]) -> f64 {
        self.share * (self.len() as f64 / staying.iter().map(Excerpt::len).sum::<usize>() as f64)
    }

    /// Puts its nets in one order, so that equal chunks have one file.
    fn name(&mut self) -> String {
        self.nets.sort_by_cached_key(|nets| (nets.checksum(), nets.positions().next(), nets.len()));
        counts_name(&self.nets)
    }
}

/// What is known of a kept chunk without reading it again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ChunkSize {
    nets: usize,
    excerpts: usize,
}

impl ChunkSize {
    fn of(kept: &KeptChunk) -> Self {
        Self { nets: kept.len(), excerpts: kept.nets.len() }
    }
}

pub(super) struct State {
    folder: StateFolder,
    /// The chunks in use, by the names of their files.
    chunks: Mutex<HashMap<String, ChunkSize>>,
}

fn checksum(scope: &Scope<'_>, slice: &Slice) -> u64 {
    scope.collection.shard_nets(slice.shard).checksum()
}

impl State {
    pub fn open(dir: &Path, labels: &Labels, max_size: Option<usize>) -> Result<Self> {
        let mut key = Vec::new();
        codec::append(&(FORMAT, env!("CARGO_PKG_VERSION"), labels, max_size), &mut key);
        Ok(Self { folder: StateFolder::open(dir, xxh3_128(&key))?, chunks: Mutex::default() })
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

    /// Of the `wanted` branches: the sum of the kept counts, the kept chunks that lack some, and the nets in no chunk.
    ///
    /// Forgets the chunks that count a net which is not present, or whose bounds say too little for a threshold of this
    /// `share`, of which hard nets may take up `hard_share`.
    pub fn recall(
        &self,
        tree: &Tree,
        wanted: &[bool],
        holdings: &Holdings<'_>,
        share: f64,
        hard_share: f64,
    ) -> (Counts, Vec<Chunk>, Vec<Slice>) {
        let unclaimed = Mutex::new(Unclaimed::of(holdings));
        let sums = PerThread::<Counts>::new();
        let digests: HashSet<_> =
            tree.digests().iter().zip(wanted).filter_map(|(one, &is)| is.then_some(one)).collect();
        let is_useful = |kept: &KeptChunk| {
            let is_hard = kept.counts.hard_nets() as f64 > hard_share * share * kept.len() as f64;
            kept.share <= MOST_COARSE * share && !(kept.has_lost_nets && is_hard)
        };
        lock(&self.chunks).clear();
        let recall_one = |name: String| {
            let kept = self.folder.read(&name).filter(is_useful);
            // Shards with equal bytes share their counts.
            let claims = kept.iter().flat_map(|kept| std::iter::from_fn(|| lock(&unclaimed).claim(&kept.nets)));
            let mut chunks: Vec<_> = claims.collect();
            let Some(kept) = kept.filter(|_| !chunks.is_empty()) else {
                self.folder.remove(&name);
                return Vec::new();
            };
            lock(&self.chunks).insert(name, ChunkSize::of(&kept));
            let mut counts = kept.counts;
            counts.retain(|digest| digests.contains(&digest));
            let lacking: Arc<[_]> =
                tree.digests().iter().zip(wanted).map(|(&one, &is)| is && !counts.has(one)).collect();
            sums.with(|sum| std::iter::repeat_n(counts, chunks.len()).for_each(|counts| sum.add(counts)));
            chunks.retain(|_| lacking.contains(&true));
            chunks.into_iter().map(|slices| Chunk { slices, wanted: Arc::clone(&lacking) }).collect()
        };
        let chunks = self.folder.counts_names().into_par_iter().flat_map_iter(recall_one).collect();
        let rest = lock(&unclaimed).slices();
        (Counts::total(sums), chunks, rest)
    }

    /// Saves the counts of a chunk, beside those of its other branches.
    pub fn keep(&self, tree: &Tree, scope: &Scope<'_>, chunk: &Chunk, share: f64, counts: &Counts) {
        let nets = chunk.slices.iter().map(|slice| scope.excerpt(slice)).collect();
        let mut kept = KeptChunk { nets, share, has_lost_nets: false, counts: counts.clone() };
        if chunk.wanted.contains(&false)
            && let Some(mut earlier) = self.folder.read::<KeptChunk>(&kept.name())
            && earlier.nets == kept.nets
        {
            let current: HashSet<_> = tree.digests().iter().collect();
            earlier.counts.retain(|digest| current.contains(&digest) && !counts.has(digest));
            kept.counts.add(earlier.counts);
            kept.share = share.max(earlier.share);
            kept.has_lost_nets = earlier.has_lost_nets;
        }
        if let Some(name) = self.write(&mut kept) {
            lock(&self.chunks).insert(name, ChunkSize::of(&kept));
        }
    }

    /// The name of its file, if that could be written.
    fn write(&self, kept: &mut KeptChunk) -> Option<String> {
        let name = kept.name();
        self.folder.write(&name, kept).then_some(name)
    }

    /// Adds small chunks up into ones of at most `chunk_nets`, so that many small appends leave few files to read.
    pub fn join_small_chunks(&self, tree: &Tree, chunk_nets: usize) {
        let mut chunks: Vec<_> = lock(&self.chunks).drain().map(|(name, size)| (size, name)).collect();
        chunks.sort_unstable();
        let mut rest = chunks.as_slice();
        loop {
            let mut nets = 0;
            let mut excerpts = 0;
            let fitting = rest.iter().take_while(|(size, _)| {
                nets += size.nets;
                excerpts += size.excerpts;
                nets <= chunk_nets && excerpts <= Chunk::MOST_SHARDS
            });
            let Some(small @ [_, _, ..]) = rest.split_off(..fitting.count()) else { return };
            let mut joined = KeptChunk::default();
            for (_, name) in small {
                let has_all = |kept: &KeptChunk| tree.digests().iter().all(|&digest| kept.counts.has(digest));
                let Some(kept) = self.folder.read(name).filter(has_all) else { return };
                // Bounds add up, so the share is the mean over the nets.
                joined.share += (kept.share - joined.share) * kept.len() as f64 / (joined.len() + kept.len()) as f64;
                joined.has_lost_nets |= kept.has_lost_nets;
                joined.nets.extend(kept.nets);
                joined.counts.add(kept.counts);
            }
            // A branch that only some of them have would count for the wrong nets.
            let current: HashSet<_> = tree.digests().iter().collect();
            joined.counts.retain(|digest| current.contains(&digest));
            if self.write(&mut joined).is_some() {
                small.iter().for_each(|(_, name)| self.folder.remove(name));
            }
        }
    }
}
