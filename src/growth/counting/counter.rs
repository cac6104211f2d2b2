//! Counting a tree in chunks, side by side.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use rayon::prelude::*;

use super::chunk::Chunk;
use super::counts::{Border, BranchCounts, Counts};
use super::inspector::{Finding, Inspector};
use super::legs::Legs;
use super::residuals::Residuals;
use super::tree::Tree;
use super::type_border::TypeBorder;
use crate::code::TypeId;
use crate::filter::{Relabelled, Scope, Selector, Slice};
use crate::growth::choice::tuning::CountingTuning;
use crate::util::per_thread::{PerThread, lock};
use crate::{Control, Result};

/// What all threads together may keep of residuals, and of steps. One thread gets no less than the second.
const LEARNT_BYTES: [u64; 2] = [64 << 20, 4 << 20];
/// The rate of nets whose walk is given up is judged from so many on.
const FEWEST_GIVEN_UP: u64 = 64;

/// What is to be found out.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// The supports of all patterns, and bounds on the border, for a threshold of this share of the nets.
    Frequent { share: f64 },
    /// The supports of some patterns, each given by its branch and its number, in order.
    Given { patterns: &'a [(usize, u32)], puts_off: bool },
}

/// One thread's counts of the nets in hand.
#[derive(Default)]
struct Tallies {
    /// For each branch: the nets that have each of its numbers, and those whose walk was given up.
    branches: Vec<(Vec<u32>, u32)>,
    types: TypeBorder,
}

impl Tallies {
    #[inline]
    fn add(&mut self, branch: usize, marks: &[u32], nets: u32) {
        let (counts, numbers) =
            (&mut self.branches[branch].0, marks.iter().fold(0, |bits, number| bits | number) as usize + 1);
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
    /// What one thread may keep of residuals, and of steps.
    learnt_bytes: usize,
    goal: Goal<'a>,
    legs: Vec<OnceLock<Legs<'a>>>,
    selector: Selector<'a>,
    threads: PerThread<(Inspector, Tallies)>,
    /// The nets so far, and those in which a walk was given up.
    seen: [AtomicU64; 2],
    /// Once a chunk has been dropped, no sum is whole, however easy the later nets are.
    has_given_up: AtomicBool,
    /// Nets, each with a branch and a pattern that was too hard to decide at once.
    put_off: Mutex<Vec<(u64, usize, u32)>>,
}

impl<'a> Counter<'a> {
    pub fn new(tree: &'a Tree, goal: Goal<'a>, tuning: CountingTuning, control: &'a Control) -> Self {
        let (legs, selector) = (tree.branches.iter().map(|_| OnceLock::new()).collect(), Selector::new(&tree.alphabet));
        let (patterns, threads, (seen, put_off)) = (tree.len(), PerThread::new(), Default::default());
        let shares = rayon::current_num_threads() as u64;
        let learnt_bytes =
            (LEARNT_BYTES[0] / shares).max(LEARNT_BYTES[1]).min(control.memory_share(16 * shares)) as usize;
        let has_given_up = AtomicBool::new(false);
        Self {
            tree,
            control,
            tuning,
            patterns,
            learnt_bytes,
            goal,
            legs,
            selector,
            threads,
            seen,
            has_given_up,
            put_off,
        }
    }

    #[inline]
    pub(super) fn legs(&self, branch: usize) -> &Legs<'a> {
        let has_border = self.share().is_some();
        self.legs[branch].get_or_init(|| Legs::new(self.tree, &self.tree.branches[branch], has_border))
    }

    pub(super) fn is_asked_for(&self, branch: usize, pattern: u32) -> bool {
        match self.goal {
            Goal::Frequent { .. } => true,
            Goal::Given { patterns, .. } => patterns.binary_search(&(branch, pattern)).is_ok(),
        }
    }

    fn share(&self) -> Option<f64> {
        if let Goal::Frequent { share } = self.goal { Some(share) } else { None }
    }

    pub(super) fn puts_off(&self) -> bool {
        matches!(self.goal, Goal::Given { puts_off: true, .. })
    }

    /// Each by the number of its net, its branch and its pattern. Counts and rows lack them.
    pub fn into_put_off(self) -> Vec<(u64, usize, u32)> {
        std::mem::take(&mut lock(&self.put_off))
    }

