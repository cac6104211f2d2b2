//! The tasks of one projection: a trial on the first part, then all others, and a check of what was dropped.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::building::{Building, GraphScratch};
use super::merged::{Nets, Projection};
use super::paths::{FrequentPaths, SampledSites};
use super::residual::Cutter;
use crate::database::Database;
use crate::database::support::{Group, SupportTable, Tally};
use crate::growth::embedding::block::{EmbeddingBlock, Extension};
use crate::growth::embedding::parent::Child;
use crate::growth::embedding::surroundings::{PathVerdict, Surroundings};
use crate::growth::parts::Parts;
use crate::growth::projection::descendants;
use crate::growth::projection::forecast;
use crate::growth::projection::trial::Trial;
use crate::growth::run::{Found, Growth};
use crate::util::per_thread::lock;
use crate::util::prefetch::prefetch_item;
use crate::{Fallback, Result};

/// The most bytes of residuals that one part may make. Beyond that, the embeddings overlap too much.
const MOST_BYTES_A_PART: usize = 1 << 22;
/// A thread keeps room for so many paths from one part to the next.
const KEPT_PATHS: usize = 1 << 12;
/// The embeddings on which the predicted paths are tried, to see what they promise.
const PROBES: usize = 12;

/// One thread's scratch space.
#[derive(Default)]
pub(crate) struct ProjectionScratch {
    pub surroundings: Surroundings,
    cutter: Cutter,
    pub graphs: GraphScratch,
}

/// What the tasks of one projection share.
pub(crate) struct Projector {
    pub child: Child,
    paths: FrequentPaths,
    min_support: u64,
    pub parts: Parts,
    merged: Mutex<Projection>,
    dropped: SupportTable<u64>,
    /// The nets in which not all paths were followed.
    uncounted: AtomicU64,
    abandoned: AtomicBool,
}

/// How a projection ends.
pub(crate) enum ProjectionEnd {
    Merged(Arc<Building>),
    /// It does not pay, or does not fit.
    Declined(Child),
    /// The sample has missed a frequent path.
    Again(Box<Projector>),
}

impl Projector {
    /// Predicts the frequent paths. Gives the pattern back if they promise too few descendants.
    pub fn new(mut child: Child, growth: &Growth<'_>, scratch: &mut ProjectionScratch) -> Result<Result<Self, Child>> {
        let min_support = growth.sink.min_support();
        let room = growth.max_size - child.code.len();
        let sample = SampledSites::draw(&child, min_support);
        let paths = FrequentPaths::predict(&child, &sample, room, &mut scratch.surroundings, growth.control)?;
        if !paths.stops_short(room) {
            let probes = sample.sites.chunks(sample.sites.len().div_ceil(PROBES));
            let around = &mut scratch.surroundings;
            let least_share = min_support as f32 / child.support() as f32;
            let guesses = probes.filter_map(|sites| {
                let &(site, _) = sites.iter().find(|&&(site, _)| around.enter_child(&child, site))?;
                Some(descendants::guess(child.database().graph(site.graph), around, &paths, least_share))
            });
            let guess = forecast::typical(guesses);
            forecast::note_paths(&mut child, guess);
        }
        Ok(if forecast::has_many_descendants(&child) { Ok(Self::with(child, paths, min_support)) } else { Err(child) })
    }

    fn with(child: Child, paths: FrequentPaths, min_support: u64) -> Self {
        // Parts merge among themselves first, so they are larger than those of extension.
        let parts = Parts::cut(&child, 2 * child.parent.part_work);
        let (merged, dropped, uncounted, abandoned) = Default::default();
        Self { child, paths, min_support, parts, merged, dropped, uncounted, abandoned }
    }

    pub fn is_abandoned(&self) -> bool {
        self.abandoned.load(Ordering::Relaxed)
    }

    /// Projects one part, and says whether it was the last. The first is a trial, and runs before all others.
    pub fn project(&self, part: usize, growth: &Growth<'_>, scratch: &mut ProjectionScratch) -> Result<bool> {
        let projected = if self.is_abandoned() { None } else { self.project_part(part, growth, scratch)? };
        let fits = projected.is_some_and(|(projection, trial)| {
            for (&key, &(_, tally)) in
                scratch.cutter.met.iter().filter(|(_, (verdict, _))| *verdict == PathVerdict::Drop)
            {
                self.dropped.add(key, tally, |()| ());
            }
            let uncounted = scratch.cutter.uncounted.support();
            let uncounted = uncounted + self.uncounted.fetch_add(uncounted, Ordering::Relaxed);
            let mut merged = lock(&self.merged);
            merged.absorb(projection, growth.listed_nets);
            uncounted < self.min_support
                && merged.residual_bytes() < forecast::most_residual_bytes(growth.control)
                && (part > 0 || trial.pays(&self.child, growth))
        });
        self.abandoned.fetch_or(!fits, Ordering::Relaxed);
        Ok(self.parts.finish_one())
    }

