//! What a transition knows of another at one of its places, packed for the hot loop.

use bytemuck::{Pod, Zeroable};

use super::{Graph, Link, PortId, SmallGraph, Touch, TypeId};
use crate::net::{PlaceId, TransitionId};

const PORT_BITS: u32 = 3;

/// Both ports and the other transition's type, as one number.
#[derive(Clone, Copy)]
pub(crate) struct Kind(pub u32);

impl Kind {
    pub const BITS: u32 = 20;

    /// None if it does not fit.
    #[inline]
    pub fn new(own_port: PortId, port: PortId, ty: TypeId) -> Option<Self> {
        let fits = (own_port.0 | port.0) >> PORT_BITS == 0 && ty.0 >> (Self::BITS - 2 * PORT_BITS) == 0;
        fits.then_some(Self((ty.0 << PORT_BITS | port.0) << PORT_BITS | own_port.0))
    }

    /// The port of the transition whose contact it is.
    pub fn own_port(self) -> PortId {
        PortId(self.0 % (1 << PORT_BITS))
    }

    pub fn port(self) -> PortId {
        PortId((self.0 >> PORT_BITS) % (1 << PORT_BITS))
    }

    #[inline(always)]
    pub fn ty(self) -> TypeId {
        TypeId(self.0 >> (2 * PORT_BITS))
    }
}

/// Another transition at one place of a transition.
pub(crate) trait Contact: Pod {
    /// The most transitions of its graph, a power of two.
    const MOST_NODES: usize;

    /// None if it does not fit.
    fn new(graph: &Graph, link: Link, other: Touch) -> Option<Self>;
    fn place(self) -> PlaceId;
    fn node(self) -> TransitionId;
    fn kind(self) -> Kind;
}

/// For a [`SmallGraph`], where an embedding knows the transitions that touch it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct ShortContact(u32);

impl ShortContact {
    const NODE_BITS: u32 = SmallGraph::MOST_NODES.ilog2();
}

impl Contact for ShortContact {
    const MOST_NODES: usize = SmallGraph::MOST_NODES;

    #[inline]
    fn new(graph: &Graph, link: Link, other: Touch) -> Option<Self> {
        let kind = Kind::new(link.port, other.port, graph.ty(other.node))?;
        Some(Self((kind.0 << Self::NODE_BITS | other.node.0) << Self::NODE_BITS | link.place.0))
    }

    #[inline(always)]
    fn place(self) -> PlaceId {
        PlaceId(self.0 % (1 << Self::NODE_BITS))
    }

    #[inline(always)]
    fn node(self) -> TransitionId {
        TransitionId((self.0 >> Self::NODE_BITS) % (1 << Self::NODE_BITS))
    }

    #[inline(always)]
    fn kind(self) -> Kind {
        Kind(self.0 >> (2 * Self::NODE_BITS))
    }
}

/// For a larger graph, where an embedding knows only its places. So this lists the other transition's further ones.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct LongContact {
    /// The kind, and below it the transition.
    head: u32,
    /// Its own place, and then the further ones, or [`Self::NO_PLACE`].
    places: [u8; 4],
}

impl LongContact {
    /// No graph that has such contacts has this place.
    pub const NO_PLACE: u8 = 127;

    /// Whether the other transition has a further place that `has` accepts.
    #[inline(always)]
    pub fn has_further(self, has: impl Fn(PlaceId) -> bool) -> bool {
        let [_, first, second, third] = self.places.map(|place| PlaceId(place.into()));
        has(first) || second.0 != u32::from(Self::NO_PLACE) && (has(second) | has(third))
    }
}

impl Contact for LongContact {
    const MOST_NODES: usize = 1 << u8::BITS;

    fn new(graph: &Graph, link: Link, other: Touch) -> Option<Self> {
        let kind = Kind::new(link.port, other.port, graph.ty(other.node))?;
        let mut places = [Self::NO_PLACE; 4];
        let further = graph.links(other.node).filter(|further| further.place != link.place);
        for (at, Link { place, .. }) in [link].into_iter().chain(further).enumerate() {
            *places.get_mut(at)? = place.0 as u8;
        }
        Some(Self { head: kind.0 << u8::BITS | other.node.0, places })
    }

    #[inline(always)]
    fn place(self) -> PlaceId {
        PlaceId(self.places[0].into())
    }

    #[inline(always)]
    fn node(self) -> TransitionId {
        TransitionId(self.head % (1 << u8::BITS))
    }

    #[inline(always)]
    fn kind(self) -> Kind {
        Kind(self.head >> u8::BITS)
    }
}
