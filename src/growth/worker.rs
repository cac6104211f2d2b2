//! What a thread does with one task: test a leg, project and extend it, report it, and queue its children.

use std::sync::Arc;

use super::embedding::parent::{Child, Parent};
use super::exceptions::{self, ExceptionFinder};
use super::extension::extend::Extender;
use super::extension::split::Split;
use super::judge::{Judge, Minimal, Verdict};
use super::parts;
use super::projection::building::Building;
use super::projection::forecast::{self, Forecaster, WorkClocks};
use super::projection::projector::{ProjectionEnd, ProjectionScratch, Projector};
use super::run::{Found, Growth, Selection, Subtree};
use super::scheduler::{self, Next, Schedulable};
use crate::code::{Code, TypeId};
use crate::filter::Filtered;
use crate::{Fallback, Phase, Result};

/// Patterns and work are told to the sinks in batches, as all threads share those.
const PATTERNS_A_BATCH: u64 = 256;
const WORK_A_BATCH: u64 = 1 << 14;
/// Looking at so many transitions around an embedding takes as long as extending one.
const STEPS_AN_EMBEDDING: u64 = 16;
/// A pattern with more embeddings is never offered to the sink to take over.
const MOST_OFFERED: usize = 1 << 14;
/// Looking for room costs about as much as growing this many levels.
const FEWEST_MISSING: usize = 4;

/// Passes each frequent pattern to the sink once, in no fixed order.
pub(crate) fn grow(growth: &Growth<'_>, filtered: Filtered) -> Result<()> {
    let root = Parent::root(filtered, parts::part_work(growth.control), growth.control);
    let roots = children(root).filter(|task| task.root().index() < growth.roots).collect();
    growth.control.begin(Phase::Growing, None);
    let clocks = WorkClocks::new();
    scheduler::run(roots, || Worker::new(growth, &clocks), Worker::run, growth.control).map_err(|stop| {
        growth.sink.stopped(stop.support);
        stop.error
    })
}

enum Task {
    Leg(Arc<Parent>, usize),
    /// One part of a heavy pattern.
    Project(Arc<Projector>, usize),
    Build(Arc<Building>, usize),
    Extend(Arc<Split>, usize),
    Compact(Arc<Split>, usize),
}

impl Task {
    fn leg(&self) -> (&Parent, usize) {
        let child = match self {
            Self::Leg(parent, leg) => return (parent, *leg),
            Self::Project(projector, _) => &projector.child,
            Self::Build(building, _) => &building.child,
            Self::Extend(split, _) | Self::Compact(split, _) => &split.child,
        };
        (&child.parent, child.leg)
    }

    /// The type that its pattern begins with.
    fn root(&self) -> TypeId {
        let (parent, leg) = self.leg();
        parent.code.units().next().unwrap_or_else(|| parent.unit(leg)).ty
    }
}

impl Schedulable for Task {
    fn support(&self) -> u64 {
        let (parent, leg) = self.leg();
        parent.legs.list[leg].support
    }

    fn parts(&self) -> usize {
        let (parent, leg) = self.leg();
        parts::heavy_work(parent, leg).unwrap_or(0) / parent.part_work
    }

    fn bytes(&self) -> usize {
        self.leg().0.bytes
    }
}

/// The tasks for a pattern's legs, in the order of their units.
fn children(parent: Parent) -> impl DoubleEndedIterator<Item = Task> {
    let parent = Arc::new(parent);
    (0..parent.legs.list.len() - parent.legs.pruned).filter_map(move |leg| {
        let may_be_minimal = !matches!(parent.legs.list[leg].verdict, Some(Verdict::NotMinimal));
        may_be_minimal.then(|| Task::Leg(Arc::clone(&parent), leg))
    })
}

/// One thread's scratch space.
struct Worker<'a> {
    growth: &'a Growth<'a>,
    judge: Judge,
    extender: Extender,
    forecaster: Forecaster<'a>,
    projection: ProjectionScratch,
    exceptions: ExceptionFinder,
    code: Code,
    patterns: u64,
    /// The work of its extensions, and all that the sink has been told of, in embeddings.
    work: u64,
    told_work: u64,
}

