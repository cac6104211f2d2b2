//! Guesses at how many descendants a pattern has, and so at where projection may pay.

use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam::utils::CachePadded;

use crate::Control;
use crate::database::support::Tally;
use crate::growth::embedding::parent::{Child, Forecast, Segment};
use crate::growth::embedding::surroundings::{Reached, Surroundings};
use crate::growth::run::{Found, Growth, Selection};
use crate::run::shares::Share;
use crate::util::hash::pair;

/// The embeddings that a guess is taken from, and the transitions that are looked at around each.
const PROBES: usize = 3;
const MOST_REACHED: usize = 64;
/// The most that the residuals of one projection should take, packed. Its graphs take several times as much.
const MOST_RESIDUAL_BYTES: u64 = 50 << 20;

/// The pause after a fruitless try grows with the failures in a row, up to so many.
const MOST_FAILURES: u64 = 8;

/// What handling a pattern costs besides its embeddings, counted in extensions of one embedding.
pub(crate) const PATTERN_COST: usize = 16;

/// Lets the choice fall both ways by chance, whatever it costs, if the tuning asks for that.
pub(crate) fn is_forced(child: &Child) -> bool {
    is_left_to_chance(child) && {
        let size = (child.code.len() + 16 * child.embedding_count()) as u64;
        pair(child.support() + child.leg as u64, size).is_multiple_of(3)
    }
}

fn is_left_to_chance(child: &Child) -> bool {
    child.parent.tuning.chooses_by_chance && child.embedding_count() < 64 && child.code.len() < 12
}

/// Between the arithmetic and the geometric mean: large guesses matter most, but are the least reliable.
pub(crate) fn typical(guesses: impl Iterator<Item = f32>) -> f32 {
    let (count, sum) = guesses.fold((0.0, 0.0), |(count, sum), guess| (count + 1.0, sum + guess.min(1e30).sqrt()));
    (sum / f32::max(count, 1.0)).powi(2)
}

/// The more embeddings there are, the better they merge, and the fewer descendants it takes to pay for that.
pub(crate) fn has_many_descendants(child: &Child) -> bool {
    let many = (child.tuning().least_projected_work / child.embedding_count() as f32).clamp(8.0, 500.0);
    child.forecast.descendants >= many || is_forced(child)
}

pub(crate) fn most_residual_bytes(control: &Control) -> usize {
    control.memory_share(Share::Residuals).min(MOST_RESIDUAL_BYTES) as usize
}

/// For each thread, its extensions so far. One that takes over a task reads there what the siblings have cost.
pub(crate) struct WorkClocks(Vec<CachePadded<AtomicU64>>);

impl WorkClocks {
    pub fn new() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| CachePadded::default()).collect())
    }
}

/// One thread's scratch space for looking around embeddings, and its account of what that costs.
pub(crate) struct Forecaster<'a> {
    clocks: &'a WorkClocks,
    thread: usize,
    reached: Vec<Reached>,
    subsets: Vec<f32>,
    /// The extensions so far.
    work: u64,
    /// The work that its probes and fruitless tries must be made up for with.
    owed: u64,
    /// The steps that had been taken around embeddings when the last try began.
    steps_before_try: u64,
    /// The fruitless tries since the last projection.
    failures: u64,
}

impl<'a> Forecaster<'a> {
    pub fn new(clocks: &'a WorkClocks) -> Self {
        Self {
            clocks,
            thread: rayon::current_thread_index().unwrap_or(0),
            reached: Vec::new(),
            subsets: Vec::new(),
            work: 0,
            owed: 0,
            steps_before_try: 0,
            failures: 0,
        }
    }

    pub fn note_work(&mut self, embeddings: usize) {
        self.work += (embeddings + PATTERN_COST) as u64;
        self.clocks.0[self.thread].store(self.work, Ordering::Relaxed);
    }

    /// Puts off the next try, so that those which come to nothing stay a small share of the work.
    pub fn note_fruitless_try(&mut self, growth: &Growth<'_>, around: &Surroundings) {
        self.failures = MOST_FAILURES.min(self.failures + 1);
        self.charge(self.failures, growth, around);
    }

    pub fn note_success(&mut self) {
        self.failures = 0;
    }

    fn charge(&mut self, times: u64, growth: &Growth<'_>, around: &Surroundings) {
        let steps = around.steps - std::mem::replace(&mut self.steps_before_try, around.steps);
        self.owed += (growth.control.tuning().growth.pause * (times * steps) as f32) as u64;
    }

    /// This thread, and its work so far.
    pub fn now(&self) -> (usize, u64) {
        (self.thread, self.work)
    }

    /// Starts afresh where the earlier siblings have shown the forecast to be far too low. For closed
    /// and maximal patterns, that can cost exponential time.
    pub fn learn_from_siblings(&self, child: &mut Child, growth: &Growth<'_>) {
        let (thread, started) = child.forecast.started;
        // A root has no thread.
        let now = self.clocks.0.get(thread).map_or(0, |clock| clock.load(Ordering::Relaxed));
        child.forecast.observed = 0.0;
        if growth.selection != Selection::All || self.owed <= self.work {
            let observed = now.saturating_sub(started) as f32 / (child.embedding_count() + PATTERN_COST) as f32;
            if observed > child.tuning().surprise {
                child.forecast = Forecast { observed, ..Forecast::UNKNOWN };
            }
        }
    }

