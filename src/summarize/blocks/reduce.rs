//! Finds a net's regions by contracting it: parts in series, parts in parallel, and what two edges cut off.

use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::cuts::Cuts;
use super::flow::{End, Flow, TrafficTally};
use super::regions::{Region, RegionId, Regions};
use crate::net::PlaceId;

/// Contracting can bare further cuts. Real models need one or two searches, and the bound keeps the work linear.
const MOST_CUT_SEARCHES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Series,
    Parallel,
    /// Either, with fewer than two ends: a ring, or the way to a dead end.
    Closed,
    /// A transition, or parts that are joined in any other way.
    Rigid,
}

/// A transition, or several parts that were contracted to one.
#[derive(Clone, Copy)]
struct Part {
    kind: Kind,
    size: u32,
    /// The part that it was contracted into, or itself.
    parent: u32,
    /// One further up, on the way to the part that holds it now.
    ancestor: u32,
    /// Its boundary: a range of shared places, and a number of loose ends.
    first_end: u32,
    shared_ends: u32,
    loose_ends: u32,
}

impl Part {
    fn degree(&self) -> u32 {
        self.shared_ends + self.loose_ends
    }

    /// The ways that lead on from one of its ends.
    fn ways_on(&self) -> u32 {
        if self.degree() > 2 { 3 } else { self.degree().saturating_sub(1) }
    }
}

/// Scratch space.
#[derive(Default)]
pub(super) struct Reducer {
    parts: Vec<Part>,
    ends: Vec<End>,
    /// For each place, the sum of [`Part::ways_on`]. At two or fewer, its parts are in series.
    ways_on: Vec<u32>,
    /// The last part that was seen to lie between two places.
    between: HashMap<[PlaceId; 2], u32>,
    /// The parts from here on have not been looked at yet.
    first_new: usize,
    /// The parts to contract next.
    chosen: Vec<u32>,
    tally: TrafficTally,
    cuts: Cuts,
    /// The enclosure that each part lies in, and the part.
    enclosed: BinaryHeap<(u32, u32)>,
}

impl Reducer {
    pub fn regions(&mut self, flow: &Flow<'_>) -> Regions {
        self.start(flow);
        self.contract_series_and_parallels(flow);
        for _ in 0..MOST_CUT_SEARCHES {
            let parts = self.parts.len();
            if self.parts.last().is_some_and(|last| (last.size as usize) < flow.graph.len()) {
                self.contract_enclosures(flow);
            }
            if self.parts.len() == parts {
                break;
            }
        }
        self.flatten()
    }

    fn start(&mut self, flow: &Flow<'_>) {
        self.parts.clear();
        self.ends.clear();
        self.between.clear();
        self.ways_on.clear();
        self.ways_on.resize(flow.graph.place_count(), 0);
        self.first_new = 0;
        for transition in flow.graph.nodes() {
            let first_end = self.ends.len();
            self.ends.extend(flow.ends(transition));
            self.push(Kind::Rigid, 1, first_end, flow.loose_ends(transition));
        }
    }

    /// Adds a part whose shared ends are the last in `ends`.
    fn push(&mut self, kind: Kind, size: u32, first_end: usize, loose_ends: u32) {
        let (at, ends) = (self.parts.len() as u32, &self.ends[first_end..]);
        let (first_end, shared_ends) = (first_end as u32, ends.len() as u32);
        let part = Part { kind, size, parent: at, ancestor: at, first_end, shared_ends, loose_ends };
        ends.iter().for_each(|end| self.ways_on[end.place.index()] += part.ways_on());
        self.parts.push(part);
    }

    fn is_top(&self, part: u32) -> bool {
        self.parts[part as usize].parent == part
    }

    fn top(&mut self, mut part: u32) -> u32 {
        while !self.is_top(part) {
            let further = self.parts[self.parts[part as usize].ancestor as usize].ancestor;
            self.parts[part as usize].ancestor = further;
            part = further;
        }
        part
    }

    fn contract_series_and_parallels(&mut self, flow: &Flow<'_>) {
        while let Some(&part) = self.parts.get(self.first_new) {
            let at = self.first_new as u32;
            self.first_new += 1;
            if !self.is_top(at) || part.degree() > 2 {
                continue;
            }
            let ends = ends_of(&self.ends, &part);
            let places = [ends.first(), ends.get(1)].map(|end| end.map(|end| end.place));
            if let [Some(one), Some(other)] = places
                && let Some(twin) = self.between.insert([one.min(other), one.max(other)], at)
                && self.is_top(twin)
            {
                self.chosen.clear();
                self.chosen.extend([twin, at]);
                self.contract(Kind::Parallel, flow);
                continue;
            }
            let is_passage = |place: &PlaceId| self.ways_on[place.index()] <= 2 && !flow.at(*place).is_one_way();
            if let Some(place) = places.into_iter().flatten().find(is_passage) {
                self.chosen.clear();
                for touch in flow.graph.touches(place) {
                    let top = self.top(touch.node.0);
                    self.chosen.push(top);
                }
                self.contract(Kind::Series, flow);
            }
        }
    }