impl<'a> Worker<'a> {
    fn new(growth: &'a Growth<'a>, clocks: &'a WorkClocks) -> Self {
        Self {
            growth,
            judge: Judge::default(),
            extender: Extender::default(),
            forecaster: Forecaster::new(clocks),
            projection: ProjectionScratch::default(),
            exceptions: ExceptionFinder::default(),
            code: Code::default(),
            patterns: 0,
            work: 0,
            told_work: 0,
        }
    }

    fn run(&mut self, task: Task, next: &mut Next<Task>) -> Result<()> {
        self.growth.control.check()?;
        let root = task.root();
        let work_before = self.all_work();
        self.carry_out(task, next)?;
        let work = self.all_work();
        next.work = work - work_before;
        if work - self.told_work >= WORK_A_BATCH {
            self.growth.sink.worked(work - self.told_work, root);
            self.told_work = work;
        }
        Ok(())
    }

    fn all_work(&self) -> u64 {
        self.work + self.projection.surroundings.steps / STEPS_AN_EMBEDDING
    }

    fn carry_out(&mut self, task: Task, next: &mut Next<Task>) -> Result<()> {
        let growth = self.growth;
        match task {
            Task::Leg(parent, leg) => self.visit(parent, leg, next),
            Task::Project(projector, part) => match projector.project(part, growth, &mut self.projection)? {
                true => self.after_projection(&projector, next),
                false => Ok(()),
            },
            Task::Build(building, part) => self.build(building, part, next),
            Task::Extend(split, part) => {
                if !split.extend(part, growth, &mut self.extender)? {
                    return Ok(());
                }
                if !split.rank_legs(growth.sink.min_support())? {
                    return self.conclude(&split.child, None, next);
                }
                next.parts.extend((0..split.parts.len()).map(|part| Task::Compact(Arc::clone(&split), part)));
                Ok(())
            }
            Task::Compact(split, part) => match split.compact(part, growth.control)? {
                Some(parent) => self.conclude(&split.child, Some(parent), next),
                None => Ok(()),
            },
        }
    }

    fn visit(&mut self, parent: Arc<Parent>, leg: usize, next: &mut Next<Task>) -> Result<()> {
        let growth = self.growth;
        let min_support = self.growth.sink.min_support();
        if parent.legs.list[leg].support < min_support || !exceptions::meets_requirements(&parent, leg) {
            return Ok(());
        }
        self.code.assign(&parent.code, parent.unit(leg));
        if growth.sink.has_settled(&self.code) {
            return Ok(());
        }
        let verdict = match parent.legs.list[leg].verdict.clone() {
            Some(verdict) => verdict,
            None => self.judge.judge(parent.stem(), parent.unit(leg), growth.control)?,
        };
        let Verdict::Minimal(Minimal { ties, interchangeable }) = verdict else { return Ok(()) };
        let code = std::mem::take(&mut self.code);
        let mut child = Child { forecast: parent.forecast, parent, leg, code, interchangeable, ties };
        self.forecaster.learn_from_siblings(&mut child, growth);
        if child.code.len() >= growth.max_size {
            self.conclude(&child, None, next)?;
            self.code = child.code;
            return Ok(());
        }
        let missing = growth.sink.min_size(child.support()).saturating_sub(child.code.len());
        let around = &mut self.projection.surroundings;
        if missing >= FEWEST_MISSING
            && (child.parent.tuning.chooses_by_chance || parts::heavy_work(&child.parent, leg).is_none())
            && !self.forecaster.can_gain(&child, missing, min_support, around)
        {
            return Ok(());
        }
        if !self.forecaster.suggests_projection(&mut child, growth, &mut self.projection.surroundings) {
            return self.extend(child, next);
        }
        if child.code.len() == 1 && self.is_taken_over(&child)? {
            return Ok(());
        }
        match Projector::new(child, growth, &mut self.projection)? {
            Ok(projector) => self.project(projector, next),
            Err(child) => self.extend_unprojected(child, next),
        }
    }

    fn project(&mut self, projector: Projector, next: &mut Next<Task>) -> Result<()> {
        if projector.project(0, self.growth, &mut self.projection)? || projector.is_abandoned() {
            return self.after_projection(&projector, next);
        }
        let projector = Arc::new(projector);
        next.parts.extend((1..projector.parts.len()).rev().map(|part| Task::Project(Arc::clone(&projector), part)));
        Ok(())
    }

