//! Guesses at where projection pays. They change the time that a run takes, never its result.

use super::parent::{Child, Segment};
use super::projection::Projection;
use super::run::{Found, Growth, Selection};
use super::surroundings::{Reached, Surroundings};
use crate::Control;
use crate::hash::pair;
use crate::support::Tally;

pub(crate) fn knob(name: &'static str, default: f32) -> f32 {
    #[inline(never)]
    fn all(name: &'static str, default: f32) -> f32 {
    static KNOBS: std::sync::OnceLock<Vec<(String, f32)>> = std::sync::OnceLock::new();
    let knobs = KNOBS.get_or_init(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect()
    });
    knobs.iter().find(|(k, _)| k == name).map_or(default, |k| k.1)
    }
    all(name, default)
}

pub static ROOT: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
static ROOTS: [std::sync::atomic::AtomicU64; 4096] = [const { std::sync::atomic::AtomicU64::new(0) }; 4096];
static STATS: [std::sync::atomic::AtomicU64; 16] = [const { std::sync::atomic::AtomicU64::new(0) }; 16];
#[inline]
pub(crate) fn stat(at: usize, n: u64) {
    use std::sync::atomic::Ordering::Relaxed;
    STATS[at].store(STATS[at].load(Relaxed) + n, Relaxed);
    if let Some(w) = [(0, 60), (1, 3000), (2, 200), (4, 600), (3, 1200), (6, 150), (7, 150), (12, 70), (15, 120)].iter().find(|w| w.0 == at) { let r = &ROOTS[ROOT.load(Relaxed) % 4096]; r.store(r.load(Relaxed) + n * w.1, Relaxed); }
}
pub(crate) struct Report;
impl Drop for Report {
    fn drop(&mut self) {
        if knob("STAT", 0.0) > 0.0 {
            let names = ["rows", "probes", "xrows", "tests", "minimal", "tries", "sampled", "cutrows", "cutsize", "projections", "left", "graphs", "steps", "again", "declined", "built"];
            let r: Vec<_> = ROOTS.iter().map(|r| r.load(std::sync::atomic::Ordering::Relaxed) / 1000000).collect();
            eprint!("MODEL={} ", r.iter().sum::<u64>());
            if knob("STAT", 0.0) > 1.0 { eprintln!("{:?}", r.iter().enumerate().filter(|x| *x.1 * 100 > r.iter().sum::<u64>()).collect::<Vec<_>>()); }
            eprintln!("{}", names.iter().zip(&STATS).map(|(n, s)| format!("{n}={}k ", s.load(std::sync::atomic::Ordering::Relaxed) / 1000)).collect::<String>());
        }
    }
}

/// The embeddings that a guess is taken from, and the transitions that are looked at around each.
const PROBES: usize = 3;
const MOST_REACHED: usize = 64;

/// In tests, every choice falls both ways, whatever it costs.
pub(super) fn forced(child: &Child) -> Option<bool> {
    let seed = pair(child.support() + child.leg as u64, (child.code.len() + 16 * child.embedding_count()) as u64);
    (cfg!(debug_assertions) && child.embedding_count() < 64).then_some(seed.is_multiple_of(3))
}

/// Between the arithmetic and the geometric mean: large guesses matter most, but are the least reliable.
pub(super) fn typical(guesses: impl Iterator<Item = f32>) -> f32 {
    let (count, sum) = guesses.fold((0.0, 0.0), |(count, sum), guess| (count + 1.0, sum + guess.min(1e30).sqrt()));
    (sum / f32::max(count, 1.0)).powi(2)
}

/// The more embeddings there are, the better they merge, and the fewer descendants it takes to pay for that.
pub(super) fn has_many_descendants(child: &Child, control: &Control) -> bool {
    let many = knob("MANY", 1000.0) * (256.0 / child.embedding_count().max(256) as f32).powf(knob("EXP", 0.7));
    child.forecast.descendants >= many.max(knob("FLOOR", 6.0)) || crowds_memory(child, control) || forced(child) == Some(true)
}

/// Whether the embeddings would take so much memory that they are to be merged whatever that costs.
fn crowds_memory(child: &Child, control: &Control) -> bool {
    let share = control.memory_limit().map_or(u64::MAX, |limit| limit / 12).min(knob("CROWD", 3e8) as u64);
    child.embedding_count() as u64 * 100 > share
}

/// Scratch space for looking around embeddings.
#[derive(Default)]
pub(super) struct Forecaster {
    reached: Vec<Reached>,
    subsets: Vec<f32>,
    /// The embeddings of all patterns since the last that was probed.
    unprobed: usize,
}