    /// Whether so many walks were given up that the border cannot be bounded. No further chunk is then begun.
    pub fn is_futile(&self) -> bool {
        let [nets, given_up] = self.seen.each_ref().map(|count| count.load(Ordering::Relaxed));
        let is_too_many = |share: f64| given_up >= FEWEST_GIVEN_UP && given_up as f64 > nets as f64 * share / 2.0;
        let gives_up = self.share().is_some_and(is_too_many);
        self.has_given_up.fetch_or(gives_up, Ordering::Relaxed) || gives_up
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
        let even = nets / (8 * rayon::current_num_threads());
        let fewest = self.share().map_or(0, |share| 2 * self.tuning.fewest_together(share));
        let run = even.min(self.tuning.chunk_nets / 4).max(self.tuning.chunk_nets / 16).max(fewest).max(1);
        // Here they are made side by side. On first use, all threads would wait for the same one.
        (0..self.legs.len()).into_par_iter().with_max_len(1).for_each(|branch| {
            if chunks.iter().any(|chunk| chunk.wanted[branch]) {
                self.control.task(&mut Duration::default(), || _ = self.legs(branch));
            }
        });
        chunks.iter().enumerate().par_bridge().try_for_each(|(position, chunk)| {
            if !goes_on() || self.is_futile() {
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
            if !self.is_futile() {
                self.control.task(&mut loading, || take(position, counts));
            }
            Ok(())
        })
    }

    fn count_together(&self, parts: &[(&Relabelled, Slice)], wanted: &[bool]) -> Result<Counts> {
        let nets: usize = parts.iter().map(|(_, slice)| slice.len()).sum();
        let floor = (nets as f64 * self.share().unwrap_or(0.0) * self.tuning.named_share) as u32;
        let (first, wants_types) =
            (TypeId(wanted.iter().take_while(|&&is| !is).count() as u32), wanted[self.legs.len()]);
        self.threads.with(|(inspector, tallies)| {
            tallies.branches.resize(self.legs.len(), Default::default());
            if wants_types {
                tallies.types.start(nets, floor);
            }
            for (shard, slice) in parts {
                inspector.prepare(self, self.learnt_bytes);
                self.selector.select(shard, slice.positions(), |net| {
                    if wants_types {
                        tallies.types.add(shard, net);
                    }
                    let mut has_given_up = false;
                    inspector.inspect(self, net, (first, wanted), &mut |found, residuals| {
                        tallies.add(found.branch, found.marks, 1);
                        found.residual.into_iter().for_each(|residual| residuals.add_net(residual, found.branch));
                        if found.given_up.is_some() {
                            (tallies.branches[found.branch].1, has_given_up) =
                                (tallies.branches[found.branch].1 + 1, true);
                            self.put_off(shard.first_net + net.position as u64, &found);
                        }
                    })?;
                    if has_given_up {
                        self.seen[1].fetch_add(1, Ordering::Relaxed);
                    }
                    self.make_room(inspector.residuals(), |branch, marks, nets| tallies.add(branch, marks, nets));
                    self.control.check()
                })?;
                self.seen[0].fetch_add(slice.len() as u64, Ordering::Relaxed);
                self.control.advance(slice.len() as u64);
            }
            inspector.residuals().settle(|branch, marks, nets| tallies.add(branch, marks, nets));
            Ok(self.take_counts(tallies, wanted, floor))
        })
    }

    fn take_counts(&self, tallies: &mut Tallies, wanted: &[bool], floor: u32) -> Counts {
        let mut counts = Counts::default();
        for (branch, (numbers, given_up)) in tallies.branches.iter_mut().enumerate().filter(|(at, _)| wanted[*at]) {
            let (legs, mut border) = (self.legs(branch), Border::default());
            numbers.resize(numbers.len().max(legs.branch.len() as usize), 0);
            let (supports, beyond) = numbers.split_at(legs.branch.len() as usize);
            let least = beyond.iter().copied().filter(|&nets| nets <= floor).max().unwrap_or(0);
            let learnt = lock(&legs.learnt);
            for (&nets, pattern) in beyond.iter().zip(&learnt.border).filter(|&(&nets, _)| nets > floor) {
                let key = pattern.as_ref().expect("only what is counted is marked").key.clone();
                border.named.insert(key, u64::from(nets - least));
            }
            border.floor = u64::from(least) + u64::from(std::mem::take(given_up));
            let supports = supports.iter().map(|&nets| nets.into()).collect();
            counts.branches.insert(self.tree.digests[branch], BranchCounts { supports, border });
            numbers.fill(0);
        }
        if wanted[self.legs.len()] {
            let border = tallies.types.finish(&mut counts.spellings);
            counts.branches.insert(self.tree.digests[self.legs.len()], BranchCounts { supports: Vec::new(), border });
        }
        counts
    }

    /// Shows `take` each of `nets`, by its number in the collection, with a branch and some of its patterns.
    /// Each pattern that the net holds and that is asked for comes once.
    pub fn for_each_holder(
        &self,
        shard: &Relabelled,
        nets: &Slice,
        mut take: impl FnMut(u64, usize, &[u32]),
    ) -> Result<()> {
        let wanted = vec![true; self.legs.len()];
        self.threads.with(|(inspector, _)| {
            inspector.prepare(self, self.learnt_bytes);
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
        if let Some(undecided @ [_, ..]) = found.given_up {
            lock(&self.put_off).extend(undecided.iter().map(|&pattern| (net, found.branch, pattern)));
        }
    }

    #[inline]
    fn make_room(&self, residuals: &mut Residuals, add: impl FnMut(usize, &[u32], u32)) {
        if residuals.bytes() > self.learnt_bytes {
            residuals.settle(add);
            residuals.clear();
        }
    }
}
