//! Hashes of complete subnets, from a few steps of passing hashes between transitions and places.

use std::hint::select_unpredictable;

use crate::code::{Alphabet, Graph, PortId};
use crate::net::{PlaceId, TransitionId};

/// More steps tell few further pieces apart.
const MOST_STEPS: usize = 4;

/// Combines two hashes, in order. It is the same on every machine.
#[inline]
pub(super) fn mix(first: u64, second: u64) -> u64 {
    let product = u128::from(first ^ 0x243f_6a88_85a3_08d3) * u128::from(second ^ 0x1319_8a2e_0370_7345);
    ((product >> 64) as u64 ^ product as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
}

pub(super) fn of_transition(alphabet: &Alphabet, graph: &Graph, transition: TransitionId) -> u64 {
    alphabet.digest(graph.ty(transition)) as u64
}

/// A place that a piece shares with the rest of its net.
#[derive(Clone, Copy)]
pub(super) struct BorderPlace {
    pub place: PlaceId,
    /// What the place is to the piece.
    pub hash: u32,
}

impl BorderPlace {
    pub fn of_transition(shape: u64, place: PlaceId, port: PortId) -> Self {
        Self { place, hash: mix(shape, port.0.into()) as u32 }
    }
}

struct LocalPlace {
    place: PlaceId,
    members: u32,
    hash: u64,
}

/// Scratch space.
#[derive(Default)]
pub(super) struct ShapeHasher {
    /// For each place of the net, its position in `places`, if that entry agrees.
    positions: Vec<u32>,
    places: Vec<LocalPlace>,
    /// Member, position of the place, and port.
    links: Vec<(u32, u32, u32)>,
    hashes: Vec<u64>,
}

impl ShapeHasher {
    pub fn shape(&mut self, alphabet: &Alphabet, graph: &Graph, members: &[TransitionId]) -> u64 {
        self.gather(alphabet, graph, members);
        (0..(members.len() / 2).clamp(1, MOST_STEPS)).for_each(|_| self.step());
        self.hashes.iter().fold(0, |sum, &hash| sum.wrapping_add(mix(hash, 0)))
    }

    /// Puts the `members` that were gathered last, and their places, in an order that isomorphic pieces mostly share.
    pub fn arrange(&mut self, members: &mut [TransitionId]) {
        let mut sorted: Vec<_> = (0..members.len()).collect();
        let mut distinct = 0;
        while distinct < members.len() {
            self.step();
            sorted.sort_unstable_by_key(|&member| (self.hashes[member], member));
            let groups = || sorted.chunk_by(|&a, &b| self.hashes[a] == self.hashes[b]);
            // Once steps tell no more apart, those that are left are taken to be interchangeable.
            if groups().count() > distinct {
                distinct = groups().count();
            } else {
                let Some(&[member, ..]) = groups().find(|group| group.len() > 1) else { break };
                self.hashes[member] = mix(self.hashes[member], distinct as u64);
                distinct += 1;
            }
        }
        let arranged: Vec<_> = sorted.iter().map(|&member| members[member]).collect();
        members.copy_from_slice(&arranged);
        self.step();
        self.places.sort_by_key(|local| local.hash);
        (0..).zip(&self.places).for_each(|(position, local)| self.positions[local.place.index()] = position);
    }

    /// The number of a place among those that were gathered last.
    pub fn local(&self, place: PlaceId) -> PlaceId {
        PlaceId(self.positions[place.index()])
    }

    fn step(&mut self) {
        let Self { places, links, hashes, .. } = self;
        places.iter_mut().for_each(|place| place.hash = 0);
        for &(member, place, port) in links.iter() {
            let hash = &mut places[place as usize].hash;
            *hash = hash.wrapping_add(mix(hashes[member as usize], port.into()));
        }
        for &(member, place, port) in links.iter() {
            // A place of one member is in its type already, and in another net it may not be shared at all.
            let place = &places[place as usize];
            let received = select_unpredictable(place.members > 1, mix(port.into(), place.hash), 0);
            hashes[member as usize] = hashes[member as usize].wrapping_add(received);
        }
    }

    /// Appends the border of the piece that was hashed last, by rising place.
    pub fn list_border(&self, graph: &Graph, border: &mut Vec<BorderPlace>) {
        let start = border.len();
        let shared = self.places.iter().filter(|local| (local.members as usize) < graph.touches(local.place).len());
        border.extend(shared.map(|local| BorderPlace { place: local.place, hash: local.hash as u32 }));
        border[start..].sort_unstable_by_key(|border| border.place);
    }

    pub fn gather(&mut self, alphabet: &Alphabet, graph: &Graph, members: &[TransitionId]) {
        let Self { positions, places, links, hashes } = self;
        positions.resize(positions.len().max(graph.place_count()), 0);
        places.clear();
        links.clear();
        hashes.clear();
        for (member, &transition) in (0..).zip(members) {
            hashes.push(of_transition(alphabet, graph, transition));
            for link in graph.links(transition) {
                // Whether a place is new is too random to branch on, so it is added and perhaps taken back.
                let fresh = places.len();
                places.push(LocalPlace { place: link.place, members: 0, hash: 0 });
                let hinted = fresh.min(positions[link.place.index()] as usize);
                let position = select_unpredictable(places[hinted].place == link.place, hinted, fresh);
                places[position].members += 1;
                places.truncate(fresh.max(position + 1));
                positions[link.place.index()] = position as u32;
                links.push((member, position as u32, link.port.0));
            }
        }
    }
}
