//! What the node filter leaves of a net, as a string of words that can be hashed and compared.
//!
//! Each transition has one *slot* for each of its places, in the order of its type's ports. A slot
//! holds the number of the first slot with the same place.

use std::ops::Range;

use crate::code::{Graph, Link, NodeType, PortId, TypeId};
use crate::net::PlaceId;
use crate::{Error, Result};

/// A filtered net: the number of its transitions, their types, and their slots.
#[derive(Clone, Copy)]
pub(crate) struct Sketch<'a>(pub &'a [u32]);

/// The port of each slot of a type.
pub(crate) fn slot_ports(ty: &NodeType) -> Vec<PortId> {
    (0..).zip(&ty.ports).flat_map(|(id, &(_, count))| std::iter::repeat_n(PortId(id), count as usize)).collect()
}

pub(super) fn check_size(transitions: usize, links: usize) -> Result<()> {
    if transitions.max(links / 2) <= Graph::MOST_NODES {
        return Ok(());
    }
    let cause = format!("a net has more than {} transitions or shared places", Graph::MOST_NODES);
    Err(Error::Invalid { file: "the collection".into(), line: None, cause })
}

impl<'a> Sketch<'a> {
    pub fn types(self) -> &'a [u32] {
        &self.0[1..=self.0[0] as usize]
    }

    /// Fails if it may be too large for a graph.
    pub fn check_size(self) -> Result<()> {
        check_size(self.types().len(), self.0.len() - 1 - self.types().len())
    }

    /// The transitions, given the [`slot_ports`] of each type.
    pub fn nodes(self, ports: &'a [Vec<PortId>]) -> impl Iterator<Item = (TypeId, impl Iterator<Item = Link>)> {
        let mut rest = &self.0[1 + self.types().len()..];
        self.types().iter().map(move |&ty| {
            let ports = &ports[ty as usize];
            let slots = rest;
            rest = &rest[ports.len()..];
            (TypeId(ty), slots.iter().zip(ports).map(|(&place, &port)| Link { place: PlaceId(place), port }))
        })
    }
}

/// The slots of one port.
#[derive(Clone, Copy, Default)]
struct PortSlots {
    /// Role and colour in one word.
    key: u64,
    first: u32,
    count: u32,
}

/// Where a type's places go among its slots, in the numbers of one shard.
pub(super) struct SlotLayout {
    /// None for a type that is not wanted.
    pub id: Option<TypeId>,
    degree: usize,
    /// Open addressing, sparse enough that the first probe nearly always decides.
    ports: Box<[PortSlots]>,
    twins: Vec<Range<usize>>,
}

impl SlotLayout {
    /// `ports` has the key of each of the type's ports, in the type's order, with its number of places.
    pub fn new(id: Option<TypeId>, ports: impl ExactSizeIterator<Item = (u64, u32)>) -> Self {
        let table = vec![PortSlots::default(); (ports.len() * 4).next_power_of_two()];
        let mut layout = Self { id, degree: 0, ports: table.into(), twins: Vec::new() };
        for (key, count) in ports {
            let slots = layout.degree..layout.degree + count as usize;
            layout.ports[layout.find(key)] = PortSlots { key, first: slots.start as u32, count };
            layout.degree = slots.end;
            layout.twins.extend((count > 1).then_some(slots));
        }
        layout
    }

    /// The entry with this key, or else one without slots.
    #[inline]
    fn find(&self, key: u64) -> usize {
        let mut at = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 36) as usize & (self.ports.len() - 1);
        while self.ports[at].key != key && self.ports[at].count != 0 {
            at = (at + 1) & (self.ports.len() - 1);
        }
        at
    }
}

/// Writes one sketch after another in the same buffers.
#[derive(Default)]
pub(super) struct SketchWriter {
    words: Vec<u32>,
    /// The net's own numbers of places, slot by slot.
    slots: Vec<u32>,
    /// At the first slot of each port, how many of its slots are filled.
    filled: Vec<u32>,
    used: usize,
    twins: Vec<Range<usize>>,
    /// For each place, a hash of how it is used.
    uses: Vec<u32>,
    first_slots: Vec<u32>,
}

impl SketchWriter {
    pub fn start(&mut self, places: usize, arcs: usize) {
        self.words.clear();
        self.words.push(0);
        self.slots.resize(arcs.max(self.slots.len()), 0);
        self.filled.clear();
        self.filled.resize(arcs, 0);
        self.used = 0;
        self.uses.clear();
        self.uses.resize(places, 0);
    }

    /// Adds a transition with these keys and places, if they are exactly those of `layout`.
    /// One of a type that is not wanted is only recognised.
    #[inline]
    pub fn try_add(&mut self, layout: &SlotLayout, arcs: impl ExactSizeIterator<Item = (u64, u32)>) -> bool {
        if arcs.len() != layout.degree {
            return false;
        }
        let range = self.used..self.used + layout.degree;
        let slots = &mut self.slots[range.clone()];
        let filled = &mut self.filled[range];
        let id = layout.id.unwrap_or_default();
        for (key, place) in arcs {
            let PortSlots { first, count, .. } = layout.ports[layout.find(key)];
            let taken = filled[first as usize];
            if taken >= count {
                filled.fill(0);
                return false;
            }
            filled[first as usize] += 1;
            slots[(first + taken) as usize] = place;
            let uses = &mut self.uses[place as usize];
            *uses = uses.wrapping_add((id.0 << 12 ^ !first).wrapping_mul(0x9e37_79b9).rotate_left(13));
        }
        if layout.id.is_none() {
            filled.fill(0);
            return true;
        }
        self.twins.extend(layout.twins.iter().map(|twins| self.used + twins.start..self.used + twins.end));
        self.used += layout.degree;
        self.words.push(id.0);
        true
    }

    /// With `sorts_twins`, the order of twin places follows their use and not their number in the net.
    pub fn finish(&mut self, sorts_twins: bool) -> Sketch<'_> {
        for twins in self.twins.drain(..).filter(|_| sorts_twins) {
            self.slots[twins].sort_unstable_by_key(|&place| (self.uses[place as usize], place));
        }
        self.words[0] = self.words.len() as u32 - 1;
        self.first_slots.clear();
        self.first_slots.resize(self.uses.len(), u32::MAX);
        let first_slots = self.first_slots.as_mut_slice();
        self.words.extend(self.slots[..self.used].iter().enumerate().map(|(slot, &place)| {
            let first = &mut first_slots[place as usize];
            *first = (*first).min(slot as u32);
            *first
        }));
        Sketch(&self.words)
    }
}
