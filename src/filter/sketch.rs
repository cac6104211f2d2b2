//! What the node filter leaves of a net, as a string of words that can be hashed and compared.

use serde::{Deserialize, Serialize};

use crate::code::{Link, PortId, TypeId};
use crate::net::PlaceId;

/// A filtered net, standing for all the nets that the filter made equal to it.
#[derive(Serialize, Deserialize)]
pub(super) struct Sketch {
    /// For each transition, by type: its type, its number of shared places, and each one's number and port.
    pub words: Box<[u32]>,
    pub nets: Nets,
}

/// The nets behind a sketch.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Nets {
    pub count: u64,
    /// If asked for, for each net: its shard, its position there, and the position of each transition in it.
    pub origins: Vec<u32>,
}

impl Nets {
    /// The words of `origins` before a net's transitions.
    pub const HEAD: usize = 2;

    pub fn absorb(&mut self, mut other: Self) {
        self.count += other.count;
        self.origins.append(&mut other.origins);
    }
}

impl Sketch {
    pub fn shift_types(&mut self, by: u32) {
        let mut head = 0;
        while head < self.words.len() {
            self.words[head] += by;
            head += 2 + 2 * self.words[head + 1] as usize;
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = (TypeId, impl ExactSizeIterator<Item = Link>)> {
        let mut rest = &*self.words;
        std::iter::from_fn(move || {
            let ([ty, count], tail) = rest.split_first_chunk()?;
            let links;
            (links, rest) = tail.split_at(*count as usize * 2);
            Some((
                TypeId(*ty),
                links.chunks_exact(2).map(|link| Link { place: PlaceId(link[0]), port: PortId(link[1]) }),
            ))
        })
    }
}

/// Writes sketches so that neither the order of a net's places nor that of its types shows.
#[derive(Default)]
pub(super) struct SketchWriter {
    /// Type, position in the net, and range of links.
    nodes: Vec<(TypeId, u32, u32, u32)>,
    links: Vec<Link>,
    uses: Vec<u32>,
    numbers: Vec<u32>,
    words: Vec<u32>,
}

impl SketchWriter {
    const UNSEEN: u32 = u32::MAX;

    pub fn start(&mut self, places: usize) {
        self.nodes.clear();
        self.links.clear();
        self.uses.clear();
        self.uses.resize(places, 0);
        self.numbers.clear();
        self.numbers.resize(places, Self::UNSEEN);
    }

    #[inline]
    pub fn add(&mut self, ty: TypeId, position: usize, links: impl Iterator<Item = Link>) {
        let start = self.links.len() as u32;
        self.links.extend(links.inspect(|link| self.uses[link.place.index()] += 1));
        self.nodes.push((ty, position as u32, start, self.links.len() as u32));
    }

    /// The words, and the position in the net of each of their transitions.
    pub fn finish(&mut self) -> (&[u32], impl Iterator<Item = u32>) {
        self.nodes.sort_unstable_by_key(|&(ty, position, ..)| u64::from(ty.0) << 32 | u64::from(position));
        self.words.clear();
        let mut places = 0;
        for &(ty, _, start, end) in &self.nodes {
            let head = self.words.len();
            self.words.extend([ty.0, 0]);
            for link in &self.links[start as usize..end as usize] {
                if self.uses[link.place.index()] > 1 {
                    let number = &mut self.numbers[link.place.index()];
                    if *number == Self::UNSEEN {
                        *number = places;
                        places += 1;
                    }
                    self.words.extend([*number, link.port.0]);
                }
            }
            self.words[head + 1] = (self.words.len() - head) as u32 / 2 - 1;
        }
        (&self.words, self.nodes.iter().map(|&(_, position, ..)| position))
    }
}
