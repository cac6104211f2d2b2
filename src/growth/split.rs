//! A pattern with so many embeddings that several threads extend it at once.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use smallvec::SmallVec;

use super::block::{EmbeddingBlock, INFREQUENT, RawBlock};
use super::extend::Extender;
use super::parent::{Child, Legs, Parent, Segment};
use super::run::Growth;
use crate::code::OwnedUnit;
use crate::per_thread::lock;
use crate::support::SupportTable;
use crate::{Control, Result};

/// The most work of one part, in candidates: about a millisecond. Tests split nearly everything.
const PART_WORK: usize = if cfg!(debug_assertions) { 1 << 6 } else { 1 << 17 };
/// About the memory that a thread keeps for each candidate of a part, with the patterns below it.
const BYTES_A_CANDIDATE: u64 = 40;
/// What all threads together are to keep for that.
const SCRATCH_BYTES: u64 = 64 << 20;
/// What an embedding costs besides the candidates that it inherits.
const EMBEDDING_COST: usize = 12;

/// The work of one part in this run. It is less where the threads are many or memory is short.
pub(super) fn part_work(control: &Control) -> usize {
    let bytes = control.memory_limit().map_or(u64::MAX, |limit| limit / 12).min(SCRATCH_BYTES);
    ((bytes / BYTES_A_CANDIDATE) as usize / rayon::current_num_threads()).clamp(PART_WORK / 8, PART_WORK)
}

fn cost(parent: &Parent, segment: Segment) -> usize {
    EMBEDDING_COST + parent.blocks[segment.block as usize].candidates_an_embedding()
}

/// The work of extending a leg, if it is enough for two parts.
pub(super) fn heavy_work(parent: &Parent, leg: usize) -> Option<usize> {
    let work = parent.segments(leg).iter().map(|&segment| segment.len() * cost(parent, segment)).sum();
    (work >= 2 * parent.part_work).then_some(work)
}

/// Cuts the extensions of a pattern, between groups, into parts of about `work` each.
pub(super) fn parts(child: &Child, work: usize) -> Vec<Vec<Segment>> {
    let (mut parts, mut part, mut room) = (Vec::new(), Vec::new(), work);
    for &(mut segment) in child.segments() {
        let cost = cost(&child.parent, segment);
        while segment.start < segment.end {
            let (block, extensions) = child.parent.extensions(segment);
            let group = |at: usize| child.database().group(block.graph(extensions[at].embedding)).id;
            let least = room.div_ceil(cost);
            let taken = (least..segment.len()).find(|&at| group(at) != group(at - 1)).unwrap_or(segment.len());
            part.push(Segment { end: segment.start + taken as u32, ..segment });
            segment.start += taken as u32;
            room = room.saturating_sub(taken * cost);
            if room == 0 {
                parts.push(std::mem::take(&mut part));
                room = work;
            }
        }
    }
    parts.extend((!part.is_empty()).then_some(part));
    parts
}

/// Counts the parts of a job down.
pub(super) struct Countdown(AtomicUsize);

impl Countdown {
    pub fn new(parts: usize) -> Self {
        Self(parts.into())
    }

    pub fn restart(&self, parts: usize) {
        self.0.store(parts, Ordering::Release);
    }

    /// Says whether this part was the last.
    pub fn finish_one(&self) -> bool {
        self.0.fetch_sub(1, Ordering::AcqRel) == 1
    }
}

/// What one part has found.
#[derive(Default)]
struct PartResult {
    raw: RawBlock,
    /// For each state, its rank and where its extensions begin; and their number in all.
    ranks: Vec<(u32, u32)>,
    total: u32,
    block: EmbeddingBlock,
}

/// For one unit, each part that has it, with its state and its number of candidates there.
type Sightings = SmallVec<[[u32; 3]; 2]>;

/// What the tasks of one split pattern share. Each part is first extended and, once the legs are known, compacted.
pub(super) struct Split {
    pub child: Child,
    parts: Vec<Vec<Segment>>,
    results: Vec<Mutex<PartResult>>,
    table: SupportTable<OwnedUnit, Sightings>,
    legs: Mutex<Legs>,
    extending: Countdown,
    compacting: Countdown,
}

impl Split {
    pub fn new(child: Child) -> Arc<Self> {
        let parts = parts(&child, child.parent.part_work);
        Arc::new(Self {
            child,
            results: parts.iter().map(|_| Mutex::default()).collect(),
            table: SupportTable::default(),
            legs: Mutex::default(),
            extending: Countdown::new(parts.len()),
            compacting: Countdown::new(parts.len()),
            parts,
        })
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// Extends one part, and says whether it was the last.
    pub fn extend(&self, part: usize, growth: &Growth<'_>, extender: &mut Extender) -> Result<bool> {
        extender.extend(growth, &self.child, &self.parts[part], 0)?;
        extender.for_each_state(&self.child, |state, unit, tally, count| {
            self.table.add(unit.into(), tally, |sightings| sightings.push([part as u32, state, count]));
        });
        let ranks = vec![(INFREQUENT, 0); extender.state_count()];
        *lock(&self.results[part]) = PartResult { raw: extender.raw.trimmed(), ranks, ..PartResult::default() };
        Ok(self.extending.finish_one())
    }

    /// Settles the legs once all parts are extended, and says whether there is any.
    pub fn rank_legs(&self, min_support: u64) -> bool {
        let mut frequent = self.table.take_frequent(min_support);
        frequent.sort_unstable_by(|(a, ..), (b, ..)| a.as_unit().cmp(&b.as_unit()));
        let mut results: Vec<_> = self.results.iter().map(lock).collect();
        let mut legs = lock(&self.legs);
        for (rank, (unit, support, mut sightings)) in (0..).zip(frequent) {
            sightings.sort_unstable();
            let segments = sightings.into_iter().map(|[block, state, count]| {
                let PartResult { ranks, total, .. } = &mut *results[block as usize];
                ranks[state as usize] = (rank, *total);
                *total += count;
                Segment { block, start: *total - count, end: *total }
            });
            legs.push(unit.as_unit(), support, segments);
        }
        !legs.list.is_empty()
    }

    /// Compacts one part. Whoever finishes the last gets the pattern with its legs.
    pub fn compact(&self, part: usize) -> Option<Parent> {
        let PartResult { raw, mut ranks, total, .. } = std::mem::take(&mut *lock(&self.results[part]));
        lock(&self.results[part]).block = raw.compact(&mut ranks, total as usize);
        self.compacting.finish_one().then(|| {
            let blocks = self.results.iter().map(|result| std::mem::take(&mut lock(result).block));
            self.child.to_parent(std::mem::take(&mut lock(&self.legs)), blocks.collect())
        })
    }
}
