//! A net graph with typed nodes, in the form that traversal and growth walk.

use bytemuck::{TransparentWrapper, TransparentWrapperAlloc};

use super::{PortId, TypeId};
use crate::net::{PlaceId, TransitionId};

const HEAD_WORDS: usize = 2;
/// A transition's words: its type, where its links begin, and its mask.
const NODE_WORDS: usize = 4;
/// An end of an arc is one word: the number of a node, and a port in the low bits.
const PORT_BITS: u32 = 8;
/// Stands for a port that does not fit, and is listed apart.
const WIDE: u32 = (1 << PORT_BITS) - 1;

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
        self.words[1] as usize
    }

    pub fn link_count(&self) -> usize {
        (self.words[node_word(self.len()) + 1] - self.words[node_word(0) + 1]) as usize
    }

    pub fn nodes(&self) -> impl Iterator<Item = TransitionId> + use<> {
        (0..self.words[0]).map(TransitionId)
    }

    pub fn places(&self) -> impl Iterator<Item = PlaceId> + use<> {
        (0..self.words[1]).map(PlaceId)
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

    /// The bit that stands for a place in masks.
    #[inline]
    pub fn bit(place: PlaceId) -> u64 {
        1 << (place.0 % u64::BITS)
    }

    /// The bits of a transition's places. Disjoint masks prove that no place is shared.
    #[inline]
    pub fn mask(&self, node: TransitionId) -> u64 {
        let words = &self.words[node_word(node.index())..][..NODE_WORDS];
        u64::from(words[2]) | u64::from(words[3]) << 32
    }

    /// Whether each place has a bit of its own, so that overlapping masks prove a shared place.
    #[inline]
    pub fn has_exact_masks(&self) -> bool {
        self.words[1] <= u64::BITS
    }

    /// Starts to fetch the graph from memory, if it is small enough to be used nearly whole.
    #[inline]
    pub fn prefetch(&self) {
        self.words.iter().step_by(16).take(48).for_each(crate::prefetch::prefetch);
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
    uses: Vec<u32>,
    numbers: Vec<u32>,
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

    /// The graph of the transitions added since the last call.
    pub fn build(&mut self) -> &Graph {
        let Self { types, links, uses, numbers, wide, words } = self;
        uses.clear();
        uses.resize(links.iter().map(|(_, link)| link.place.index() + 1).max().unwrap_or(0), 0);
        links.iter().for_each(|(_, link)| uses[link.place.index()] += 1);
        keep_if(links, |(_, link)| uses[link.place.index()] > 1);
        let mut places = 0;
        numbers.clear();
        numbers.extend(uses.iter().map(|&uses| {
            places += u32::from(uses > 1);
            places.wrapping_sub(1)
        }));
        keep_if(uses, |uses| uses > 1);
        assert!(types.len().max(uses.len()) <= Graph::MOST_NODES, "the readers and the filter admit no larger net");

        let first_place = node_word(types.len() + 1);
        let first_link = first_place + uses.len() + 1;
        words.clear();
        words.extend([types.len() as u32, places]);
        words.resize(first_link + 2 * links.len(), 0);
        // From here on, `uses` says where each place's next touch goes.
        let mut next = (first_link + links.len()) as u32;
        for (start, uses) in words[first_place..].iter_mut().zip(uses.iter_mut()) {
            *start = next;
            next += std::mem::replace(uses, next);
        }
        words[first_link - 1] = next;

        for (at, &(node, Link { place, port })) in (first_link..).zip(links.iter()) {
            let place = numbers[place.index()];
            let touch = uses[place as usize];
            uses[place as usize] += 1;
            words[at] = place << PORT_BITS | port.0.min(WIDE);
            words[touch as usize] = node << PORT_BITS | port.0.min(WIDE);
            if port.0 >= WIDE {
                wide.extend([[at as u32, port.0], [touch, port.0]]);
            }
            let head = &mut words[node_word(node as usize)..][..NODE_WORDS];
            head[1] += 1;
            head[2 + (place % u64::BITS / 32) as usize] |= 1 << (place % 32);
        }
        let mut next = first_link as u32;
        for (head, ty) in words[HEAD_WORDS..].chunks_exact_mut(NODE_WORDS).zip(types.drain(..).chain([TypeId(0)])) {
            head[0] = ty.0;
            next += std::mem::replace(&mut head[1], next);
        }
        wide.sort_unstable();
        words.extend(wide.drain(..).flatten());
        links.clear();
        Graph::of_words(words)
    }
}

/// `Vec::retain` without a branch, for choices that are too random to predict.
fn keep_if<T: Copy>(items: &mut Vec<T>, keep: impl Fn(T) -> bool) {
    let mut kept = 0;
    for at in 0..items.len() {
        items[kept] = items[at];
        kept += usize::from(keep(items[at]));
    }
    items.truncate(kept);
}
