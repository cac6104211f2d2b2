//! A net graph with typed nodes, in the form that traversal and growth walk.

use bytemuck::{TransparentWrapper, TransparentWrapperAlloc};

use super::{PortId, TypeId};
use crate::net::{PlaceId, TransitionId};
use crate::util::keep_if;

const HEAD_WORDS: usize = 2;
/// A transition's words: its type, and where its links begin.
const NODE_WORDS: usize = 2;
/// An end of an arc is one word: the number of a node, and a port in the low bits.
const PORT_BITS: u32 = 8;
/// Stands for a port that does not fit, and is listed apart.
const WIDE: u32 = (1 << PORT_BITS) - 1;

/// Beside the number of places, marks a [`SmallGraph`].
const SMALL: u32 = 1 << 31;

/// A transition's number, or a place's number after those of all transitions.
pub(crate) type Vertex = u32;

/// A shared place, seen from a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub place: PlaceId,
    pub port: PortId,
}

/// A transition, seen from a shared place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub node: TransitionId,
    pub port: PortId,
}

/// The incidence of transitions and the places that they share, as one run of words.
///
/// Edges stay implicit, as a place of k transitions stands for k² of them. A place
/// of one transition alone is left out: the transition's type says all about it.
///
/// The words are: the numbers of transitions and places; the transitions, and one more to end their
/// links; where each place's touches begin, and one more; the links; the touches; and for each wide
/// port, the position of its word and the port.
#[derive(Debug, TransparentWrapper)]
#[repr(transparent)]
pub(crate) struct Graph {
    words: [u32],
}

impl ToOwned for Graph {
    type Owned = Box<Self>;

    fn to_owned(&self) -> Box<Self> {
        Self::wrap_box(self.words.into())
    }
}

impl Graph {
    /// The most transitions, and the most places, that a word can number.
    pub const MOST_NODES: usize = 1 << (u32::BITS - PORT_BITS);

    /// The graph that [`Graph::words`] came from.
    #[inline]
    pub fn of_words(words: &[u32]) -> &Self {
        Self::wrap_ref(words)
    }

    pub fn words(&self) -> &[u32] {
        &self.words
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.words[0] as usize
    }

    #[inline]
    pub fn place_count(&self) -> usize {
        (self.words[1] & !SMALL) as usize
    }

    pub fn link_count(&self) -> usize {
        (self.words[node_word(self.len()) + 1] - self.words[node_word(0) + 1]) as usize
    }

    pub fn nodes(&self) -> impl Iterator<Item = TransitionId> + use<> {
        (0..self.words[0]).map(TransitionId)
    }

    pub fn places(&self) -> impl Iterator<Item = PlaceId> + use<> {
        (0..self.place_count() as u32).map(PlaceId)
    }

    #[inline]
    pub fn ty(&self, node: TransitionId) -> TypeId {
        TypeId(self.words[node_word(node.index())])
    }

