//! Upper bounds on support, in memory that does not grow with the number of distinct things.

use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::relabelled::{Visitor, type_hash};
use super::scope::Scope;
use crate::code::NodeType;
use crate::netgraph::{NetGraph, Word};
use crate::run::shares::Share;
use crate::util::per_thread::PerThread;
use crate::{Control, Phase, Result};

/// A wrong guess costs memory or time, never a result.
const GUESSED_TRANSITIONS_A_NET: u64 = 48;
const FEWEST_BUCKETS: u64 = 1 << 12;
const MOST_BUCKETS: u64 = 1 << 27;
/// Counts gather in a cache of this size, so that threads seldom write to shared memory.
const CACHE_SLOTS: usize = 1 << 16;

/// Each hash counts in two buckets. One that is not frequent seldom finds both full.
#[inline]
fn probes(hash: u64, buckets: usize) -> [usize; 2] {
    [hash as usize & (buckets - 1), (hash >> 32) as usize & (buckets - 1)]
}

#[derive(Clone, Copy, Default)]
struct CachedBucket {
    bucket: u32,
    count: u32,
    /// The last net that counted here.
    net: u64,
}

#[derive(Default)]
struct Cache {
    slots: Vec<CachedBucket>,
    nets: u64,
}

/// [`Buckets`] in the making, shared by all threads.
struct BucketCounter {
    counts: Vec<AtomicU32>,
    caches: PerThread<Cache>,
}

impl BucketCounter {
    pub fn new(buckets: usize) -> Self {
        Self { counts: (0..buckets).into_par_iter().map(|_| AtomicU32::new(0)).collect(), caches: PerThread::new() }
    }

    /// Lets `work` count on this thread.
    pub fn with<R>(&self, work: impl FnOnce(&mut ThreadCounter<'_>) -> R) -> R {
        self.caches.with(|cache| {
            cache.slots.resize(self.counts.len().min(CACHE_SLOTS), CachedBucket::default());
            work(&mut ThreadCounter { counts: &self.counts, cache })
        })
    }

    pub fn finish(self) -> Buckets {
        self.caches.into_values().par_iter().for_each(|cache| {
            cache.slots.iter().for_each(|slot| write_back(&self.counts, slot));
        });
        Buckets(self.counts.into_iter().map(AtomicU32::into_inner).collect())
    }
}

fn write_back(counts: &[AtomicU32], slot: &CachedBucket) {
    if slot.count > 0 {
        let add = |count: u32| Some(count.saturating_add(slot.count));
        let _ = counts[slot.bucket as usize].fetch_update(Ordering::Relaxed, Ordering::Relaxed, add);
    }
}

/// One thread's access to a [`BucketCounter`].
struct ThreadCounter<'a> {
    counts: &'a [AtomicU32],
    cache: &'a mut Cache,
}

impl Visitor for ThreadCounter<'_> {
    /// Counts the hashes of one net. Repeats mostly count once.
    #[inline]
    fn net<W: Word>(&mut self, _: usize, _: &NetGraph<'_, W>, hashes: &[u64]) -> Result<()> {
        self.cache.nets += 1;
        let net = self.cache.nets;
        let slots = self.cache.slots.as_mut_slice();
        for &hash in hashes {
            for bucket in probes(hash, self.counts.len()) {
                let slot = &mut slots[bucket & (slots.len() - 1)];
                if slot.bucket != bucket as u32 {
                    write_back(self.counts, slot);
                    *slot = CachedBucket { bucket: bucket as u32, ..CachedBucket::default() };
                }
                slot.count = slot.count.saturating_add(u32::from(slot.net != net));
                slot.net = net;
            }
        }
        Ok(())
    }
}

/// For each bucket, at least the number of nets that have a hash in it. `u32::MAX` stands for any more.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Buckets(Vec<u32>);

impl Buckets {
    /// So many that the mean bucket fills to an eighth of `min_support`, if the memory allows.
    pub fn needed(nets: u64, min_support: u64, control: &Control) -> usize {
        let buckets = nets.saturating_mul(16 * GUESSED_TRANSITIONS_A_NET) / min_support;
        buckets.min(control.memory_share(Share::Buckets)).clamp(FEWEST_BUCKETS, MOST_BUCKETS).next_power_of_two()
            as usize
    }

    /// Adds the counts of another part of the same collection.
    pub fn absorb(&mut self, other: &Self) {
        self.0.resize(other.0.len(), 0);
        for (count, more) in self.0.iter_mut().zip(&other.0) {
            *count = count.saturating_add(*more);
        }
    }

    /// At least the number of nets that have the type, and seldom many more.
    pub fn bound(&self, ty: &NodeType) -> u64 {
        let [one, other] = probes(type_hash(ty), self.0.len());
        self.0[one].min(self.0[other]).into()
    }

    pub fn sieve(&self, min_support: u64) -> Sieve {
        let least = u32::try_from(min_support).unwrap_or(u32::MAX);
        let word = |counts: &[u32]| counts.iter().rev().fold(0, |word, &count| word << 1 | u64::from(count >= least));
        Sieve(self.0.par_chunks(64).with_min_len(1 << 10).map(word).collect())
    }
}

/// Passes every hash that may be frequent, and few others.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sieve(Vec<u64>);

impl Sieve {
    pub fn of_everything() -> Self {
        Self(vec![u64::MAX])
    }

    /// Passes these types.
    pub fn of<'a>(types: impl ExactSizeIterator<Item = &'a NodeType>) -> Self {
        let hashes = types.map(type_hash);
        let mut words = vec![0; hashes.len().max(64).next_power_of_two()];
        let buckets = words.len() * 64;
        for bucket in hashes.flat_map(|hash| probes(hash, buckets)) {
            words[bucket / 64] |= 1 << (bucket % 64);
        }
        Self(words)
    }

    /// Tells of a hash whether it passes.
    #[inline]
    pub fn test(&self) -> impl Fn(u64) -> bool {
        let words = self.0.as_slice();
        assert!(!words.is_empty());
        move |hash| {
            let [a, b] =
                [hash, hash >> 32].map(|probe| words[(probe as usize / 64) & (words.len() - 1)] >> (probe % 64));
            a & b & 1 == 1
        }
    }
}

/// Bounds the support of every type.
pub(crate) fn count_types(scope: &Scope<'_>, min_support: u64, control: &Control) -> Result<Buckets> {
    count_types_in(scope, Buckets::needed(scope.len(), min_support, control), control)
}

/// The same in so many buckets, which all parts of a collection must agree on.
pub(crate) fn count_types_in(scope: &Scope<'_>, buckets: usize, control: &Control) -> Result<Buckets> {
    let counter = BucketCounter::new(buckets);
    scope.scan(Phase::Filtering, control, |shard, nets| {
        counter.with(|counter| shard.visit(nets.positions(), counter))
    })?;
    Ok(counter.finish())
}
