//! Streaming: counting all descendants of a heavy pattern part by part, without keeping their embeddings.
//!
//! A sample predicts the tree of descendants. Each part then grows that tree alone, and counts every leg
//! in it. Where a leg is frequent that the sample has missed, what lies below is counted in another pass.

use std::sync::{Arc, Mutex, PoisonError, RwLock};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::extend::Extender;
use super::parent::{Child, Parent, Segment};
use super::run::{Found, Growth, Selection};
use super::sample::Excerpt;
use super::split::{self, Countdown};
use crate::Result;
use crate::code::{Code, Decoder, MinimalityTest, OwnedUnit, Ties, Unit};
use crate::database::keep_least;
use crate::net::TransitionId;
use crate::per_thread::lock;
use crate::support::SupportTable;

/// Each part pays a little for every descendant, so with more of them streaming is not begun.
const MOST_DESCENDANTS: u32 = 1 << 12;

/// A pattern in the predicted tree.
struct Descendant {
    id: u32,
    code: Code,
    ties: Arc<Ties>,
    interchangeable: SmallVec<[(u32, u32); 2]>,
    /// Known once its parent is reported.
    support: u64,
    is_reported: bool,
    /// The legs that may be frequent, in order. Those that are minimal, and are not yet done with, have a pattern.
    legs: Vec<(OwnedUnit, Option<Descendant>)>,
    /// Over the parts so far: the fingerprint, and the nets that are listed.
    holders: Mutex<(u64, Vec<u32>)>,
}

impl Found for Descendant {
    fn code(&self) -> &Code {
        &self.code
    }

    fn support(&self) -> u64 {
        self.support
    }

    fn fingerprint(&self) -> u64 {
        lock(&self.holders).0
    }

    fn nets(&self, nets: &mut Vec<u32>) {
        nets.extend_from_slice(&lock(&self.holders).1);
    }
}

impl Descendant {
    fn new(id: u32, code: Code, ties: Arc<Ties>, interchangeable: SmallVec<[(u32, u32); 2]>) -> Self {
        Self {
            id,
            code,
            ties,
            interchangeable,
            support: 0,
            is_reported: false,
            legs: Vec::new(),
            holders: Mutex::default(),
        }
    }

    fn leg(&self, unit: Unit<'_>) -> Option<usize> {
        self.legs.binary_search_by(|(known, _)| known.as_unit().cmp(&unit)).ok()
    }

    /// Itself, as a leg of the embeddings in `parent`.
    fn as_child(&self, parent: &Arc<Parent>, leg: usize) -> Child {
        let (code, ties, interchangeable) = (self.code.clone(), Arc::clone(&self.ties), self.interchangeable.clone());
        Child { parent: Arc::clone(parent), leg, code, guide: None, interchangeable, ties, forecast: parent.forecast }
    }

    /// Forgets all that has been counted for it and below it.
    fn reset(&mut self) {
        self.holders = Mutex::default();
        self.legs.iter_mut().filter_map(|(_, descendant)| descendant.as_mut()).for_each(Self::reset);
    }
}

/// Makes the patterns of the tree.
#[derive(Default)]
struct TreeBuilder {
    minimality: MinimalityTest,
    decoder: Decoder,
    last_id: u32,
    anchor_size: usize,
}

impl TreeBuilder {
    /// None unless the code stays minimal.
    fn descendant(&mut self, parent: &Descendant, unit: &OwnedUnit) -> Option<Descendant> {
        let mut code = parent.code.clone();
        code.push(unit.as_unit());
        let nodes: Vec<_> = (0..code.len() as u32).map(TransitionId).collect();
        let ties = self.minimality.run(&code, &parent.ties, || (self.decoder.graph(&code), &nodes))?;
        self.last_id += 1;
        Some(Descendant::new(
            self.last_id,
            code,
            ties,
            self.minimality.interchangeable_from(self.anchor_size).collect(),
        ))
    }
}

/// Grows the tree in a sample.
struct Prediction<'a> {
    growth: &'a Growth<'a>,
    extender: &'a mut Extender,
    builder: TreeBuilder,
    threshold: u64,
    embeddings_left: usize,
}

impl Prediction<'_> {
    /// Returns false if the tree is too large.
    fn grow(&mut self, pattern: &mut Descendant, child: &Child, segments: &[Segment]) -> Result<bool> {
        if child.code.len() >= self.growth.max_size {
            return Ok(true);
        }
        let Some(left) = self.embeddings_left.checked_sub(segments.iter().map(|segment| segment.len()).sum()) else {
            return Ok(false);
        };
        self.embeddings_left = left;
        self.extender.extend(self.growth, child, segments, 0)?;
        let Some(parent) = self.extender.parent(child, self.threshold, |_| true).map(Arc::new) else { return Ok(true) };
        for leg in 0..parent.legs.list.len() {
            let unit = OwnedUnit::from(parent.unit(leg));
            let mut descendant = self.builder.descendant(pattern, &unit);
            if let Some(descendant) = &mut descendant {
                let child = descendant.as_child(&parent, leg);
                if descendant.id > MOST_DESCENDANTS || !self.grow(descendant, &child, child.segments())? {
                    return Ok(false);
                }
            }
            pattern.legs.push((unit, descendant));
        }
        Ok(true)
    }
}

/// What the tasks of one streamed pattern share.
pub(super) struct Stream {
    pub child: Child,
    parts: Vec<Vec<Segment>>,
    tree: RwLock<(Descendant, TreeBuilder)>,
    /// The legs of each descendant.
    table: SupportTable<(u32, OwnedUnit)>,
    countdown: Countdown,
}