    #[inline]
    pub fn links(&self, node: TransitionId) -> impl ExactSizeIterator<Item = Link> + Clone + use<'_> {
        let words = &self.words[node_word(node.index())..][..2 * NODE_WORDS];
        self.ends(words[1], words[NODE_WORDS + 1]).map(|(place, port)| Link { place: PlaceId(place), port })
    }

    /// The transitions at a place, in rising order.
    #[inline]
    pub fn touches(&self, place: PlaceId) -> impl ExactSizeIterator<Item = Touch> + Clone + use<'_> {
        let bounds = &self.words[self.first_place_word() + place.index()..][..2];
        self.ends(bounds[0], bounds[1]).map(|(node, port)| Touch { node: TransitionId(node), port })
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..(self.len() + self.place_count()) as Vertex
    }

    /// The links of a transition or the touches of a place, each with the port of its transition.
    #[inline]
    pub fn neighbours(&self, vertex: Vertex) -> impl ExactSizeIterator<Item = (PortId, Vertex)> + use<'_> {
        let (bounds, stride, first) = match vertex.checked_sub(self.words[0]) {
            Some(place) => (self.first_place_word() + place as usize, 1, 0),
            None => (node_word(vertex as usize) + 1, NODE_WORDS, self.words[0]),
        };
        self.ends(self.words[bounds], self.words[bounds + stride]).map(move |(other, port)| (port, first + other))
    }

    #[inline]
    pub fn degree(&self, vertex: Vertex) -> usize {
        self.neighbours(vertex).len()
    }

    #[inline]
    fn first_place_word(&self) -> usize {
        node_word(self.len() + 1)
    }

    #[inline]
    fn ends(&self, start: u32, end: u32) -> impl ExactSizeIterator<Item = (u32, PortId)> + Clone + use<'_> {
        self.words[start as usize..end as usize].iter().map(|word| match word & WIDE {
            WIDE => (word >> PORT_BITS, self.wide_port(word)),
            port => (word >> PORT_BITS, PortId(port)),
        })
    }

    #[cold]
    fn wide_port(&self, word: &u32) -> PortId {
        let at = self.words.element_offset(word).unwrap_or_default() as u32;
        let (wide, _) = self.words[self.words[self.first_place_word() + self.place_count()] as usize..].as_chunks();
        PortId(wide[wide.partition_point(|&[position, _]| position < at)][1])
    }

    pub fn map_types(&mut self, map: impl Fn(TypeId) -> TypeId) {
        let len = self.len();
        let types = self.words[HEAD_WORDS..].iter_mut().step_by(NODE_WORDS).take(len);
        types.for_each(|ty| *ty = map(TypeId(*ty)).0);
    }

    /// About how many transitions have the type and the links of another. It sees those that stand side by side.
    pub fn twin_count(&self) -> usize {
        let is_twin = |&(before, node): &(TransitionId, TransitionId)| {
            self.ty(before) == self.ty(node) && self.links(node).len() > 0 && self.links(before).eq(self.links(node))
        };
        self.nodes().zip(self.nodes().skip(1)).filter(is_twin).count()
    }

    /// The most links of any transition or place.
    pub fn greatest_degree(&self) -> usize {
        let (nodes, places) = self.words[HEAD_WORDS..].split_at(NODE_WORDS * (self.len() + 1));
        let of_nodes = nodes.as_chunks::<NODE_WORDS>().0.windows(2).map(|pair| pair[1][1] - pair[0][1]);
        let of_places = places[..=self.place_count()].windows(2).map(|bounds| bounds[1] - bounds[0]);
        of_nodes.chain(of_places).fold(0, u32::max) as usize
    }

    #[inline(always)]
    pub fn small(&self) -> Option<SmallGraph<'_>> {
        (self.words[1] & SMALL != 0)
            .then(|| SmallGraph { words: &self.words, first_place_word: self.first_place_word() })
    }
}

/// A graph whose transitions, and whose places, fit the bits of a word, and whose ports fit a byte.
#[derive(Clone, Copy)]
pub(crate) struct SmallGraph<'a> {
    words: &'a [u32],
    first_place_word: usize,
}

impl<'a> SmallGraph<'a> {
    pub const MOST_NODES: usize = u64::BITS as usize;

    #[inline(always)]
    pub fn ty(self, node: u32) -> TypeId {
        TypeId(self.words[node_word(node as usize)])
    }

    /// Each as a place and a port.
    #[inline(always)]
    pub fn links(self, node: TransitionId) -> impl Iterator<Item = (u32, u8)> + use<'a> {
        let at = node_word(node.index()) + 1;
        let end = self.words[at + NODE_WORDS];
        self.ends(self.words[at], end)
    }

    /// Each as a transition and a port.
    #[inline(always)]
    pub fn touches(self, place: u32) -> impl Iterator<Item = (u32, u8)> + use<'a> {
        let at = self.first_place_word + place as usize;
        let end = self.words[at + 1];
        self.ends(self.words[at], end)
    }

    #[inline(always)]
    fn ends(self, start: u32, end: u32) -> impl Iterator<Item = (u32, u8)> + use<'a> {
        self.words[start as usize..end as usize].iter().map(|&word| (word >> PORT_BITS, word as u8))
    }
}

#[inline]
fn node_word(node: usize) -> usize {
    HEAD_WORDS + node * NODE_WORDS
}