    fn after_projection(&mut self, projector: &Projector, next: &mut Next<Task>) -> Result<()> {
        match projector.finish(self.growth, &mut self.projection)? {
            ProjectionEnd::Again(projector) => self.project(*projector, next),
            ProjectionEnd::Declined(child) => self.extend_unprojected(child, next),
            ProjectionEnd::Merged(building) => {
                next.parts.extend((1..building.part_count()).map(|part| Task::Build(Arc::clone(&building), part)));
                self.build(building, 0, next)
            }
        }
    }

    fn build(&mut self, building: Arc<Building>, part: usize, next: &mut Next<Task>) -> Result<()> {
        building.build(part, &mut self.projection.graphs, self.growth.control)?;
        // Only its parts hold it, so the last of them gets it.
        let Some(building) = Arc::into_inner(building) else { return Ok(()) };
        let child = building.finish();
        self.forecaster.note_success();
        if self.is_taken_over(&child)? { Ok(()) } else { self.extend(child, next) }
    }

    fn is_taken_over(&self, child: &Child) -> Result<bool> {
        if self.growth.selection == Selection::All || child.embedding_count() > MOST_OFFERED {
            return Ok(false);
        }
        let mut graphs: Vec<_> = child.parent.sites(child.segments()).map(|site| site.graph).collect();
        graphs.dedup();
        let cost = child.forecast.descendants * (child.embedding_count() + forecast::PATTERN_COST) as f32;
        self.growth.sink.take_over(Subtree { code: &child.code, database: child.database(), graphs: &graphs, cost })
    }

    fn extend_unprojected(&mut self, child: Child, next: &mut Next<Task>) -> Result<()> {
        self.growth.control.fall_back(Fallback::ProjectionIsDeclined);
        self.forecaster.note_fruitless_try(self.growth, &self.projection.surroundings);
        self.extend(child, next)
    }

    fn extend(&mut self, child: Child, next: &mut Next<Task>) -> Result<()> {
        // In a large graph, extending an embedding may walk all of it.
        self.work += (child.embedding_count() + forecast::PATTERN_COST) as u64
            * (child.code.len() as u64).div_ceil(STEPS_AN_EMBEDDING);
        self.forecaster.note_work(child.embedding_count());
        if parts::heavy_work(&child.parent, child.leg).is_some() {
            self.growth.control.fall_back(Fallback::PatternIsSplit);
            let split = Split::new(child);
            next.parts.extend((0..split.parts.len()).rev().map(|part| Task::Extend(Arc::clone(&split), part)));
            return Ok(());
        }
        let min_support = self.growth.sink.min_support();
        let nets = self.extender.extend(self.growth, &child, child.segments(), min_support)?;
        let parent = self.extender.parent(self.growth, &child, min_support, &mut self.judge)?;
        debug_assert!(parent.is_none() || nets == child.support(), "legs are counted in all nets of their pattern");
        self.conclude(&child, parent, next)?;
        self.code = child.code;
        Ok(())
    }

    /// Passes a pattern on, unless the best of its frequent legs rules it out.
    fn report(&mut self, found: &dyn Found, best_leg: Option<u64>) -> Result<()> {
        let may_be_selected = match self.growth.selection {
            Selection::All => true,
            Selection::Closed => best_leg < Some(found.support()),
            Selection::Maximal => best_leg.is_none(),
        };
        if may_be_selected {
            self.growth.sink.accept(found)?;
            self.patterns += 1;
            if self.patterns.is_multiple_of(PATTERNS_A_BATCH) {
                self.growth.control.advance(PATTERNS_A_BATCH);
            }
        }
        Ok(())
    }

    /// Reports a pattern, and queues its children.
    fn conclude(&mut self, child: &Child, with_legs: Option<Parent>, next: &mut Next<Task>) -> Result<()> {
        let growth = self.growth;
        let support = child.support();
        self.report(child, with_legs.iter().flat_map(|parent| &parent.legs.list).map(|leg| leg.support).max())?;
        if let Some(mut parent) = with_legs {
            parent.forecast.started = self.forecaster.now();
            if growth.selection != Selection::All && parent.code.len() + 1 < growth.max_size {
                self.exceptions.add_requirements(&mut parent, support, growth, &mut self.projection.surroundings);
            }
            next.children.extend(children(parent).rev());
        }
        Ok(())
    }
}
