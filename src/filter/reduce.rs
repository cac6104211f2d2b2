//! The node filter: from shards to filtered nets, merged where they are equal.

use std::hash::BuildHasher;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use dashmap::DashMap;
use foldhash::fast::{FixedState, RandomState};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::buckets::Sieve;
use super::scope::Scope;
use super::sketch::Sketch;
use super::sketcher::{Sketcher, TypeFilter};
use crate::code::{NodeType, TypeId};
use crate::database::support::{Group, SupportTable, Tally};
use crate::database::{NetList, Spool, Spooled};
use crate::run::shares::Share;
use crate::util::per_thread::{PerThread, lock};
use crate::util::slice_set::SliceSet;
use crate::{Control, Phase, Result};

/// The words of sketches that all threads together merge among. Projection merges the rest.
const MERGED_WORDS: u64 = 1 << 22;

/// Sketches that are stored together.
pub(super) struct SketchBatch {
    /// For each sketch: its length, the two halves of its weight, the number of its nets
    /// that are listed, the sketch, and those nets.
    pub words: Spooled,
    pub sketches: usize,
    /// Where the types that it refers to begin in [`Reduced::types`].
    pub first_type: usize,
}

/// The sketches in the words of a batch, each with its weight and its nets.
pub(super) fn read_batch(mut words: &[u32]) -> impl Iterator<Item = (Sketch<'_>, u64, &[u32])> {
    std::iter::from_fn(move || {
        let (&[length, low, high, listed], rest) = words.split_first_chunk()?;
        let (sketch, rest) = rest.split_at(length as usize);
        let (nets, rest) = rest.split_at(listed as usize);
        words = rest;
        Some((Sketch(sketch), u64::from(high) << 32 | u64::from(low), nets))
    })
}

/// A collection without the transitions that a sieve held back.
pub(crate) struct Reduced {
    /// The types that passed, each with its exact support.
    pub types: Vec<(NodeType, u64)>,
    pub(super) batches: Vec<SketchBatch>,
    spool: Spool,
}

/// A [`Reduced`] on its way between machines.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReducedPart {
    pub types: Vec<(NodeType, u64)>,
    batches: Vec<(Box<[u32]>, usize)>,
}

impl Reduced {
    pub fn new(control: &Control) -> Self {
        Self { types: Vec::new(), batches: Vec::new(), spool: Spool::within(control) }
    }

    /// Each once, with its support.
    pub fn frequent_types(&self, min_support: u64) -> impl Iterator<Item = (NodeType, u64)> {
        let mut supports = foldhash::HashMap::<&NodeType, u64>::default();
        self.types.iter().for_each(|(ty, support)| *supports.entry(ty).or_default() += support);
        supports
            .into_iter()
            .filter(move |&(_, support)| support >= min_support)
            .map(|(ty, support)| (ty.clone(), support))
    }

    /// The nets that have become equal to no other, going by hashes. Those that did not stay in memory all count.
    pub fn lone_nets(&self) -> usize {
        let hasher = FixedState::default();
        let mut hashes = Vec::new();
        let mut spooled = 0;
        for batch in &self.batches {
            match &batch.words {
                // Two of a hash tell as much as any more.
                Spooled::Heap(words) => read_batch(words).for_each(|(sketch, weight, _)| {
                    hashes.extend(std::iter::repeat_n(hasher.hash_one(sketch.0), weight.min(2) as usize));
                }),
                Spooled::File(_) => spooled += batch.sketches,
            }
        }
        hashes.par_sort_unstable();
        spooled + hashes.chunk_by(u64::eq).filter(|equal| equal.len() == 1).count()
    }

    /// Of its sketches.
    pub fn bytes(&self) -> u64 {
        self.batches.iter().map(|batch| 4 * batch.words.len() as u64).sum()
    }

    pub fn into_part(self) -> Result<ReducedPart> {
        let batches = self.batches.into_iter().map(|batch| Ok((batch.words.into_heap()?, batch.sketches)));
        Ok(ReducedPart { batches: batches.collect::<Result<_>>()?, types: self.types })
    }

    /// Adds a part. A type that two parts have is then listed twice.
    pub fn absorb(&mut self, mut part: ReducedPart) -> Result<()> {
        for (words, sketches) in part.batches {
            self.batches.push(SketchBatch { words: self.spool.put(&words)?, sketches, first_type: self.types.len() });
        }
        self.types.append(&mut part.types);
        Ok(())
    }
}

