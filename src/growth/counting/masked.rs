//! A net as rows of bits, with a number for each edge.

use std::ops::{BitAnd, BitOr, Not};

use foldhash::HashMap;

use crate::code::{Alphabet, Code, Join, Link, PlaceClass, PortId, TypeId, Unit};
use crate::filter::SelectedNet;

/// A set of transitions, in `W` words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Mask<const W: usize>([u64; W]);

impl<const W: usize> Mask<W> {
    pub const EMPTY: Self = Self([0; W]);

    /// The first `count` transitions.
    #[inline]
    pub fn below(count: usize) -> Self {
        Self(std::array::from_fn(|word| !u64::MAX.unbounded_shl(count.saturating_sub(64 * word) as u32)))
    }

    #[inline(always)]
    pub fn has(&self, node: usize) -> bool {
        self.0[node / 64 % W] >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert_if(&mut self, node: usize, condition: bool) {
        self.0[node / 64 % W] |= u64::from(condition) << (node % 64);
    }

    #[inline(always)]
    pub fn with(mut self, node: usize) -> Self {
        self.insert_if(node, true);
        self
    }

    #[inline(always)]
    pub fn without(mut self, node: usize) -> Self {
        self.0[node / 64 % W] &= !(1 << (node % 64));
        self
    }

    #[inline(always)]
    pub fn pop_first(&mut self) -> Option<usize> {
        let (at, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
        let node = 64 * at + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(node)
    }
}

impl<const W: usize> BitAnd for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const W: usize> BitOr for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const W: usize> Not for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// A word for each transition.
#[derive(Clone, Copy)]
pub(super) struct Row<const W: usize>([[u32; 64]; W]);

impl<const W: usize> Row<W> {
    pub const ZERO: Self = Self([[0; 64]; W]);

    #[inline(always)]
    pub fn get(&self, node: usize) -> u32 {
        self.0[node / 64 % W][node % 64]
    }

    #[inline(always)]
    pub fn set(&mut self, node: usize, value: u32) {
        self.0[node / 64 % W][node % 64] = value;
    }
}

/// Numbers the paper's edge identifications: the type at the far end, and the two ports of each shared place.
/// Equal numbers mean equal edges, on one thread. No edge has the number 0.
#[derive(Default)]
pub(super) struct EdgeNumbers {
    /// For each type, whether it has so few ports and places that an edge's number can simply count each pair of ports.
    is_plain: Vec<bool>,
    /// All others, one shared place at a time.
    steps: HashMap<(u32, TypeId, PortId, PortId), u32>,
}

impl EdgeNumbers {
    pub fn new(alphabet: &Alphabet) -> Self {
        let is_plain = alphabet.types().iter().enumerate().map(|(id, ty)| {
            id < 1 << 15 && ty.ports.len() <= 2 && ty.ports.iter().map(|(_, places)| places).sum::<u32>() < 16
        });
        Self { is_plain: is_plain.collect(), steps: HashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    fn step(&mut self, before: u32, far: TypeId, near_port: PortId, far_port: PortId) -> u32 {
        let next = 1 << 31 | self.steps.len() as u32;
        *self.steps.entry((before, far, near_port, far_port)).or_insert(next)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub ty: TypeId,
    /// Its position in the [`SelectedNet`].
    origin: u32,
    is_plain: bool,
}

/// A link in the list of its place.
#[derive(Clone, Copy)]
struct Touch {
    node: u32,
    port: PortId,
    /// One more than the position of the one before, or 0.
    before: u32,
}

/// A net's transitions in the order of their types.
#[derive(Default)]
pub(super) struct MaskedNet<const W: usize> {
    pub nodes: Vec<Node>,
    pub neighbours: Vec<Mask<W>>,
    /// From each transition to each of its neighbours. The rest is stale.
    pub edges: Vec<Row<W>>,
    /// For each place, its transitions and the last of its touches.
    places: Vec<(Mask<W>, u32)>,
    touches: Vec<Touch>,
    order: Vec<u64>,
}

impl<const W: usize> MaskedNet<W> {
    /// Takes the transitions of type `least` and greater. Returns false if they have more than `most_edges`.
    #[inline]
    pub fn load(&mut self, net: &SelectedNet, least: TypeId, numbers: &mut EdgeNumbers, most_edges: u64) -> bool {
        let Self { nodes, neighbours, edges, places, touches, order } = self;
        order.clear();
        order.extend((0..).zip(&net.types).map(|(origin, ty)| u64::from(ty.0) << 32 | origin));
        order.sort_unstable();
        nodes.clear();
        nodes.extend(order.iter().skip_while(|&&key| key >> 32 < least.0.into()).map(|&key| Node {
            ty: TypeId((key >> 32) as u32),
            origin: key as u32,
            is_plain: numbers.is_plain[(key >> 32) as usize],
        }));
        neighbours.clear();
        neighbours.resize(nodes.len(), Mask::EMPTY);
        edges.resize(edges.len().max(nodes.len()), Row::ZERO);
        places.clear();
        places.resize(net.place_count, (Mask::EMPTY, 0));
        touches.clear();
        let mut edge_count = 0;
        for (node, own) in nodes.iter().enumerate() {
            let mut around = Mask::EMPTY;
            for link in net.links(own.origin as usize) {
                let (at_place, last) = &mut places[link.place.index()];
                let mut next = *last;
                while let Some(&Touch { node: other, port, before }) = touches.get((next as usize).wrapping_sub(1)) {
                    let (other, far, is_known) = (other as usize, nodes[other as usize], around.has(other as usize));
                    let known = |from: usize, to: usize, start: u32| {
                        std::hint::select_unpredictable(is_known, edges[from].get(to), start)
                    };
                    let (there, back) = (known(node, other, far.ty.0 << 16), known(other, node, own.ty.0 << 16));
                    let (there, back) = if own.is_plain & far.is_plain {
                        (there + (1 << (8 * link.port.0 + 4 * port.0)), back + (1 << (8 * port.0 + 4 * link.port.0)))
                    } else {
                        let (there, back) = if is_known { (there, back) } else { (0, 0) };
                        (numbers.step(there, far.ty, link.port, port), numbers.step(back, own.ty, port, link.port))
                    };
                    edges[node].set(other, there);
                    edges[other].set(node, back);
                    neighbours[other].insert_if(node, true);
                    (next, edge_count) = (before, edge_count + 1);
                }
                touches.push(Touch { node: node as u32, port: link.port, before: *last });
                around = around | *at_place;
                (*at_place, *last) = (at_place.with(node), touches.len() as u32);
            }
            neighbours[node] = around;
            if edge_count > most_edges {
                return false;
            }
        }
        true
    }

    #[inline]
    pub fn links<'a>(&self, net: &'a SelectedNet, node: usize) -> &'a [Link] {
        net.links(self.nodes[node].origin as usize)
    }

    /// The places that `node` shares both with `other` and with some of `earlier`.
    #[inline]
    pub fn old_places_shared(&self, net: &SelectedNet, node: usize, other: usize, earlier: Mask<W>) -> usize {
        let at_places = self.links(net, node).iter().map(|link| self.places[link.place.index()].0);
        at_places.filter(|&at_place| at_place.has(other) && at_place & earlier != Mask::EMPTY).count()
    }
}

/// Spells the codes of transitions straight from their links.
#[derive(Default)]
pub(super) struct Speller {
    /// For each place.
    classes: Vec<PlaceClass>,
    touched: Vec<usize>,
    joins: Vec<Join>,
    pub code: Code,
}

impl Speller {
    pub fn start(&mut self, net: &SelectedNet) {
        self.touched.drain(..).for_each(|place| self.classes[place] = PlaceClass::NONE);
        self.classes.resize(self.classes.len().max(net.place_count), PlaceClass::NONE);
        self.code.clear();
    }

    /// The joins that a transition would have if it came next.
    pub fn joins(&mut self, links: &[Link]) -> &[Join] {
        let joins = links.iter().map(|link| Join { class: self.classes[link.place.index()], port: link.port });
        self.joins.clear();
        self.joins.extend(joins.filter(|join| join.class != PlaceClass::NONE));
        Join::sort(&mut self.joins);
        &self.joins
    }

    pub fn enter(&mut self, ty: TypeId, links: &[Link]) {
        self.joins(links);
        let unit = Unit { ty, joins: &self.joins };
        for link in links {
            let class = &mut self.classes[link.place.index()];
            *class = unit.class_after(self.code.len(), *class, link.port);
            self.touched.push(link.place.index());
        }
        self.code.push(unit);
    }
}