impl Forecaster {
    /// Updates the pattern's forecast, and says whether enough has changed to try projection.
    pub fn suggests_projection(&mut self, child: &mut Child, growth: &Growth<'_>, around: &mut Surroundings) -> bool {
        let (embeddings, room) = (child.embedding_count(), growth.max_size - child.code.len());
        if growth.guide.is_some() || room < 2 {
            return false;
        }
        if !has_many_descendants(child, growth.control) || embeddings < knob("FEW", 8.0) as usize && growth.selection == Selection::All
        {
            return forced(child) == Some(true);
        }

        self.unprobed += embeddings;
        let is_vast = child.forecast.descendants >= if growth.selection == Selection::All { knob("VAST", 1e9) } else { knob("VASTC", 1e5) };
        if self.unprobed < knob("GAP", 512.0) as usize && !is_vast && forced(child).is_none() {
            return false;
        }
        self.unprobed = 0;
        stat(1, 1);

        let (mut guesses, mut reach, mut crowding) = ([0.0; PROBES], 0, 0);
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
        let (reach, crowding) = (reach as f32 / PROBES as f32, crowding as f32 / PROBES as f32);
        let (support, before) = (child.support(), child.forecast);
        // The exponent shrinks with what is within reach, and with the support that descendants can lose.
        let headroom = |support: u64| (support as f32 / growth.sink.min_support() as f32).ln().max(0.0) + knob("HEAD", 0.3);
        let shrunk = ((reach / before.reach).powf(knob("RP", 1.0)) * (headroom(support) / headroom(before.support)).powf(knob("HP", 0.5))).min(1.0);
        let inherited = if before.support == u64::MAX { f32::MAX } else { before.measured.powf(shrunk) };
        child.forecast.descendants = typical(guesses.into_iter()).min(inherited).min(before.descendants);
        let has_changed = reach <= knob("REACH", 0.7) * before.reach
            || (support as f32) <= knob("SUP", 0.5) * before.support as f32
            || crowding >= 3.0 * before.crowding + 4.0;
        let suggests = forced(child) == Some(true) || has_changed && has_many_descendants(child, growth.control);
        if suggests {
            (child.forecast.reach, child.forecast.support, child.forecast.crowding) = (reach, support, crowding);
            child.forecast.measured = child.forecast.descendants;
        }
        suggests
    }

    /// The subtrees of the flood's tree, of about `room` transitions at most.
    fn connected_subsets(&mut self, room: usize) -> f32 {
        self.subsets.clear();
        self.subsets.resize(self.reached.len(), 1.0);
        let (mut all, mut candidates) = (1.0, 0.0f32);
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

/// Takes a fresh projection as the measure for later changes.
pub(super) fn note_projection(child: &mut Child) {
    let database = &child.parent.database;
    let probes = database.ids().step_by(database.members.len().div_ceil(16));
    let (count, sum) = probes.fold((0, 0), |(count, sum), id| (count + 1, sum + database.graph(id).len() - 1));
    child.forecast.reach = (sum as f32 / count as f32).max(1.0);
    child.forecast.crowding = database.members.len() as f32 / database.fingerprints.len() as f32;
}

/// The most words of residuals that a projection may have.
pub(super) fn most_residual_words(control: &Control) -> usize {
    control.memory_limit().map_or(usize::MAX, |limit| limit as usize / 128).min(1 << 25)
}

/// How well a projection has merged so far.
#[derive(Default)]
pub(super) struct Trial {
    seen: usize,
    /// In the residuals of all embeddings seen.
    pub transitions: usize,
    /// At the last few powers of two, and then at the end: the embeddings seen, those left, and the words of residuals.
    readings: [[usize; 3]; 3],
}

impl Trial {
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts an embedding, and says whether it is time for a verdict.
    #[inline]
    pub fn advance(&mut self, projection: &Projection) -> bool {
        self.seen += 1;
        self.seen.is_power_of_two() && {
            self.end(projection);
            self.seen >= knob("TRIAL", 512.0) as usize
        }
    }

    pub fn end(&mut self, projection: &Projection) {
        self.readings.rotate_left(1);
        self.readings[2] = [self.seen, projection.embedding_count(), projection.residual_words()];
    }

    /// What is distinct grows about as a power of what is seen.
    pub fn pays(&self, child: &Child, growth: &Growth<'_>) -> bool {
        let (all, seen) = (child.embedding_count() as f32, self.seen as f32);
        let [earlier, _, now] = self.readings.map(|reading| reading.map(|count| count.max(1) as f32));
        let [embeddings, words] = [1, 2].map(|which| {
            let power = (now[which] / earlier[which]).ln() / (now[0] / earlier[0]).ln();
            now[which] * (all / seen).powf(power.min(1.0) * knob("POWER", 0.9))
        });
        // All in the time that it takes to extend one embedding.
        let saved = child.forecast.descendants * (all - embeddings);
        let cutting = knob("CUT", 1.5) * (1.0 + self.transitions as f32 / seen) * (all - seen);
        let building = knob("BUILD", 0.25) * words;
        if knob("LOG", 0.0) > 0.0 {
            eprintln!("root {} size {} sup {} rows {all} seen {seen} desc {} ratio {} words {words} saved {saved} cut {cutting} build {building}", child.code.unit(0).ty.0, child.code.len(), child.support(), child.forecast.descendants, embeddings / all);
        }
        let may_compare = growth.selection != Selection::All && child.forecast.descendants > knob("CMP", 1000.0) && all < 4096.0;
        forced(child) == Some(true)
            || may_compare
            || (saved > cutting + building || crowds_memory(child, growth.control))
                && embeddings < knob("RATIO", 0.5) * all
                && words < most_residual_words(growth.control) as f32
    }
}