/// Builds graphs one after another in the same buffers.
#[derive(Default)]
pub(crate) struct GraphBuilder {
    types: Vec<TypeId>,
    /// Each with the number of its transition.
    links: Vec<(u32, Link)>,
    /// For each place as given: its number of links, and then its number in the graph.
    numbers: Vec<u32>,
    unsorted: Vec<(u32, Link)>,
    next_links: Vec<u32>,
    wide: Vec<[u32; 2]>,
    words: Vec<u32>,
}

impl GraphBuilder {
    /// Adds a transition. Places may have any small numbers, and keep their order.
    #[inline]
    pub fn add(&mut self, ty: TypeId, links: impl IntoIterator<Item = Link>) {
        let node = self.types.len() as u32;
        self.links.extend(links.into_iter().map(|link| (node, link)));
        self.types.push(ty);
    }

    /// Gives a further link to a transition that was added.
    #[inline]
    pub(super) fn link(&mut self, node: usize, link: Link) {
        self.links.push((node as u32, link));
    }

    /// What [`Self::build`] has last returned.
    pub fn built(&self) -> &Graph {
        Graph::of_words(&self.words)
    }

    /// The graph of the transitions added since the last call.
    pub fn build(&mut self) -> &Graph {
        let Self { types, links, numbers, unsorted, next_links, wide, words } = self;
        numbers.clear();
        numbers.resize(links.iter().map(|(_, link)| link.place.index() + 1).max().unwrap_or(0), 0);
        links.iter().for_each(|(_, link)| numbers[link.place.index()] += 1);
        keep_if(links, |(_, link)| numbers[link.place.index()] > 1);
        let places = numbers.iter().filter(|&&uses| uses > 1).count();
        assert!(types.len().max(places) <= Graph::MOST_NODES, "the readers and the filter admit no larger net");

        let first_place = node_word(types.len() + 1);
        let first_link = first_place + places + 1;
        words.clear();
        words.extend([types.len() as u32, places as u32]);
        words.resize(first_link + 2 * links.len(), 0);
        let words = words.as_mut_slice();
        // Each bound is first the end of its run, and falls to the start as the run is filled.
        let mut place = 0;
        let mut end = (first_link + links.len()) as u32;
        for number in numbers.iter_mut() {
            let uses = std::mem::replace(number, place as u32);
            end += uses * u32::from(uses > 1);
            words[first_place + place] = end;
            place += usize::from(uses > 1);
        }
        words[first_place + places] = end;
        links.iter().for_each(|&(node, _)| words[node_word(node as usize) + 1] += 1);
        let mut end = first_link as u32;
        for (head, ty) in words[HEAD_WORDS..].chunks_exact_mut(NODE_WORDS).zip(types.drain(..).chain([TypeId(0)])) {
            let links = head[1];
            head[0] = ty.0;
            head[1] = end;
            end += links;
        }

        if !links.is_sorted_by_key(|&(node, _)| node) {
            unsorted.clone_from(links);
            next_links.clear();
            next_links.extend((0..words[0] as usize).map(|node| words[node_word(node) + 1] - first_link as u32));
            for &(node, link) in unsorted.iter() {
                links[next_links[node as usize] as usize] = (node, link);
                next_links[node as usize] += 1;
            }
        }
        for (at, &(node, Link { place, port })) in links.iter().enumerate().rev() {
            let place = numbers[place.index()];
            words[first_place + place as usize] -= 1;
            let link = first_link + at;
            let touch = words[first_place + place as usize];
            words[link] = place << PORT_BITS | port.0.min(WIDE);
            words[touch as usize] = node << PORT_BITS | port.0.min(WIDE);
            if port.0 >= WIDE {
                wide.extend([[link as u32, port.0], [touch, port.0]]);
            }
        }
        if wide.is_empty() && words[0].max(words[1]) as usize <= SmallGraph::MOST_NODES {
            words[1] |= SMALL;
        }
        wide.sort_unstable();
        links.clear();
        self.words.extend(self.wide.drain(..).flatten());
        Graph::of_words(&self.words)
    }
}
