//! Which way the arcs of a net run, and the boundary of a set of transitions.

use std::ops::AddAssign;

use crate::code::{Alphabet, Graph, NodeType};
use crate::net::{ArcKind, PlaceId, Role, TransitionId};

/// Of some transitions, how many have an arc into a place, and how many one out of it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Traffic {
    pub feeders: u32,
    pub takers: u32,
}

impl Traffic {
    fn of_role(role: Role) -> Self {
        let has = |is_output| role.arcs().any(|(kind, _)| (kind == ArcKind::Output) == is_output);
        Self { feeders: has(true).into(), takers: has(false).into() }
    }

    pub fn is_one_way(self) -> bool {
        self.feeders == 0 || self.takers == 0
    }

    /// Whether a set with this share of a place's traffic has an entry there.
    fn enters(self, all: Self) -> bool {
        self.feeders == 0 || self.takers == all.takers
    }

    fn exits(self, all: Self) -> bool {
        self.takers == 0 || self.feeders == all.feeders
    }
}

impl AddAssign for Traffic {
    fn add_assign(&mut self, more: Self) {
        self.feeders += more.feeders;
        self.takers += more.takers;
    }
}

/// The traffic at each port of each type.
pub(in crate::summarize) struct Directions {
    ports: Vec<Traffic>,
    /// For each type, where its ports begin, and how many of its places have arcs one way only.
    types: Vec<(u32, u32)>,
}

impl Directions {
    pub fn of(alphabet: &Alphabet) -> Self {
        let mut ports = Vec::new();
        let add = |ty: &NodeType| {
            let first = ports.len();
            ports.extend(ty.ports.iter().map(|(port, _)| Traffic::of_role(port.role)));
            let one_way = ports[first..].iter().zip(&ty.ports).filter(|(traffic, _)| traffic.is_one_way());
            (first as u32, one_way.map(|(_, (_, places))| places).sum())
        };
        let types = alphabet.types().iter().map(add).collect();
        Self { ports, types }
    }
}

/// A shared place with the traffic that some set of transitions has there.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub place: PlaceId,
    pub traffic: Traffic,
}

/// A net with the direction of its arcs.
pub(in crate::summarize) struct Flow<'a> {
    directions: &'a Directions,
    pub(super) graph: &'a Graph,
    places: Box<[Traffic]>,
}

impl<'a> Flow<'a> {
    pub fn new(directions: &'a Directions, graph: &'a Graph) -> Self {
        let mut flow = Self { directions, graph, places: Box::default() };
        let mut places = vec![Traffic::default(); graph.place_count()];
        for transition in graph.nodes() {
            flow.ends(transition).for_each(|end| places[end.place.index()] += end.traffic);
        }
        flow.places = places.into();
        flow
    }

    /// Whether `members`, which must be connected, are a block.
    pub fn is_block(&self, members: impl Iterator<Item = TransitionId>, tally: &mut TrafficTally) -> bool {
        let mut loose_ends = 0;
        for member in members {
            self.ends(member).for_each(|end| tally.add(end));
            loose_ends += self.loose_ends(member);
        }
        // A loose end meets both conditions, as it has no arc that could break either.
        let ways = |end: &End| (end.traffic.enters(self.at(end.place)), end.traffic.exits(self.at(end.place)));
        match (tally.take_boundary(self), loose_ends) {
            ([], 2) => true,
            ([end], 1) => ways(end) != (false, false),
            ([one, other], 0) => ways(one).0 && ways(other).1 || ways(other).0 && ways(one).1,
            _ => false,
        }
    }

    /// That of all transitions.
    pub(super) fn at(&self, place: PlaceId) -> Traffic {
        self.places[place.index()]
    }

    pub(super) fn ends(&self, transition: TransitionId) -> impl Iterator<Item = End> + use<'a> {
        let ports = &self.directions.ports[self.directions.types[self.graph.ty(transition).index()].0 as usize..];
        self.graph.links(transition).map(|link| End { place: link.place, traffic: ports[link.port.index()] })
    }

    /// The places of this transition alone that have no arc in or no arc out. The graph leaves them out.
    pub(super) fn loose_ends(&self, transition: TransitionId) -> u32 {
        let shared = self.ends(transition).filter(|end| end.traffic.is_one_way()).count() as u32;
        self.directions.types[self.graph.ty(transition).index()].1 - shared
    }
}

/// Adds up the traffic of a set of transitions.
#[derive(Default)]
pub(in crate::summarize) struct TrafficTally {
    traffic: Vec<Traffic>,
    touched: Vec<PlaceId>,
    boundary: Vec<End>,
}

impl TrafficTally {
    pub(super) fn add(&mut self, end: End) {
        if self.traffic.len() <= end.place.index() {
            self.traffic.resize(end.place.index() + 1, Traffic::default());
        }
        let traffic = &mut self.traffic[end.place.index()];
        if *traffic == Traffic::default() {
            self.touched.push(end.place);
        }
        *traffic += end.traffic;
    }

    /// The shared places on the boundary of what was added. The tally then starts afresh.
    pub(super) fn take_boundary(&mut self, flow: &Flow<'_>) -> &[End] {
        self.boundary.clear();
        for place in self.touched.drain(..) {
            let traffic = std::mem::take(&mut self.traffic[place.index()]);
            if traffic != flow.at(place) || traffic.is_one_way() {
                self.boundary.push(End { place, traffic });
            }
        }
        &self.boundary
    }
}
