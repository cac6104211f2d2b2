//! A pattern in the search tree, with its frequent legs.

use std::ops::Range;

use super::block::{Block, Candidate, DROPPED, Entry, Row};
use crate::code::{Code, Unit};

/// A run of one leg's entries in one block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub block: u32,
    pub start: u32,
    pub end: u32,
}

/// One way to extend a pattern.
#[derive(Clone)]
pub(super) struct Leg {
    pub support: u64,
    /// No minimal code takes it here. It is kept only to tell whether patterns are closed.
    pub excluded: bool,
    segments: Range<usize>,
}

/// Legs as they are collected, in any order.
#[derive(Default)]
pub(super) struct Legs {
    units: Code,
    legs: Vec<Leg>,
    /// Each segment, with the state that stands for the leg in its block.
    segments: Vec<(Segment, u32)>,
}

impl Legs {
    pub fn clear(&mut self) {
        self.units.clear();
        self.legs.clear();
        self.segments.clear();
    }

    pub fn push(
        &mut self,
        unit: Unit<'_>,
        support: u64,
        excluded: bool,
        segments: impl IntoIterator<Item = (Segment, u32)>,
    ) {
        let start = self.segments.len();
        self.segments.extend(segments);
        self.units.push(unit);
        self.legs.push(Leg { support, excluded, segments: start..self.segments.len() });
    }
}

/// A pattern whose children are still to be grown. Their tasks share it.
pub(super) struct Node {
    pub code: Code,
    /// In the order of their units.
    pub legs: Vec<Leg>,
    units: Code,
    segments: Vec<Segment>,
    pub blocks: Vec<Block>,
}

impl Node {
    pub fn new(code: Code, found: &Legs, mut blocks: Vec<Block>) -> Self {
        let mut order: smallvec::SmallVec<[usize; 32]> = (0..found.legs.len()).collect();
        order.sort_unstable_by_key(|&leg| found.units.unit(leg));
        let mut units = Code::with_room_for(&found.units);
        let legs = (0..).zip(order).map(|(rank, leg)| {
            units.push(found.units.unit(leg));
            for &(segment, state) in &found.segments[found.legs[leg].segments.clone()] {
                if let Some(slot) = blocks[segment.block as usize].ranks.get_mut(state as usize) {
                    *slot = rank;
                }
            }
            found.legs[leg].clone()
        });
        let legs = legs.collect();
        Self { code, legs, units, segments: found.segments.iter().map(|&(segment, _)| segment).collect(), blocks }
    }

    #[inline]
    pub fn unit(&self, leg: usize) -> Unit<'_> {
        self.units.unit(leg)
    }

    pub fn segments(&self, leg: usize) -> &[Segment] {
        &self.segments[self.legs[leg].segments.clone()]
    }

    #[inline]
    pub fn entries(&self, segment: Segment) -> (&Block, &[Entry]) {
        let block = &self.blocks[segment.block as usize];
        (block, &block.entries[segment.start as usize..segment.end as usize])
    }

    /// The rows that have a candidate to take, each with its frequent candidates. Their states are ranks.
    pub fn growing_rows(&self) -> impl Iterator<Item = (Row<'_>, impl Iterator<Item = Candidate> + Clone)> {
        let rows = self.blocks.iter().flat_map(|block| (0..block.len() as u32).map(move |row| (block, block.row(row))));
        let ranked = rows.map(|(block, row)| {
            let candidates = row.candidates.iter().map(|c| Candidate { state: block.ranks[c.state as usize], ..*c });
            (row, candidates.filter(|candidate| candidate.state != DROPPED))
        });
        ranked.filter(|(_, candidates)| !candidates.clone().all(|candidate| self.is_excluded(candidate)))
    }

    /// For a candidate of [`Node::growing_rows`].
    pub fn is_excluded(&self, candidate: Candidate) -> bool {
        self.legs[candidate.state as usize].excluded
    }

    /// The occurrences of a leg, in order of graph.
    pub fn occurrences(&self, leg: usize) -> impl Iterator<Item = (Row<'_>, Entry)> {
        self.segments(leg).iter().flat_map(|&segment| {
            let (block, entries) = self.entries(segment);
            entries.iter().map(|&entry| (block.row(entry.row), entry))
        })
    }
}