    /// Contracts what two edges cut off from the net's ends, innermost first.
    fn contract_enclosures(&mut self, flow: &Flow<'_>) {
        // A place is two vertices, one for its feeders and one for its takers, so that a cut can pass through it.
        let (outside, half) = (0, |place: PlaceId, is_for_takers: bool| 1 + 2 * place.0 + u32::from(is_for_takers));
        let first_part = 1 + 2 * flow.graph.place_count() as u32;
        self.cuts.clear();
        for place in flow.graph.places().filter(|place| self.ways_on[place.index()] > 0) {
            let all = flow.at(place);
            self.cuts.join(half(place, false), half(place, true));
            if all.is_one_way() {
                self.cuts.join(outside, half(place, all.takers == 0));
            }
        }
        let tops = || (0..).zip(&self.parts).filter(|&(at, part)| part.parent == at && part.degree() > 0);
        for (vertex, (_, part)) in (first_part..).zip(tops()) {
            (0..part.loose_ends).for_each(|_| self.cuts.join(outside, vertex));
            for &End { place, traffic } in ends_of(&self.ends, part) {
                // A loop that leads back to its entry still lies behind that place.
                let takes = traffic.feeders == 0 || traffic.takers > 0 && traffic.takers == flow.at(place).takers;
                self.cuts.join(vertex, half(place, takes));
            }
        }
        self.cuts.find();
        self.enclosed.extend((first_part..).zip(tops()).map(|(vertex, (at, _))| (self.cuts.enclosure(vertex), at)));

        while let Some(&(enclosure, _)) = self.enclosed.peek().filter(|&&(enclosure, _)| enclosure != Cuts::OPEN) {
            self.chosen.clear();
            while let Some(&(_, part)) = self.enclosed.peek().filter(|next| next.0 == enclosure) {
                self.enclosed.pop();
                let top = self.top(part);
                self.chosen.push(top);
            }
            self.contract(Kind::Rigid, flow);
            self.enclosed.extend(self.chosen.iter().map(|&part| (self.cuts.around(enclosure), part)));
            self.contract_series_and_parallels(flow);
        }
        self.enclosed.clear();
    }

    /// Makes one part of the chosen ones, unless more than two places would be on its boundary.
    fn contract(&mut self, kind: Kind, flow: &Flow<'_>) {
        self.chosen.sort_unstable();
        self.chosen.dedup();
        if self.chosen.len() < 2 {
            return;
        }
        let (mut size, mut loose_ends) = (0, 0);
        for part in self.chosen.iter().map(|&part| &self.parts[part as usize]) {
            ends_of(&self.ends, part).iter().for_each(|&end| self.tally.add(end));
            (size, loose_ends) = (size + part.size, loose_ends + part.loose_ends);
        }
        let boundary = self.tally.take_boundary(flow);
        let degree = boundary.len() as u32 + loose_ends;
        if degree > 2 {
            return;
        }
        let whole = self.parts.len() as u32;
        for part in self.chosen.drain(..) {
            let part = &mut self.parts[part as usize];
            (part.parent, part.ancestor) = (whole, whole);
            ends_of(&self.ends, part).iter().for_each(|end| self.ways_on[end.place.index()] -= part.ways_on());
        }
        self.chosen.push(whole);
        let first_end = self.ends.len();
        self.ends.extend(boundary);
        self.push(if kind != Kind::Rigid && degree < 2 { Kind::Closed } else { kind }, size, first_end, loose_ends);
    }

    /// The tree of parts, where a sequence within a sequence is none of its own, and likewise for bundles.
    fn flatten(&mut self) -> Regions {
        let mut regions = vec![Region { size: 0, parent: None }; self.parts.len()];
        for at in (0..self.parts.len()).rev() {
            let part = self.parts[at];
            let (parent, is_top) = (self.parts[part.parent as usize], part.parent as usize == at);
            // Where a ring closes depends on the order of the transitions, so that must leave no trace.
            let dissolves = !is_top && part.kind != Kind::Rigid && [part.kind, Kind::Closed].contains(&parent.kind);
            // From here on, `ancestor` is the region that a part's children belong to.
            self.parts[at].ancestor = if dissolves { parent.ancestor } else { at as u32 };
            regions[at] = Region { size: part.size, parent: (!is_top).then_some(RegionId(parent.ancestor)) };
        }
        Regions(regions.into())
    }
}

fn ends_of<'a>(ends: &'a [End], part: &Part) -> &'a [End] {
    &ends[part.first_end as usize..][..part.shared_ends as usize]
}
