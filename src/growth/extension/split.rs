//! A pattern with so many embeddings that several threads extend it at once.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use smallvec::SmallVec;

use super::extend::Extender;
use crate::code::OwnedUnit;
use crate::database::support::SupportTable;
use crate::growth::embedding::block::{EmbeddingBlock, INFREQUENT, RawBlock};
use crate::growth::embedding::parent::{Child, Legs, Parent, Segment};
use crate::growth::parts::Parts;
use crate::growth::run::Growth;
use crate::util::per_thread::lock;
use crate::{Control, Result};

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
pub(crate) struct Split {
    pub child: Child,
    pub parts: Parts,
    results: Vec<Mutex<PartResult>>,
    table: SupportTable<OwnedUnit, Sightings>,
    legs: Mutex<Legs>,
    /// The nets of the parts that are extended.
    nets: AtomicU64,
}

impl Split {
    pub fn new(child: Child) -> Arc<Self> {
        let parts = Parts::cut(&child, child.parent.part_work);
        Arc::new(Self {
            child,
            results: (0..parts.len()).map(|_| Mutex::default()).collect(),
            table: SupportTable::default(),
            legs: Mutex::default(),
            nets: AtomicU64::new(0),
            parts,
        })
    }

    /// Extends one part, and says whether it was the last.
    pub fn extend(&self, part: usize, growth: &Growth<'_>, extender: &mut Extender) -> Result<bool> {
        let nets = extender.extend(growth, &self.child, self.parts.get(part), 0)?;
        self.nets.fetch_add(nets, Ordering::Relaxed);
        extender.for_each_state(&self.child, |state, unit, tally, count| {
            self.table.add(unit.into(), tally, |sightings| sightings.push([part as u32, state, count]));
        });
        let ranks = vec![(INFREQUENT, 0); extender.state_count()];
        *lock(&self.results[part]) = PartResult { raw: extender.raw.trimmed(), ranks, ..PartResult::default() };
        Ok(self.parts.finish_one())
    }

    /// Settles the legs once all parts are extended, and says whether there is any.
    pub fn rank_legs(&self, min_support: u64) -> Result<bool> {
        self.child.confirm_nets(self.nets.load(Ordering::Relaxed), "an extension in parts")?;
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
        Ok(!legs.list.is_empty())
    }

    /// Compacts one part. Whoever finishes the last gets the pattern with its legs.
    pub fn compact(&self, part: usize, control: &Control) -> Result<Option<Parent>> {
        let PartResult { raw, mut ranks, total, .. } = std::mem::take(&mut *lock(&self.results[part]));
        raw.check_room_for_copy(control)?;
        // SAFETY: the ranks come from the counts of the part's candidates.
        lock(&self.results[part]).block = unsafe { raw.compact(&mut ranks, total as usize) };
        Ok(self.parts.finish_one().then(|| {
            let blocks = self.results.iter().map(|result| std::mem::take(&mut lock(result).block));
            self.child.to_parent(std::mem::take(&mut lock(&self.legs)), blocks.collect())
        }))
    }
}