    /// Updates the pattern's forecast, and says whether enough has changed to try projection.
    pub fn suggests_projection(&mut self, child: &mut Child, growth: &Growth<'_>, around: &mut Surroundings) -> bool {
        let embeddings = child.embedding_count();
        let room = growth.max_size - child.code.len();
        if room < 2 {
            return false;
        }
        if !has_many_descendants(child) || embeddings < 8 && growth.selection == Selection::All {
            return is_forced(child);
        }
        let is_due = self.owed <= self.work + embeddings as u64;
        let has_forecast = child.forecast.descendants < Forecast::UNKNOWN.descendants;
        if !is_due && has_forecast && !is_left_to_chance(child) {
            return false;
        }

        self.steps_before_try = around.steps;
        let (guess, reach, crowding) = self.probe(child, room, around);
        self.charge(1, growth, around);
        let support = child.support();
        let before = child.forecast;
        // The exponent shrinks with what is within reach, and with the support that descendants can lose.
        let headroom = |support: u64| (support as f32 / growth.sink.min_support() as f32).ln().max(0.0) + 0.3;
        let shrunk = (reach / before.reach * (headroom(support) / headroom(before.support)).sqrt()).min(1.0);
        let inherited = if before.support == u64::MAX { f32::MAX } else { before.tried.powf(shrunk) };
        let descendants = guess.min(inherited).min(before.descendants);
        child.forecast.descendants = descendants;
        let has_changed =
            reach <= child.tuning().reach_fallen * before.reach || crowding >= 3.0 * before.crowding + 4.0;
        let suggests = is_forced(child) || has_changed && has_many_descendants(child);
        if suggests {
            child.forecast = Forecast { tried: descendants, reach, support, crowding, ..child.forecast };
        }
        suggests
    }

    /// From a few embeddings: a guess that ignores support, the transitions within reach, and the embeddings of a group.
    fn probe(&mut self, child: &Child, room: usize, around: &mut Surroundings) -> (f32, f32, f32) {
        let mut guesses = [0.0; PROBES];
        let mut reach = 0;
        let mut crowding = 0;
        for (probe, guess) in guesses.iter_mut().enumerate() {
            let segment = child.segments()[probe * child.segments().len() / PROBES];
            let rest = [Segment { start: segment.start + (probe * segment.len() / PROBES) as u32, ..segment }];
            let mut sites = child.parent.sites(&rest);
            let Some(site) = sites.find(|&site| around.enter_child(child, site)) else { continue };
            let group = |graph| child.database().group(graph);
            crowding += 1 + sites.take(64).take_while(|other| group(other.graph) == group(site.graph)).count();
            self.reached.clear();
            self.reached.extend(around.candidates());
            around.flood(child.database().graph(site.graph), &mut self.reached, room, MOST_REACHED);
            reach += self.reached.len();
            *guess = self.connected_subsets(room);
        }
        (typical(guesses.into_iter()), reach as f32 / PROBES as f32, crowding as f32 / PROBES as f32)
    }

    /// The subtrees of the flood's tree, of about `room` transitions at most.
    fn connected_subsets(&mut self, room: usize) -> f32 {
        self.subsets.clear();
        self.subsets.resize(self.reached.len(), 1.0);
        let mut all = 1.0;
        let mut candidates = 0.0f32;
        for (at, one) in self.reached.iter().enumerate().rev() {
            let with_and_without = 1.0 + self.subsets[at];
            candidates += f32::from(one.distance == 1);
            *self.subsets.get_mut(one.before as usize).unwrap_or(&mut all) *= with_and_without;
        }
        // The last level is counted, not grown.
        all.min((candidates + 1.0).powi(room.min(64) as i32 - 1))
    }

    /// Whether enough nets have room for a descendant with `missing` more transitions.
    pub fn can_gain(&mut self, child: &Child, missing: usize, min_support: u64, around: &mut Surroundings) -> bool {
        let mut roomy = Tally::default();
        child.parent.sites(child.segments()).any(|site| {
            if child.database().graph(site.graph).len() > missing && around.enter_child(child, site) {
                self.reached.clear();
                self.reached.extend(around.candidates());
                around.flood(child.database().graph(site.graph), &mut self.reached, usize::MAX, missing);
                if self.reached.len() >= missing {
                    roomy.add(child.database().group(site.graph));
                }
            }
            roomy.support() >= min_support
        })
    }
}

/// Takes a guess from the frequent paths in place of the probes', unless the siblings have shown more.
pub(crate) fn note_paths(child: &mut Child, guess: f32) {
    let Forecast { descendants, observed, .. } = child.forecast;
    child.forecast.descendants = guess.min(100.0 * descendants).max(observed.min(descendants));
    child.forecast.tried = child.forecast.descendants;
}

/// Takes a fresh projection as the measure for later changes.
pub(crate) fn note_projection(child: &mut Child) {
    let database = &child.parent.database;
    let probes = database.ids().step_by(database.members.len().div_ceil(16));
    let (count, sum) = probes.fold((0, 0), |(count, sum), id| (count + 1, sum + database.graph(id).len() - 1));
    child.forecast.reach = (sum as f32 / count as f32).max(1.0);
    child.forecast.crowding = database.members.len() as f32 / database.fingerprints.len() as f32;
}