/// Keeps the transitions that pass `sieve`.
pub(crate) fn reduce(scope: &Scope<'_>, sieve: &Sieve, lists_nets: bool, control: &Control) -> Result<Reduced> {
    let mut reduced = Reduced::new(control);
    let shared = Reduction {
        sieve,
        types: DashMap::default(),
        next_type: 0.into(),
        supports: SupportTable::default(),
        spool: &reduced.spool,
        batches: Mutex::default(),
        batch_words: control.tuning().batch_words,
    };
    let merged_words = control.memory_share(Share::Merging).min(MERGED_WORDS) as usize;
    let words_a_thread = merged_words / rayon::current_num_threads();
    let locals = PerThread::<(Sketcher, Merged)>::new();
    scope.scan(Phase::Filtering, control, |shard, nets| {
        locals.with(|(sketcher, merged)| {
            sketcher.sketch(shard, nets.positions(), &shared, |position, sketch, _| {
                merged.add(sketch, lists_nets.then_some((shard.first_net + position as u64) as u32));
                if merged.words() > words_a_thread { merged.hand_over(&shared) } else { Ok(()) }
            })
        })
    })?;
    locals.into_values().into_par_iter().try_for_each(|(_, mut merged)| merged.hand_over(&shared))?;

    let mut types: Vec<_> = shared.types.into_par_iter().collect();
    types.par_sort_unstable_by_key(|&(_, id)| id);
    reduced.types = types.into_iter().map(|(ty, _)| (ty, 0)).collect();
    for (ty, support, ()) in shared.supports.take_frequent(1) {
        reduced.types[ty as usize].1 = support;
    }
    reduced.batches = std::mem::take(&mut lock(&shared.batches));
    Ok(reduced)
}

/// What the threads share.
struct Reduction<'a> {
    sieve: &'a Sieve,
    types: DashMap<NodeType, TypeId, RandomState>,
    next_type: AtomicU32,
    supports: SupportTable<u32>,
    spool: &'a Spool,
    batches: Mutex<Vec<SketchBatch>>,
    batch_words: usize,
}

impl TypeFilter for Reduction<'_> {
    const SORTS: bool = true;

    fn sieve(&self) -> &Sieve {
        self.sieve
    }

    fn identify(&self, ty: NodeType) -> Option<TypeId> {
        Some(*self.types.entry(ty).or_insert_with(|| TypeId(self.next_type.fetch_add(1, Ordering::Relaxed))))
    }
}

/// One thread's distinct sketches.
#[derive(Default)]
struct Merged {
    sketches: SliceSet<u32>,
    weights: Vec<u64>,
    nets: Vec<NetList>,
    listed: usize,
}

impl Merged {
    #[inline]
    fn add(&mut self, sketch: Sketch<'_>, net: Option<u32>) {
        let number = self.sketches.insert(sketch.0).0 as usize;
        self.weights.resize(self.sketches.len(), 0);
        self.weights[number] += 1;
        if let Some(net) = net {
            self.nets.resize_with(self.sketches.len(), NetList::new);
            self.nets[number].push(net);
            self.listed += 1;
        }
    }

    fn words(&self) -> usize {
        self.sketches.item_count() + self.listed
    }

    fn hand_over(&mut self, shared: &Reduction<'_>) -> Result<()> {
        let mut tallies = vec![Tally::default(); shared.next_type.load(Ordering::Relaxed) as usize];
        let mut words = Vec::new();
        let mut sketches = 0;
        for (number, (sketch, &weight)) in self.sketches.iter().zip(&self.weights).enumerate() {
            Sketch(sketch).check_size()?;
            for &ty in Sketch(sketch).types() {
                tallies[ty as usize].add(Group { id: number as u32, weight });
            }
            let nets = self.nets.get(number).map_or(&[][..], |nets| nets);
            words.extend([sketch.len() as u32, weight as u32, (weight >> 32) as u32, nets.len() as u32]);
            words.extend_from_slice(sketch);
            words.extend_from_slice(nets);
            sketches += 1;
            if words.len() > shared.batch_words || number + 1 == self.weights.len() {
                let batch = SketchBatch { words: shared.spool.put(&words)?, sketches, first_type: 0 };
                lock(&shared.batches).push(batch);
                words.clear();
                sketches = 0;
            }
        }
        for (ty, tally) in (0..).zip(tallies).filter(|(_, tally)| tally.support() > 0) {
            shared.supports.add(ty, tally, |()| ());
        }
        self.sketches.clear();
        self.weights.clear();
        self.nets.clear();
        self.listed = 0;
        Ok(())
    }
}
