//! A pattern with so many occurrences that several threads extend it at once.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use dashmap::DashMap;
use foldhash::fast::RandomState;
use smallvec::SmallVec;

use super::block::Block;
use super::extend::{Child, Extender};
use super::node::{Legs, Node, Segment};
use super::{Growth, GuideId};
use crate::Result;
use crate::code::{Code, Join, TypeId, Unit};
use crate::filter::GraphId;
use crate::per_thread::lock;

/// The work of one part, in candidates: a few milliseconds. Tests split nearly everything.
const PART: usize = if cfg!(debug_assertions) { 1 << 6 } else { 1 << 18 };
/// What an occurrence costs besides the candidates that it inherits.
const OCCURRENCE_COST: usize = 12;

/// The support of one unit over all parts.
#[derive(Default)]
struct Total {
    /// From the graphs that lie within one part.
    inner: u64,
    /// The graphs at the ends of parts, which two parts may both have counted.
    ends: Vec<GraphId>,
    excluded: bool,
    segments: Vec<(Segment, u32)>,
}

/// Cuts the occurrences of a leg into parts of even work. None if they are too few for that.
pub(super) fn parts(parent: &Node, leg: usize) -> Option<Vec<Vec<Segment>>> {
    let cost = |segment: &Segment| {
        let block = &parent.blocks[segment.block as usize];
        OCCURRENCE_COST + block.candidate_count() / block.len()
    };
    let segments = parent.segments(leg);
    if segments.iter().map(|segment| (segment.end - segment.start) as usize * cost(segment)).sum::<usize>() < 2 * PART {
        return None;
    }
    let (mut parts, mut part, mut room) = (Vec::new(), Vec::new(), PART);
    for &(mut segment) in segments {
        let cost = cost(&segment);
        while segment.start < segment.end {
            let taken = room.div_ceil(cost).min((segment.end - segment.start) as usize);
            part.push(Segment { end: segment.start + taken as u32, ..segment });
            segment.start += taken as u32;
            room = room.saturating_sub(taken * cost);
            if room == 0 {
                parts.push(std::mem::take(&mut part));
                room = PART;
            }
        }
    }
    parts.extend((!part.is_empty()).then_some(part));
    Some(parts)
}

/// What the tasks of one split pattern share.
pub(super) struct Split {
    parent: Arc<Node>,
    leg: usize,
    code: Code,
    interchangeable: Vec<(u32, u32)>,
    pub guide: Option<GuideId>,
    parts: Vec<Vec<Segment>>,
    blocks: Vec<Mutex<Block>>,
    /// The sharded support table.
    table: DashMap<(TypeId, SmallVec<[Join; 2]>), Total, RandomState>,
    unfinished: AtomicUsize,
}

impl Split {
    pub fn new(parent: &Arc<Node>, child: Child<'_>, guide: Option<GuideId>, parts: Vec<Vec<Segment>>) -> Self {
        Self {
            parent: Arc::clone(parent),
            leg: child.leg,
            code: child.code.clone(),
            interchangeable: child.interchangeable.to_vec(),
            guide,
            blocks: parts.iter().map(|_| Mutex::default()).collect(),
            table: DashMap::default(),
            unfinished: parts.len().into(),
            parts,
        }
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub fn child(&self) -> Child<'_> {
        Child { parent: &self.parent, leg: self.leg, code: &self.code, interchangeable: &self.interchangeable }
    }

    /// Extends one part. Whoever finishes the last gets the pattern's node.
    pub fn extend(&self, part: usize, growth: &Growth<'_>, extender: &mut Extender) -> Result<Option<Node>> {
        extender.extend(growth, self.child(), &self.parts[part], 0)?;
        let Extender { block, states, in_first_graph, graphs, .. } = extender;
        let (mut bounds, mut joins) = (Vec::new(), Vec::new());
        block.index(states.tallies.len(), &mut bounds);
        for (state, tally) in states.tallies.iter().enumerate().filter(|(_, tally)| tally.support > 0) {
            let (unit, excluded) = states.spell(state as u32, &self.parent, self.leg, &mut joins);
            let first = in_first_graph.get(state).is_some_and(|&met| met).then_some(graphs.0);
            let last = (tally.last_graph == graphs.1.0).then_some(graphs.1);
            let ends = first.into_iter().chain(last);
            let mut total = self.table.entry((unit.ty, unit.joins.into())).or_default();
            total.inner += tally.support - ends.clone().map(|graph| growth.database.get(graph).weight()).sum::<u64>();
            total.ends.extend(ends);
            total.excluded = excluded;
            total
                .segments
                .push((Segment { block: part as u32, start: bounds[state], end: bounds[state + 1] }, state as u32));
        }
        *lock(&self.blocks[part]) = block.clone();
        Ok((self.unfinished.fetch_sub(1, Ordering::AcqRel) == 1).then(|| self.gather(growth)))
    }

    fn gather(&self, growth: &Growth<'_>) -> Node {
        let (mut legs, min_support) = (Legs::default(), growth.sink.min_support());
        for mut entry in self.table.iter_mut() {
            let ((ty, joins), total) = entry.pair_mut();
            total.ends.sort_unstable();
            total.ends.dedup();
            let support =
                total.inner + total.ends.iter().map(|&graph| growth.database.get(graph).weight()).sum::<u64>();
            if support >= min_support {
                total.segments.sort_unstable_by_key(|(segment, _)| segment.block);
                legs.push(Unit { ty: *ty, joins }, support, total.excluded, total.segments.drain(..));
            }
        }
        Node::new(self.code.clone(), &legs, self.blocks.iter().map(|block| std::mem::take(&mut *lock(block))).collect())
    }
}
