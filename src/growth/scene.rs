//! The rows of a pattern that can still grow, and the ways that lead on from them.

use std::ops::Range;

use super::block::Candidate;
use super::node::Node;
use crate::code::{Class, Graph, PortId, TypeId, Walk};
use crate::filter::{Database, GraphId};
use crate::net::{PlaceId, TransitionId};

/// A transition in a row's graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spot {
    pub row: u32,
    pub node: TransitionId,
}

/// How a descendant would see a transition next to the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Sight {
    Leg(u32),
    Beyond(TypeId),
}

/// From a member of a set, through a place outside the pattern, to another transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stride {
    key: (PortId, Sight, PortId),
    pub to: Spot,
    pub through: PlaceId,
}

impl Stride {
    /// Whether it ends at a candidate of the row, which is in the set of its own leg.
    pub fn ends_at_leg(&self) -> bool {
        matches!(self.key.1, Sight::Leg(_))
    }
}

/// An occurrence that can still grow.
pub(super) struct Prospect {
    pub graph: GraphId,
    mask: u64,
    places: Range<usize>,
    candidates: Range<usize>,
}

/// The rows of a node that have a candidate to take.
#[derive(Default)]
pub(super) struct Prospects {
    pub rows: Vec<Prospect>,
    /// For each row, its shared places with their classes, sorted.
    places: Vec<(PlaceId, Class)>,
    /// For each row, its frequent candidates with their ranks as states, sorted.
    candidates: Vec<Candidate>,
    walk: Walk,
}

impl Prospects {
    pub fn collect(&mut self, node: &Node, database: &Database) {
        self.rows.clear();
        self.places.clear();
        self.candidates.clear();
        for (row, frequent) in node.growing_rows() {
            let (places, candidates) = (self.places.len(), self.candidates.len());
            self.candidates.extend(frequent);
            self.candidates[candidates..].sort_unstable_by_key(|candidate| candidate.node);
            self.walk.replay(database.get(row.graph).graph, row.nodes, node.code.units());
            self.places.extend(self.walk.places_from(Class::NONE).map(|change| (change.place, change.class)));
            self.places[places..].sort_unstable();
            let (places, candidates) = (places..self.places.len(), candidates..self.candidates.len());
            self.rows.push(Prospect { graph: row.graph, mask: row.mask, places, candidates });
        }
    }

    pub fn candidates(&self, row: u32) -> &[Candidate] {
        &self.candidates[self.rows[row as usize].candidates.clone()]
    }
}

/// The prospects of a node, with all that is needed to look beyond them.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub node: &'a Node,
    pub database: &'a Database,
    pub prospects: &'a Prospects,
    pub min_support: u64,
}

impl<'a> Scene<'a> {
    pub fn rows(self) -> Range<u32> {
        0..self.prospects.rows.len() as u32
    }

    pub fn graph(self, row: u32) -> &'a Graph {
        self.database.get(self.prospects.rows[row as usize].graph).graph
    }

    /// The class of a place in a row's occurrence.
    #[inline]
    pub fn class(self, row: u32, place: PlaceId) -> Class {
        let row = &self.prospects.rows[row as usize];
        if row.mask & Graph::bit(place) == 0 {
            return Class::NONE;
        }
        let places = &self.prospects.places[row.places.clone()];
        places.binary_search_by_key(&place, |&(place, _)| place).map_or(Class::NONE, |at| places[at].1)
    }

    /// Whether a descendant could hold this transition, as far as the row itself tells.
    pub fn is_free(self, spot: Spot) -> bool {
        self.sight(spot).is_some()
    }

    #[inline]
    fn sight(self, spot: Spot) -> Option<Sight> {
        let graph = self.graph(spot.row);
        if graph.mask(spot.node) & self.prospects.rows[spot.row as usize].mask == 0
            || graph.links(spot.node).all(|link| self.class(spot.row, link.place) == Class::NONE)
        {
            let ty = graph.ty(spot.node);
            return (ty >= self.node.code.unit(0).ty).then_some(Sight::Beyond(ty));
        }
        let candidates = self.prospects.candidates(spot.row);
        let rank = candidates[candidates.binary_search_by_key(&spot.node, |candidate| candidate.node).ok()?].state;
        (!self.node.legs[rank as usize].excluded).then_some(Sight::Leg(rank))
    }

    pub fn list_strides(self, set: &[Spot], strides: &mut Vec<Stride>) {
        strides.clear();
        for from in set {
            let graph = self.graph(from.row);
            for link in graph.links(from.node).filter(|link| self.class(from.row, link.place) == Class::NONE) {
                for touch in graph.touches(link.place).filter(|touch| touch.node != from.node) {
                    let to = Spot { row: from.row, node: touch.node };
                    if let Some(sight) = self.sight(to) {
                        strides.push(Stride { key: (link.port, sight, touch.port), to, through: link.place });
                    }
                }
            }
        }
        strides.sort_unstable();
    }

    /// The strides that a descendant could take, grouped by how they look to it.
    pub fn frequent_groups(self, strides: &[Stride]) -> impl Iterator<Item = &[Stride]> {
        strides.chunk_by(|a, b| a.key == b.key).filter(move |group| self.is_frequent(group.iter().map(|s| s.to.row)))
    }

    /// Whether these rows, in rising order, have the support that a pattern needs.
    pub fn is_frequent(self, rows: impl Iterator<Item = u32>) -> bool {
        let (mut last, mut support) = (None, 0);
        let mut graphs = rows.map(|row| self.prospects.rows[row as usize].graph);
        graphs.any(|graph| {
            support += if last.replace(graph) == Some(graph) { 0 } else { self.database.get(graph).weight() };
            support >= self.min_support
        })
    }
}
