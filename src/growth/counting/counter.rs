//! Counting a tree in chunks, side by side.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use rayon::prelude::*;

use super::chunk::Chunk;
use super::counts::{Border, BranchCounts, Counts};
use super::inspector::{Finding, Inspector};
use super::legs::{Learnt, Legs};
use super::residuals::Residuals;
use super::tree::Tree;
use super::type_border::TypeBorder;
use crate::code::TypeId;
use crate::filter::{Cover, Relabelled, Scope, Selector, Slice};
use crate::growth::choice::tuning::CountingTuning;
use crate::util::per_thread::{PerThread, lock};
use crate::{Control, Fallback, Result};

/// However many threads there are, each gets this part of what all may keep of residuals and steps.
const LEAST_LEARNT_PART: u64 = 16;
/// Hard nets may cost what so many nets more would allow, so that a small count is not given up for one of them.
const SPARE_NETS: u64 = 50_000;
/// About what the leg of a pattern of the border takes, with its key and its counts.
const BYTES_A_BORDER_PATTERN: u64 = 192;

/// What is to be found out.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// The supports of all patterns, and bounds on the border, for a threshold of this share of the nets.
    /// With more than `most_hard_nets` in one branch, those bounds would say too little.
    Frequent { share: f64, most_hard_nets: u64 },
    /// The supports of some patterns, each given by its branch and its number, in order.
    Given { patterns: &'a [(usize, u32)], puts_off: bool },
}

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
    pub(super) tree: &'a Tree,
    pub(super) control: &'a Control,
    pub(super) tuning: CountingTuning,
    pub(super) patterns: usize,
    /// The size of the largest pattern that a walk can meet.
    pub(super) most_twins: usize,
    /// What one thread may keep of residuals, and of steps.
    pub(super) learnt_bytes: usize,
    goal: Goal<'a>,
    /// For each branch that is needed.
    legs: Vec<Option<Legs<'a>>>,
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
        let has_border = matches!(goal, Goal::Frequent { .. });
        let legs_of = |(at, branch)| {
            let make = || control.task(&mut Duration::default(), || Legs::new(tree, branch, has_border, control));
            is_needed(at).then(make).transpose()
        };
        let legs: Vec<_> = tree.branches.par_iter().enumerate().with_max_len(1).map(legs_of).collect::<Result<_>>()?;
        let deepest = legs.iter().flatten().map(|legs| legs.depth).max().unwrap_or(1);
        let threads = rayon::current_num_threads() as u64;
        let learnt_bytes =
            (tuning.learnt_bytes / threads.min(LEAST_LEARNT_PART)).min(control.memory_share(16 * threads));
        Ok(Self {
            tree,
            control,
            tuning,
            patterns: tree.len(),
            most_twins: (deepest + usize::from(has_border)).min(tree.max_size),
            learnt_bytes: learnt_bytes as usize,
            goal,
            legs,
            selector: Selector::new(&tree.alphabet),
            threads: PerThread::new(),
            hard_nets: tree.branches.iter().map(|_| AtomicU64::new(0)).collect(),
            hard_work_left: AtomicU64::new(tuning.hard_work_a_net * SPARE_NETS),
            has_given_up: AtomicBool::new(false),
            put_off: Mutex::default(),
        })
    }

    #[inline]
    pub(super) fn legs(&self, branch: usize) -> &Legs<'a> {
        self.legs[branch].as_ref().expect("only branches that are needed are wanted")
    }

    pub(super) fn is_asked_for(&self, branch: usize, pattern: u32) -> bool {
        match self.goal {
            Goal::Frequent { .. } => true,
            Goal::Given { patterns, .. } => patterns.binary_search(&(branch, pattern)).is_ok(),
        }
    }

    fn share(&self) -> Option<f64> {
        if let Goal::Frequent { share, .. } = self.goal { Some(share) } else { None }
    }

    pub(super) fn puts_off(&self) -> bool {
        matches!(self.goal, Goal::Given { puts_off: true, .. })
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
        let Goal::Frequent { most_hard_nets, .. } = self.goal else { return };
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
        self.hard_work_left.fetch_add(self.tuning.hard_work_a_net * nets as u64, Ordering::Relaxed);
        let even = nets / (8 * rayon::current_num_threads());
        let fewest = self.share().map_or(0, |share| 2 * self.tuning.fewest_together(share));
        let run = even.min(self.tuning.chunk_nets / 4).max(self.tuning.chunk_nets / 16).max(fewest).max(1);
        let count_chunk = |(position, chunk): (usize, &Chunk)| {
            if !goes_on() || self.has_given_up() {
                return Ok(());
            }
            let mut loading = Duration::ZERO;
            let count = |parts: &[(&Relabelled, Slice)], loading: Duration| {
                self.control.task(&mut { loading }, || self.count_together(parts, &chunk.wanted))
            };
            let load = |slice| self.control.check().and_then(|()| scope.load(slice));
            let shards =
                self.control.task(&mut loading, || chunk.slices.iter().map(load).collect::<Result<Vec<_>>>())?;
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
            let counts = runs.map(|parts| count(parts, loading)).try_reduce(Counts::default, |a, b| Ok(a.sum(b)))?;
            if !self.has_given_up() {
                self.control.task(&mut loading, || take(position, counts));
            }
            Ok(())
        };
        let mut waiting = chunks.iter().enumerate();
        loop {
            let with_room = std::iter::from_fn(|| if self.border_is_too_large() { None } else { waiting.next() });
            with_room.fuse().par_bridge().try_for_each(count_chunk)?;
            if waiting.len() == 0 {
                return Ok(());
            }
            self.forget_border();
        }
    }

    /// Among many types nearly each net has a pair that no other has, so the border grows with the nets.
    fn border_is_too_large(&self) -> bool {
        if self.share().is_none() {
            return false;
        }
        let numbers: usize = self.legs.iter().flatten().map(|legs| lock(&legs.learnt).border.len()).sum();
        let bytes = numbers as u64 * BYTES_A_BORDER_PATTERN;
        let is_memory_short = || self.control.check_room(self.control.memory_share(3)).is_err();
        bytes > self.tuning.learnt_bytes || bytes > self.control.memory_share(16) && is_memory_short()
    }

    /// Forgets the numbers beyond the tree's own, and all that refers to them. No chunk may be under way.
    fn forget_border(&self) {
        self.control.fall_back(Fallback::LearntIsForgotten);
        self.legs.iter().flatten().for_each(|legs| *lock(&legs.learnt) = Learnt::default());
        self.threads.clear();
        self.control.release_freed_memory();
    }

    fn count_together(&self, parts: &[(&Relabelled, Slice)], wanted: &[bool]) -> Result<Counts> {
        let nets: usize = parts.iter().map(|(_, slice)| slice.len()).sum();
        let floor = (nets as f64 * self.share().unwrap_or(0.0) * self.tuning.named_share) as u32;
        let first = TypeId(wanted.iter().take_while(|&&is| !is).count() as u32);
        let wants_types = wanted[self.legs.len()];
        self.threads.with(|(inspector, tallies)| {
            tallies.branches.resize(self.legs.len(), BranchTally::default());
            if wants_types {
                tallies.types.start(nets, floor);
            }
            let mut cover = Cover::default();
            for (shard, slice) in parts {
                inspector.prepare(self);
                let positions = slice.positions().take_while(|_| !self.has_given_up());
                cover += self.selector.select(shard, positions, |net| {
                    if wants_types {
                        tallies.types.add(shard, net);
                    }
                    inspector.inspect(self, net, (first, wanted), &mut |found, residuals| {
                        tallies.add(found.branch, found.marks, 1);
                        found.residual.into_iter().for_each(|residual| residuals.add_net(residual, found.branch));
                        if let Some(work) = found.hard_work {
                            tallies.branches[found.branch].hard_nets += 1;
                            self.note_hard_net(found.branch, work);
                            self.put_off(shard.first_net + net.position as u64, &found);
                        }
                    })?;
                    self.make_room(inspector.residuals(), |branch, marks, nets| tallies.add(branch, marks, nets));
                    self.control.check()
                })?;
                self.control.advance(slice.len() as u64);
            }
            inspector.residuals().settle(|branch, marks, nets| tallies.add(branch, marks, nets));
            Ok(self.take_counts(tallies, cover, wanted, floor))
        })
    }

    fn take_counts(&self, tallies: &mut Tallies, cover: Cover, wanted: &[bool], floor: u32) -> Counts {
        let mut counts = Counts::default();
        for (branch, tally) in tallies.branches.iter_mut().enumerate().filter(|(at, _)| wanted[*at]) {
            let legs = self.legs(branch);
            let patterns = legs.branch.len() as usize;
            tally.nets.resize(tally.nets.len().max(patterns), 0);
            let (supports, beyond) = tally.nets.split_at(patterns);
            let hard_nets = u64::from(std::mem::take(&mut tally.hard_nets));
            let least = beyond.iter().copied().filter(|&nets| nets <= floor).max().unwrap_or(0);
            let mut border = Border { floor: u64::from(least) + hard_nets, ..Border::default() };
            let learnt = lock(&legs.learnt);
            for (&nets, pattern) in beyond.iter().zip(&learnt.border).filter(|&(&nets, _)| nets > floor) {
                let key = pattern.as_ref().expect("only what is counted is marked").key.clone();
                border.named.insert(key, u64::from(nets - least));
            }
            debug_assert!(
                !legs.has_border
                    || (0..legs.branch.len())
                        .all(|at| supports[at as usize] <= supports[legs.branch.parent(at) as usize]),
                "a net that holds a pattern holds its prefix"
            );
            let supports = supports.iter().map(|&nets| nets.into()).collect();
            counts.branches.insert(self.tree.digests[branch], BranchCounts { cover, hard_nets, supports, border });
            tally.nets.fill(0);
        }
        if wanted[self.legs.len()] {
            let border = tallies.types.finish(&mut counts.spellings);
            let of_types = BranchCounts { cover, border, ..BranchCounts::default() };
            counts.branches.insert(self.tree.digests[self.legs.len()], of_types);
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
        let wanted: Vec<_> = self.legs.iter().map(Option::is_some).collect();
        self.threads.with(|(inspector, _)| {
            inspector.prepare(self);
            self.selector.select(shard, nets.positions(), |net| {
                let number = shard.first_net + net.position as u64;
                inspector.inspect(self, net, (TypeId(0), &wanted), &mut |found, residuals| {
                    take(number, found.branch, found.marks);
                    found
                        .residual
                        .into_iter()
                        .for_each(|residual| take(number, found.branch, residuals.marks(residual)));
                    self.put_off(number, &found);
                })?;
                self.make_room(inspector.residuals(), |_, _, _| ());
                self.control.check()
            })
        })
    }

    fn put_off(&self, net: u64, found: &Finding<'_>) {
        if !found.undecided.is_empty() {
            self.control.fall_back(Fallback::MatchIsPutOff);
            lock(&self.put_off).extend(found.undecided.iter().map(|&pattern| (net, found.branch, pattern)));
        }
    }

    #[inline]
    fn make_room(&self, residuals: &mut Residuals, add: impl FnMut(usize, &[u32], u32)) {
        if residuals.bytes() > self.learnt_bytes {
            self.control.fall_back(Fallback::LearntIsForgotten);
            residuals.settle(add);
            residuals.clear();
        }
    }
}
