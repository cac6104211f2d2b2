//! A net as a coloured graph, without its ids and whatever the order of its nodes.

use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use crate::net::{Net, Role};
use crate::util::hash::{mix, pair};

/// Rounds of colour refinement in a fingerprint. More would only spare some exact tests.
const ROUNDS: usize = 4;

/// Vertices are the transitions and then the places.
pub(super) struct Structure {
    pub net: Net,
    /// A hash of each vertex's kind, label and capacity.
    pub colours: Vec<u64>,
    /// Where each vertex's links begin, and one more.
    starts: Vec<usize>,
    /// The other end, and a hash of the arcs to it.
    links: Vec<(usize, u64)>,
}

impl Structure {
    pub fn of(net: Net) -> Self {
        let transitions = net.transitions.iter().map(|transition| xxh3_64(transition.label.as_bytes()));
        let places = net.places.iter().map(|place| pair(xxh3_64(place.label.as_bytes()), place.capacity.unwrap_or(0)));
        let colours: Vec<_> = transitions.chain(places).collect();

        let roles = net.roles();
        let half_links = || {
            roles.iter().flat_map(|(transition, place, role)| {
                let (transition, place) = (transition.index(), net.transitions.len() + place.index());
                [(transition, place, role), (place, transition, role)]
            })
        };
        // Each vertex's range is filled from its end, which leaves its start.
        let mut starts = vec![0; colours.len() + 1];
        half_links().for_each(|(vertex, ..)| starts[vertex] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut links = vec![(0, 0); 2 * roles.len()];
        for (vertex, other, Role(weights)) in half_links() {
            starts[vertex] -= 1;
            links[starts[vertex]] = (other, weights.iter().copied().fold(0, pair));
        }
        Self { net, colours, starts, links }
    }

    pub fn len(&self) -> usize {
        self.colours.len()
    }

    pub fn links(&self, vertex: usize) -> &[(usize, u64)] {
        &self.links[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// One hash for each node, sorted and no two alike: of a transition's label and arcs, and of a place's label and
    /// transitions. Two nets have as many nodes in common as they have traits.
    pub fn traits(&self) -> Vec<u64> {
        let first_place = self.net.transitions.len();
        let mut traits = self.colours.clone();
        (0..first_place).for_each(|transition| traits[transition] = self.refined(transition, &traits, |_| 0));
        (first_place..self.len()).for_each(|place| traits[place] = self.refined(place, &traits, |other| traits[other]));
        traits.sort_unstable();
        for alike in traits.chunk_by_mut(|a, b| a == b) {
            (0..).zip(alike).for_each(|(number, one)| *one = pair(*one, number));
        }
        traits.sort_unstable();
        traits
    }

    /// For each transition, a hash of its label and of all that lies within `depth` steps.
    pub fn surroundings(&self, depth: usize) -> Vec<u64> {
        let first_place = self.net.transitions.len();
        let mut colours = self.colours.clone();
        for vertex in (0..depth).flat_map(|_| (first_place..self.len()).chain(0..first_place)) {
            colours[vertex] = self.refined(vertex, &colours, |other| colours[other]);
        }
        colours.truncate(first_place);
        colours
    }

    /// Equal for isomorphic nets.
    pub fn fingerprint(&self) -> u64 {
        let mut colours = self.colours.clone();
        (0..ROUNDS).for_each(|_| self.refine(&mut colours));
        colours.into_iter().map(mix).fold(0, u64::wrapping_add)
    }

    /// A colour for each vertex, refined until that tells no more of them apart. An isomorphism keeps them.
    pub fn stable_colours(&self) -> Vec<u64> {
        let mut colours = self.colours.clone();
        let mut distinct = 0;
        loop {
            self.refine(&mut colours);
            let now = colours.iter().collect::<HashSet<_>>().len();
            if now <= std::mem::replace(&mut distinct, now) {
                return colours;
            }
        }
    }

    fn refine(&self, colours: &mut [u64]) {
        // No link joins two transitions or two places, so recolouring in place does not depend on their order.
        for vertex in 0..self.len() {
            colours[vertex] = self.refined(vertex, colours, |other| colours[other]);
        }
    }

    fn refined(&self, vertex: usize, colours: &[u64], seen_as: impl Fn(usize) -> u64) -> u64 {
        let around = self.links(vertex).iter().map(|&(other, role)| pair(seen_as(other), role));
        pair(colours[vertex], around.fold(0, u64::wrapping_add))
    }
}
