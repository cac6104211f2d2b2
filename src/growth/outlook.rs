//! What a pattern can still grow into, over-estimated without growing it.
//!
//! Any later transition of a descendant is reached from a leg by some path of types and ports.
//! Following a path in all rows at once gives a *set* of transitions, which holds the images of
//! that later transition in all occurrences of the descendant. Infrequent sets lead nowhere.

use std::ops::Range;

use foldhash::HashMap;

use super::block::{Candidate, DROPPED};
use super::node::Node;
use crate::code::{Class, Graph, PortId, TypeId, Walk};
use crate::filter::{Database, GraphId};
use crate::net::{PlaceId, TransitionId};

/// Exploring gives up after this many steps for each link of each row's graph.
const STEPS_A_LINK: usize = 64;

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
        for block in &node.blocks {
            for row in (0..block.len() as u32).map(|row| block.row(row)) {
                let ranked = row.candidates.iter().map(|c| Candidate { state: block.ranks[c.state as usize], ..*c });
                let frequent = ranked.filter(|candidate| candidate.state != DROPPED);
                if frequent.clone().all(|candidate| node.legs[candidate.state as usize].excluded) {
                    continue;
                }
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

    fn list_strides(self, set: &[Spot], strides: &mut Vec<Stride>) {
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

/// The sets of a scene. A set within another is left out: what holds for the whole holds for it.
#[derive(Default)]
pub(super) struct Outlook {
    members: Vec<Spot>,
    sets: Vec<Range<usize>>,
    /// The sets that hold each spot, as lists through `memberships`.
    latest: HashMap<Spot, u32>,
    memberships: Vec<(u32, Option<u32>)>,
    /// The sets whose strides have been followed.
    explored: usize,
    steps_left: usize,
    /// For each row, the number of its transitions in any set.
    reach: Vec<usize>,
}

impl Outlook {
    /// Begins with the sets of the legs.
    pub fn start(&mut self, scene: Scene<'_>) {
        self.explored = 0;
        self.steps_left = scene.rows().map(|row| scene.graph(row).link_count() * STEPS_A_LINK).sum();
        self.reach.clear();
        self.reach.resize(scene.rows().len(), 0);
        self.members.clear();
        self.sets.clear();
        self.latest.clear();
        self.memberships.clear();
        let spots = |row| scene.prospects.candidates(row).iter().map(move |c| (c.state, Spot { row, node: c.node }));
        let mut starts: Vec<_> = scene.rows().flat_map(spots).collect();
        starts.retain(|&(rank, _)| !scene.node.legs[rank as usize].excluded);
        starts.sort_unstable();
        for leg in starts.chunk_by(|a, b| a.0 == b.0) {
            self.add(leg.iter().map(|&(_, spot)| spot));
        }
    }

    /// Whether all sets are found.
    pub fn is_complete(&self) -> bool {
        self.explored == self.sets.len()
    }

    /// Follows the strides of one more set, leaves them in `strides`, and returns the set.
    /// None if all are found, or if there are too many to go on.
    pub fn explore(&mut self, scene: Scene<'_>, strides: &mut Vec<Stride>) -> Option<&[Spot]> {
        let set = self.sets.get(self.explored).filter(|_| self.steps_left > 0)?.clone();
        self.explored += 1;
        scene.list_strides(&self.members[set.clone()], strides);
        self.steps_left = self.steps_left.saturating_sub(strides.len());
        for group in scene.frequent_groups(strides).filter(|group| matches!(group[0].key.1, Sight::Beyond(_))) {
            self.add(group.chunk_by(|a, b| a.to == b.to).map(|same| same[0].to));
        }
        Some(&self.members[set])
    }

    fn add(&mut self, spots: impl Iterator<Item = Spot>) {
        let start = self.members.len();
        self.members.extend(spots);
        let new = &self.members[start..];
        let holds_all = |set: &[Spot]| set.len() >= new.len() && new.iter().all(|spot| set.binary_search(spot).is_ok());
        if self.sets_with(new[0]).any(|set| holds_all(self.set(set))) {
            self.members.truncate(start);
            return;
        }
        for &spot in new {
            let before = self.latest.insert(spot, self.memberships.len() as u32);
            self.reach[spot.row as usize] += usize::from(before.is_none());
            self.memberships.push((self.sets.len() as u32, before));
        }
        self.sets.push(start..self.members.len());
    }

    fn set(&self, set: u32) -> &[Spot] {
        &self.members[self.sets[set as usize].clone()]
    }

    fn sets_with(&self, spot: Spot) -> impl Iterator<Item = u32> {
        let first = self.latest.get(&spot).map(|&at| self.memberships[at as usize]);
        std::iter::successors(first, |&(_, before)| Some(self.memberships[before? as usize])).map(|(set, _)| set)
    }

    /// Whether the sets so far allow a descendant `more` transitions beyond the pattern's own.
    pub fn can_add(&self, scene: Scene<'_>, more: usize) -> bool {
        scene.is_frequent(scene.rows().filter(|&row| self.reach[row as usize] >= more))
    }
}
