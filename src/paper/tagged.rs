//! A net graph as the paper draws it, with every edge spelled out.
//!
//! The engine leaves edges implicit, since a place of k transitions makes k² of them.

use smallvec::SmallVec;

use crate::net::{Net, PlaceId, Role, TransitionId};

/// A place of a transition, with what it is to that transition.
pub(crate) struct TaggedPlace {
    pub transition: TransitionId,
    pub place: PlaceId,
    pub role: Role,
}

/// One triple of an edge's tagging: the links of the edge's two ends to one place.
#[derive(Clone, Copy)]
pub(crate) struct Triple<'a> {
    pub front: &'a TaggedPlace,
    pub rear: &'a TaggedPlace,
}

/// The node and edge taggings of a net.
pub(crate) struct Taggings {
    /// By transition, then by place.
    links: Vec<TaggedPlace>,
    /// Positions in `links`, by place.
    by_place: Vec<usize>,
    transition_starts: Vec<usize>,
    place_starts: Vec<usize>,
    /// For each transition, a bit for each of its places modulo 64: a quick way to see that two share none.
    place_bits: Vec<u64>,
}

impl Taggings {
    pub fn of(net: &Net) -> Self {
        let links: Vec<_> =
            net.roles().into_iter().map(|(transition, place, role)| TaggedPlace { transition, place, role }).collect();
        let mut by_place: Vec<_> = (0..links.len()).collect();
        by_place.sort_by_key(|&link| links[link].place);
        let transition_starts = starts(net.transitions.len(), links.iter().map(|link| link.transition.index()));
        let place_starts = starts(net.places.len(), links.iter().map(|link| link.place.index()));
        let mut place_bits = vec![0; net.transitions.len()];
        links.iter().for_each(|link| place_bits[link.transition.index()] |= 1 << (link.place.0 % u64::BITS));
        Self { links, by_place, transition_starts, place_starts, place_bits }
    }

    /// The tagging of a node, by place.
    pub fn node(&self, transition: usize) -> &[TaggedPlace] {
        &self.links[self.transition_starts[transition]..self.transition_starts[transition + 1]]
    }

    /// The links to a place, by transition.
    pub fn users(&self, place: usize) -> impl ExactSizeIterator<Item = &TaggedPlace> {
        self.by_place[self.place_starts[place]..self.place_starts[place + 1]].iter().map(|&link| &self.links[link])
    }

    pub fn share_a_place(&self, first: usize, second: usize) -> bool {
        let in_second =
            |link: &TaggedPlace| self.node(second).binary_search_by_key(&link.place, |other| other.place).is_ok();
        self.place_bits[first] & self.place_bits[second] != 0 && self.node(first).iter().any(in_second)
    }

    /// Visits the edges of a node by rising neighbour, each with its tagging as seen from the node.
    pub fn edges<'a>(&'a self, transition: usize, mut visit: impl FnMut(usize, &[Triple<'a>])) {
        let mut triples = SmallVec::<[_; 16]>::new();
        for front in self.node(transition) {
            let others = self.users(front.place.index()).filter(|rear| rear.transition != front.transition);
            triples.extend(others.map(|rear| Triple { front, rear }));
        }
        triples.sort_by_key(|triple| triple.rear.transition);
        for tagging in triples.chunk_by(|a, b| a.rear.transition == b.rear.transition) {
            visit(tagging[0].rear.transition.index(), tagging);
        }
    }
}

/// Where the run of each key starts once `keys` are sorted, and where the last one ends.
fn starts(count: usize, keys: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut starts = vec![0; count + 1];
    keys.for_each(|key| starts[key + 1] += 1);
    (0..count).for_each(|key| starts[key + 1] += starts[key]);
    starts
}