impl Stream {
    /// None if the descendants are too many, or have more than `most_work` embeddings for each of the pattern's.
    pub fn predict(
        child: &Child,
        most_work: usize,
        growth: &Growth<'_>,
        extender: &mut Extender,
    ) -> Result<Option<Self>> {
        let Some(Excerpt { segments, threshold }) = Excerpt::take(child, growth.sink.min_support()) else {
            return Ok(None);
        };
        let mut root = Descendant::new(0, child.code.clone(), Arc::clone(&child.ties), child.interchangeable.clone());
        root.support = child.support();
        let builder = TreeBuilder { anchor_size: child.database().anchor_size(), ..TreeBuilder::default() };
        let embeddings_left = most_work.saturating_mul(segments.iter().map(|segment| segment.len()).sum());
        let mut prediction = Prediction { growth, extender, builder, threshold, embeddings_left };
        Ok(prediction.grow(&mut root, child, &segments)?.then(|| {
            let (parts, tree) =
                (split::parts(child, child.parent.part_work / 2), RwLock::new((root, prediction.builder)));
            Self {
                child: child.clone(),
                countdown: Countdown::new(parts.len()),
                parts,
                tree,
                table: SupportTable::default(),
            }
        }))
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// Counts one part, and says whether it was the last of its pass.
    pub fn count(&self, part: usize, growth: &Growth<'_>, extender: &mut Extender) -> Result<bool> {
        let tree = self.tree.read().unwrap_or_else(PoisonError::into_inner);
        self.count_below(&tree.0, &self.child, &self.parts[part], growth, extender)?;
        Ok(self.countdown.finish_one())
    }

    fn count_below(
        &self,
        pattern: &Descendant,
        child: &Child,
        segments: &[Segment],
        growth: &Growth<'_>,
        extender: &mut Extender,
    ) -> Result<()> {
        growth.control.check()?;
        if !pattern.is_reported && (growth.listed_nets > 0 || growth.selection != Selection::All) {
            let (database, groups) = (child.database(), || child.parent.groups(segments));
            let fingerprint = database.fingerprint_of(groups());
            let (sum, nets) = &mut *lock(&pattern.holders);
            *sum = sum.wrapping_add(fingerprint);
            if growth.listed_nets > 0 {
                database.list_nets(groups(), nets);
                let kept = keep_least(nets, growth.listed_nets);
                nets.truncate(kept);
            }
        }
        if child.code.len() >= growth.max_size {
            return Ok(());
        }
        let is_leaf = pattern.legs.iter().all(|(_, descendant)| descendant.is_none());
        extender.extend_part(growth, child, segments, pattern.id == 0, is_leaf)?;
        if !pattern.is_reported {
            extender
                .for_each_state(child, |_, unit, tally, _| self.table.add((pattern.id, unit.into()), tally, |()| ()));
        }
        if is_leaf {
            return Ok(());
        }
        let Some(parent) = extender.parent(child, 1, |unit| pattern.leg(unit).is_some()).map(Arc::new) else {
            return Ok(());
        };
        for leg in 0..parent.legs.list.len() {
            if let Some(descendant) = pattern.leg(parent.unit(leg)).and_then(|at| pattern.legs[at].1.as_ref()) {
                let child = descendant.as_child(&parent, leg);
                self.count_below(descendant, &child, child.segments(), growth, extender)?;
            }
        }
        Ok(())
    }

    /// After a pass: reports each pattern that has been counted in full, and says whether another pass is needed.
    pub fn report(&self, min_support: u64, report: TakePattern<'_>) -> Result<bool> {
        let mut frequent = FrequentLegs::default();
        for ((id, unit), support, ()) in self.table.take_frequent(min_support) {
            frequent.entry(id).or_default().push((unit, support));
        }
        let (root, builder) = &mut *self.tree.write().unwrap_or_else(PoisonError::into_inner);
        self.countdown.restart(self.parts.len());
        settle(root, &mut frequent, builder, report)
    }
}

/// Takes a pattern, and the support of its best frequent leg.
type TakePattern<'a> = &'a mut dyn FnMut(&dyn Found, Option<u64>) -> Result<()>;

type FrequentLegs = HashMap<u32, Vec<(OwnedUnit, u64)>>;

/// Says whether anything is left to count below `pattern`.
fn settle(
    pattern: &mut Descendant,
    frequent: &mut FrequentLegs,
    builder: &mut TreeBuilder,
    report: TakePattern<'_>,
) -> Result<bool> {
    let mut has_missed = false;
    if !std::mem::replace(&mut pattern.is_reported, true) {
        let mut legs = frequent.remove(&pattern.id).unwrap_or_default();
        legs.sort_unstable_by(|a, b| a.0.as_unit().cmp(&b.0.as_unit()));
        report(pattern, legs.iter().map(|&(_, support)| support).max())?;
        pattern.holders = Mutex::default();
        let with_pattern = |(unit, support): (OwnedUnit, u64)| {
            let predicted = pattern.leg(unit.as_unit()).map(|at| pattern.legs[at].1.take());
            has_missed |= predicted.is_none();
            let descendant = predicted.unwrap_or_else(|| builder.descendant(pattern, &unit));
            (unit, descendant.map(|descendant| Descendant { support, ..descendant }))
        };
        pattern.legs = legs.into_iter().map(with_pattern).collect();
    }
    if has_missed {
        pattern.reset();
    } else {
        for (_, slot) in &mut pattern.legs {
            if let Some(descendant) = slot
                && !settle(descendant, frequent, builder, report)?
            {
                *slot = None;
            }
        }
    }
    Ok(pattern.legs.iter().any(|(_, descendant)| descendant.is_some()))
}