    fn project_part(
        &self,
        part: usize,
        growth: &Growth<'_>,
        scratch: &mut ProjectionScratch,
    ) -> Result<Option<(Projection, Trial)>> {
        let child = &self.child;
        let ProjectionScratch { surroundings, cutter, .. } = scratch;
        let database = child.database();
        let room = growth.max_size - child.code.len();
        let end_group = |projection: &mut Projection, group: Group| {
            let listed = database.nets.get(group.id as usize).map_or(&[][..], |nets| nets);
            let nets = Nets { weight: group.weight, fingerprint: database.fingerprint(group), listed };
            projection.end_group(nets, growth.listed_nets);
        };
        let mut projection = Projection::default();
        let mut in_hand = None;
        let mut trial = Trial::default();
        let most_bytes = forecast::most_residual_bytes(growth.control);
        cutter.met.clear();
        cutter.met.shrink_to(KEPT_PATHS);
        cutter.uncounted = Tally::default();
        for segment in self.parts.get(part) {
            let (block, extensions) = child.parent.extensions(*segment);
            for (at, site) in child.parent.sites(std::slice::from_ref(segment)).enumerate() {
                prefetch_ahead(database, block, &extensions[at..]);
                let group = database.group(site.graph);
                if let Some(ended) = in_hand.replace(group).filter(|&before| before != group) {
                    end_group(&mut projection, ended);
                }
                if trial.advance(child, &projection) && part == 0 && !trial.pays(child, growth) {
                    return Ok(None);
                }
                if !surroundings.enter_child(child, site) {
                    trial.mirrored += 1;
                    continue;
                }
                let (bytes, size) = cutter.cut(database.graph(site.graph), group, surroundings, &self.paths, room);
                trial.transitions += size;
                projection.add_residual(bytes, child.parent.exceptions(site) & child.required());
                let is_full =
                    projection.residual_bytes() > MOST_BYTES_A_PART || cutter.met.allocation_size() > most_bytes;
                if is_full || cutter.uncounted.support() >= self.min_support {
                    return Ok(None);
                }
                growth.control.check()?;
            }
        }
        in_hand.into_iter().for_each(|group| end_group(&mut projection, group));
        trial.take_reading(&projection);
        Ok(Some((projection, trial)))
    }

    /// Once all parts are projected, or the trial has failed.
    pub fn finish(&self, growth: &Growth<'_>, scratch: &mut ProjectionScratch) -> Result<ProjectionEnd> {
        let child = self.child.clone();
        let merged = std::mem::take(&mut *lock(&self.merged));
        if self.is_abandoned() {
            return Ok(ProjectionEnd::Declined(child));
        }
        child.confirm_nets(merged.nets(), "a projection")?;
        let missed = self.dropped.take_frequent(self.min_support - self.uncounted.load(Ordering::Relaxed));
        // A path that was missed is not dropped again, so this ends.
        if !missed.is_empty() {
            growth.control.fall_back(Fallback::ProjectionStartsAgain);
            let mut paths = self.paths.clone();
            missed.into_iter().for_each(|(key, ..)| paths.keep_beyond(key));
            return Ok(ProjectionEnd::Again(Box::new(Self::with(child, paths, self.min_support))));
        }
        Ok(ProjectionEnd::Merged(Arc::new(Building::new(child, merged, &mut scratch.graphs))))
    }
}

/// An extension leads to an embedding, that to its graph, and that to its words: fetch each a little earlier than the next.
#[inline(always)]
fn prefetch_ahead(database: &Database, block: &EmbeddingBlock, extensions: &[Extension]) {
    let Some(ahead) = extensions.first_chunk::<13>() else { return };
    prefetch_item(&block.embeddings, ahead[12].embedding as usize);
    prefetch_item(&database.members, block.graph(ahead[8].embedding).0 as usize);
    database.prefetch_graph(block.graph(ahead[4].embedding));
}
