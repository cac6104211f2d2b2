//! Guesses at where projection pays. They change the time that a run takes, never its result.

use super::parent::{Child, Segment};
use super::projection::Projection;
use super::run::{Found, Growth, Selection};
use super::surroundings::{Reached, Surroundings};
use crate::Control;
use crate::hash::pair;
use crate::support::Tally;

pub(crate) fn knob(name: &'static str, default: f32) -> f32 {
    static KNOBS: std::sync::OnceLock<Vec<(String, f32)>> = std::sync::OnceLock::new();
    let knobs = KNOBS.get_or_init(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect()
    });
    knobs.iter().find(|(k, _)| k == name).map_or(default, |k| k.1)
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

pub(super) fn has_many_descendants(child: &Child) -> bool {
    let heavy = child.embedding_count() > 4096;
    child.forecast.descendants >= if heavy { knob("HEAVY", 4.0) } else { knob("MANY", 200.0) }
        || forced(child) == Some(true)
}

/// Scratch space for looking around embeddings.
#[derive(Default)]
pub(super) struct Forecaster {
    reached: Vec<Reached>,
    subsets: Vec<f32>,
}

impl Forecaster {
    /// Updates the pattern's forecast, and says whether enough has changed to try projection.
    pub fn suggests_projection(&mut self, child: &mut Child, growth: &Growth<'_>, around: &mut Surroundings) -> bool {
        let (embeddings, room) = (child.embedding_count(), growth.max_size - child.code.len());
        if growth.guide.is_some() || room < 2 {
            return false;
        }
        if !has_many_descendants(child) || embeddings < knob("FEW", 8.0) as usize && growth.selection == Selection::All
        {
            return forced(child) == Some(true);
        }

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
        child.forecast.descendants = typical(guesses.into_iter()).min(before.descendants);
        let has_changed = reach <= knob("REACH", 0.7) * before.reach
            || (support as f32) <= knob("SUP", 0.5) * before.support as f32
            || crowding >= 3.0 * before.crowding + 4.0;
        let suggests = forced(child) == Some(true) || has_changed && has_many_descendants(child);
        if suggests {
            (child.forecast.reach, child.forecast.support, child.forecast.crowding) = (reach, support, crowding);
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
    child.forecast.reach = sum as f32 / count as f32;
    child.forecast.crowding = database.members.len() as f32 / database.fingerprints.len() as f32;
}

/// The most words of residuals that a projection may have.
pub(super) fn most_residual_words(control: &Control) -> usize {
    control.memory_limit().map_or(usize::MAX, |limit| limit as usize / 128).min(1 << 25)
}

/// How well the first part of a projection has merged.
pub(super) struct Trial {
    embeddings: usize,
    seen: usize,
    /// In the residuals of all embeddings seen.
    pub transitions: usize,
    /// The embeddings and the words of residuals that were left after half of the part, and after all of it.
    halfway: [usize; 2],
    left: [usize; 2],
}

impl Trial {
    pub fn new(embeddings: usize) -> Self {
        Self { embeddings, seen: 0, transitions: 0, halfway: [0; 2], left: [0; 2] }
    }

    #[inline]
    pub fn advance(&mut self, projection: &Projection) {
        self.seen += 1;
        if self.seen == self.embeddings / 2 {
            self.halfway = [projection.embedding_count(), projection.residual_words()];
        }
    }

    pub fn end(&mut self, projection: &Projection) {
        self.left = [projection.embedding_count(), projection.residual_words()];
    }

    /// What is distinct grows about as a power of what is seen.
    pub fn pays(&self, child: &Child, control: &Control) -> bool {
        let all = child.embedding_count() as f32;
        let [embeddings, words] = [0, 1].map(|which| {
            let (halfway, left) = (self.halfway[which].max(1) as f32, self.left[which].max(1) as f32);
            left * (all / self.embeddings as f32).powf((left / halfway).log2().min(1.0))
        });
        let saved = child.forecast.descendants * (1.0 - embeddings / all);
        let cost = knob("COST", 0.7) * (1.0 + self.transitions as f32 / self.embeddings as f32);
        if knob("LOG", 0.0) > 0.0 {
            eprintln!(
                "size {} sup {} rows {all} desc {} ratio {} words {words} cost {cost}",
                child.code.len(),
                child.support(),
                child.forecast.descendants,
                embeddings / all
            );
        }
        forced(child) == Some(true)
            || saved > cost && embeddings < knob("RATIO", 0.7) * all && words < most_residual_words(control) as f32
    }
}
