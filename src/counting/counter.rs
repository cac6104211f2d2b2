//! Counting a tree in chunks, side by side.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use rayon::prelude::*;

use super::chunk::Chunk;
use super::counts::{Border, BranchCounts, Counts};
use super::inspector::{Holding, Inspector};
use super::legs::KnownLegs;
use super::plan::{Goal, Plan};
use super::residuals::Residuals;
use super::tree::Tree;
use super::type_border::TypeBorder;
use crate::code::TypeId;
use crate::filter::{Cover, Relabelled, Scope, Selector, Slice};
use crate::run::shares::Share;
use crate::run::tuning::CountingTuning;
use crate::util::per_thread::{PerThread, lock, read, write};
use crate::{Control, Fallback, Result};

/// Hard nets may cost what so many nets more would allow, so that a small count is not given up for one of them.
const SPARE_NETS: u64 = 50_000;
/// About what the leg of a pattern of the border takes, with its key, its step and its counts.
const BYTES_A_BORDER_PATTERN: u64 = 192;

/// One thread's counts of the nets in hand.
#[derive(Default)]
struct Tallies {
    branches: Vec<BranchTally>,
    types: TypeBorder,
}

#[derive(Clone, Default)]
struct BranchTally {
    /// For each of the branch's numbers, the nets that have it.
    nets: Vec<u32>,
    hard_nets: u32,
}

impl Tallies {
    #[inline]
    fn add(&mut self, branch: usize, marks: &[u32], nets: u32) {
        let counts = &mut self.branches[branch].nets;
        let numbers = marks.iter().fold(0, |bits, number| bits | number) as usize + 1;
        if counts.len() < numbers {
            counts.resize(numbers, 0);
        }
        let counts = counts.as_mut_slice();
        marks.iter().for_each(|&number| counts[number as usize] += nets);
    }
}

/// Counts one tree in the nets of one collection.
pub(crate) struct Counter<'a> {
    plan: Plan<'a>,
    selector: Selector<'a>,
    threads: PerThread<(Inspector, Tallies)>,
    /// For each branch, the nets so far that went to the matcher.
    hard_nets: Vec<AtomicU64>,
    /// What hard nets may still cost, in embeddings.
    hard_work_left: AtomicU64,
    has_given_up: AtomicBool,
    /// Nets, each with a branch and a pattern that was too hard to decide at once.
    put_off: Mutex<Vec<(u64, usize, u32)>>,
}

impl<'a> Counter<'a> {
    /// It can count the branches that `is_needed` accepts.
    pub fn new(
        tree: &'a Tree,
        goal: Goal<'a>,
        is_needed: impl Fn(usize) -> bool + Sync,
        tuning: CountingTuning,
        control: &'a Control,
    ) -> Result<Self> {
        Ok(Self {
            plan: Plan::new(tree, goal, is_needed, tuning, control)?,
            selector: Selector::new(&tree.alphabet),
            threads: PerThread::new(),
            hard_nets: tree.branches.iter().map(|_| AtomicU64::new(0)).collect(),
            hard_work_left: AtomicU64::new(tuning.hard_work_a_net * SPARE_NETS),
            has_given_up: AtomicBool::new(false),
            put_off: Mutex::default(),
        })
    }

    /// Each by the number of its net, its branch and its pattern. Counts and rows lack them.
    pub fn into_put_off(self) -> Vec<(u64, usize, u32)> {
        std::mem::take(&mut lock(&self.put_off))
    }

    /// Whether a branch has met too many hard nets, or all of them have cost too much. Both sums only rise, towards
    /// limits that are fixed beforehand. From then on no net is looked at, and no chunk is passed on.
    pub fn has_given_up(&self) -> bool {
        self.has_given_up.load(Ordering::Relaxed)
    }

    fn note_hard_net(&self, branch: usize, work: u64) {
        let Goal::Frequent { most_hard_nets, .. } = self.plan.goal else { return };
        let are_too_many = self.hard_nets[branch].fetch_add(1, Ordering::Relaxed) >= most_hard_nets;
        let paid =
            self.hard_work_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(work));
        if are_too_many || paid.is_err() {
            self.has_given_up.store(true, Ordering::Relaxed);
        }
    }

    /// Passes each chunk's position and counts to `take`. Chunks begin roughly in order, as long as `goes_on` says so.
    pub fn count(
        &self,
        scope: &Scope<'_>,
        chunks: &[Chunk],
        goes_on: impl Fn() -> bool + Sync,
        take: impl Fn(usize, Counts) + Sync,
    ) -> Result<()> {
        let nets: usize = chunks.iter().map(Chunk::len).sum();
        self.hard_work_left.fetch_add(self.plan.tuning.hard_work_a_net * nets as u64, Ordering::Relaxed);
        let count_chunk = |(position, chunk): (usize, &Chunk)| {
            if !goes_on() || self.has_given_up() {
                return Ok(());
            }
            let run = self.nets_a_run(position);
            let mut loading = Duration::ZERO;
            let count = |parts: &[(&Relabelled, Slice)], loading: Duration| {
                self.plan.control.task(&mut { loading }, || self.count_together(parts, &chunk.wanted))
            };
            let load = |slice| self.plan.control.check().and_then(|()| scope.load(slice));
            let shards =
                self.plan.control.task(&mut loading, || chunk.slices.iter().map(load).collect::<Result<Vec<_>>>())?;
            let parts: Vec<_> = shards
                .iter()
                .zip(&chunk.slices)
                .flat_map(|(shard, slice)| slice.runs(run).map(|nets| (shard, nets)).collect::<Vec<_>>())
                .collect();
            let mut nets = 0;
            let runs = parts.split_inclusive(|(_, slice)| {
                nets = if 2 * nets > run { 0 } else { nets } + slice.len();
                2 * nets > run
            });
            let runs = runs.collect::<Vec<_>>().into_par_iter().with_max_len(1);
            let sum = |a: Counts, b| Ok(self.plan.control.task(&mut Duration::default(), || a.sum(b)));
            let counts = runs.map(|parts| count(parts, loading)).try_reduce(Counts::default, sum)?;
            if !self.has_given_up() {
                self.plan.control.task(&mut loading, || take(position, counts));
            }
            self.plan.control.task(&mut loading, || drop(shards));
            Ok(())
        };
        let wave = self.chunks_a_wave(chunks);
        let mut waiting = chunks.iter().enumerate();
        loop {
            let with_room = std::iter::from_fn(|| if self.border_is_too_large() { None } else { waiting.next() });
            with_room.fuse().take(wave).par_bridge().try_for_each(count_chunk)?;
            if waiting.len() == 0 {
                return Ok(());
            }
            if self.border_is_too_large() {
                self.forget_border();
            }
        }
    }

    /// The nets that one task counts, in the chunk at `position`. Each run names its border and adds up its residuals,
    /// so long ones cost less. But in its first chunk a thread learns its tables, and no task should take long.
    fn nets_a_run(&self, position: usize) -> usize {
        let tuning = &self.plan.tuning;
        let runs = if position < rayon::current_num_threads() { 16 } else { 4 };
        let fewest = self.plan.share().map_or(0, |share| 3 * tuning.fewest_together(share));
        (tuning.chunk_nets / runs).max(fewest).max(1)
    }

    /// The most that may be under way at once. The border cannot be forgotten meanwhile, and each net may add to it.
    fn chunks_a_wave(&self, chunks: &[Chunk]) -> usize {
        let nets = self.plan.control.memory_share(Share::Headroom) / BYTES_A_BORDER_PATTERN;
        (nets as usize / chunks.iter().map(Chunk::len).fold(1, usize::max)).max(1)
    }

    /// Among many types nearly each net has a pair that no other has, so the border grows with the nets.
    fn border_is_too_large(&self) -> bool {
        if self.plan.share().is_none() {
            return false;
        }
        let numbers: usize = self.plan.legs.iter().flatten().map(|legs| read(&legs.learnt).numbers()).sum();
        let bytes = numbers as u64 * BYTES_A_BORDER_PATTERN;
        bytes > self.plan.tuning.learnt_bytes
            || bytes > self.plan.control.memory_share(Share::Learnt) && self.plan.control.is_memory_short()
    }

    /// Forgets the numbers beyond the tree's own, and all that refers to them. No chunk may be under way.
    fn forget_border(&self) {
        self.plan.control.fall_back(Fallback::LearntIsForgotten);
        self.plan.legs.iter().flatten().for_each(|legs| *write(&legs.learnt) = KnownLegs::default());
        self.threads.clear();
        self.plan.control.release_freed_memory();
    }

    fn count_together(&self, parts: &[(&Relabelled, Slice)], wanted: &[bool]) -> Result<Counts> {
        let nets: usize = parts.iter().map(|(_, slice)| slice.len()).sum();
        let floor = (nets as f64 * self.plan.share().unwrap_or(0.0) * self.plan.tuning.named_share) as u32;
        let first = TypeId(wanted.iter().take_while(|&&is| !is).count() as u32);
        let wants_types = wanted[self.plan.legs.len()];
        self.threads.with(|(inspector, tallies)| {
            tallies.branches.resize(self.plan.legs.len(), BranchTally::default());
            if wants_types {
                tallies.types.start(parts, floor);
            }
            let mut cover = Cover::default();
            for (shard, slice) in parts {
                inspector.prepare(&self.plan);
                let positions = slice.positions().take_while(|_| !self.has_given_up());
                cover += self.selector.select(shard, positions, |net| {
                    if wants_types {
                        tallies.types.add(shard, net);
                    }
                    inspector.inspect(&self.plan, net, (first, wanted), &mut |found, residuals| {
                        tallies.add(found.branch, found.marks, 1);
                        found.residual.into_iter().for_each(|residual| residuals.add_net(residual, found.branch));
                        if let Some(work) = found.hard_work {
                            tallies.branches[found.branch].hard_nets += 1;
                            self.note_hard_net(found.branch, work);
                            self.put_off(shard.first_net + net.position as u64, &found);
                        }
                    })?;
                    self.make_room(inspector.residuals(), |branch, marks, nets| tallies.add(branch, marks, nets));
                    self.plan.control.check()
                })?;
                self.plan.control.advance(slice.len() as u64);
            }
            inspector.residuals().settle(|branch, marks, nets| tallies.add(branch, marks, nets));
            Ok(self.take_counts(tallies, cover, wanted, floor))
        })
    }

    fn take_counts(&self, tallies: &mut Tallies, cover: Cover, wanted: &[bool], floor: u32) -> Counts {
        let mut counts = Counts::default();
        for (branch, tally) in tallies.branches.iter_mut().enumerate().filter(|(at, _)| wanted[*at]) {
            let legs = self.plan.legs(branch);
            let patterns = legs.branch.len() as usize;
            tally.nets.resize(tally.nets.len().max(patterns), 0);
            let (supports, beyond) = tally.nets.split_at(patterns);
            let hard_nets = u64::from(std::mem::take(&mut tally.hard_nets));
            let least = beyond.iter().copied().filter(|&nets| nets <= floor).max().unwrap_or(0);
            let mut border = Border { floor: u64::from(least) + hard_nets, ..Border::default() };
            let learnt = read(&legs.learnt);
            for (at, &nets) in beyond.iter().enumerate().filter(|&(_, &nets)| nets > floor) {
                border.named.insert(learnt.border_key(at).into(), u64::from(nets - least));
            }
            debug_assert!(
                !legs.has_border
                    || (0..legs.branch.len())
                        .all(|at| supports[at as usize] <= supports[legs.branch.parent(at) as usize]),
                "a net that holds a pattern holds its prefix"
            );
            let supports = supports.iter().map(|&nets| nets.into()).collect();
            counts.branches.insert(self.plan.tree.digests[branch], BranchCounts { cover, hard_nets, supports, border });
            tally.nets.fill(0);
        }
        if wanted[self.plan.legs.len()] {
            let border = tallies.types.finish(&mut counts.spellings);
            let of_types = BranchCounts { cover, border, ..BranchCounts::default() };
            counts.branches.insert(self.plan.tree.digests[self.plan.legs.len()], of_types);
        }
        counts
    }

    /// Shows `take` each of `nets`, by its number in the collection, with a branch and some of its patterns.
    /// Each pattern that the net holds and that is asked for comes once. Returns the nets that it has looked at.
    pub fn for_each_holder(
        &self,
        shard: &Relabelled,
        nets: &Slice,
        mut take: impl FnMut(u64, usize, &[u32]),
    ) -> Result<Cover> {
        let wanted: Vec<_> = self.plan.legs.iter().map(Option::is_some).collect();
        self.threads.with(|(inspector, _)| {
            inspector.prepare(&self.plan);
            self.selector.select(shard, nets.positions(), |net| {
                let number = shard.first_net + net.position as u64;
                inspector.inspect(&self.plan, net, (TypeId(0), &wanted), &mut |found, residuals| {
                    take(number, found.branch, found.marks);
                    found
                        .residual
                        .into_iter()
                        .for_each(|residual| take(number, found.branch, residuals.marks(residual)));
                    self.put_off(number, &found);
                })?;
                self.make_room(inspector.residuals(), |_, _, _| ());
                self.plan.control.check()
            })
        })
    }

    fn put_off(&self, net: u64, found: &Holding<'_>) {
        if !found.undecided.is_empty() {
            self.plan.control.fall_back(Fallback::MatchIsPutOff);
            lock(&self.put_off).extend(found.undecided.iter().map(|&pattern| (net, found.branch, pattern)));
        }
    }

    #[inline]
    fn make_room(&self, residuals: &mut Residuals, add: impl FnMut(usize, &[u32], u32)) {
        if residuals.bytes() > self.plan.residual_bytes {
            self.plan.control.fall_back(Fallback::LearntIsForgotten);
            residuals.settle(add);
            residuals.clear();
        }
    }
}
