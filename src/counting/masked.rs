//! A net as rows of bits, with a number for each edge.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::lineup::LinedUp;
use crate::code::{Alphabet, Code, Join, Link, NodeType, PlaceClass, PortId, TypeId, Unit};
use crate::filter::SelectedNet;
use crate::util::mask::Mask;

/// Something for each transition. Its indices need no check.
#[derive(Clone, Copy)]
pub(super) struct PerNode<T, const W: usize>([[T; 64]; W]);

impl<T: Copy + Default, const W: usize> Default for PerNode<T, W> {
    fn default() -> Self {
        Self([[T::default(); 64]; W])
    }
}

impl<T, const W: usize> Index<usize> for PerNode<T, W> {
    type Output = T;

    #[inline(always)]
    fn index(&self, node: usize) -> &T {
        &self.0[node / 64 % W][node % 64]
    }
}

impl<T, const W: usize> IndexMut<usize> for PerNode<T, W> {
    #[inline(always)]
    fn index_mut(&mut self, node: usize) -> &mut T {
        &mut self.0[node / 64 % W][node % 64]
    }
}

/// Numbers the paper's edge identifications: the two ports of each place that two transitions share.
/// Between two given types, equal numbers mean equal edges, on one thread. 0 is no edge.
#[derive(Default)]
pub(super) struct EdgeNumbers {
    /// For each type, whether it has so few ports and places that an edge's number can simply count each pair of ports.
    is_plain: Vec<bool>,
    /// All others, one shared place at a time.
    steps: HashMap<(u16, PortId, PortId), u16>,
}

impl EdgeNumbers {
    pub fn new(alphabet: &Alphabet) -> Self {
        let is_plain =
            |ty: &NodeType| ty.ports.len() <= 2 && ty.ports.iter().map(|(_, places)| places).sum::<u32>() < 16;
        Self { is_plain: alphabet.types().iter().map(is_plain).collect(), steps: HashMap::default() }
    }

    pub fn is_crowded(&self) -> bool {
        self.steps.len() > usize::from(u16::MAX / 2)
    }

    /// None if no number is left.
    #[inline]
    fn step(&mut self, before: u16, near: PortId, far: PortId) -> Option<u16> {
        // Most edges are one place between low ports, and take the first numbers.
        if before == 0 && (near.0 | far.0) < 16 {
            return Some((1 + 16 * near.0 + far.0) as u16);
        }
        let next = u16::try_from(1 + 16 * 16 + self.steps.len()).ok()?;
        Some(*self.steps.entry((before, near, far)).or_insert(next))
    }
}

/// A link in the list of its place.
#[derive(Clone, Copy, Default)]
struct ListedTouch {
    node: u32,
    port: PortId,
    is_plain: bool,
    /// One more than the position of the one before, or 0.
    before: u32,
}

/// What a transition is linked to.
#[derive(Clone, Copy)]
pub(super) struct Around<const W: usize> {
    pub neighbours: Mask<W>,
    /// To each transition.
    pub edges: PerNode<u16, W>,
}

/// A net's transitions in the order of their types.
#[derive(Default)]
pub(super) struct MaskedNet<const W: usize> {
    pub nodes: Vec<LinedUp>,
    pub types: PerNode<TypeId, W>,
    pub around: Vec<Around<W>>,
    /// The twins of the transition before them.
    pub twins: Mask<W>,
    /// For each place, its transitions and the last of its touches.
    places: Vec<(Mask<W>, u32)>,
    touches: Vec<ListedTouch>,
}

impl<const W: usize> MaskedNet<W> {
    /// None if the transitions have more than `most_edges`.
    #[inline(never)]
    pub fn load(
        &mut self,
        net: &SelectedNet,
        lineup: &[LinedUp],
        numbers: &mut EdgeNumbers,
        most_edges: u64,
    ) -> Option<()> {
        let Self { nodes, types, around, twins, places, touches } = self;
        nodes.clear();
        nodes.extend_from_slice(lineup);
        *twins = Mask::EMPTY;
        around.clear();
        around.resize(nodes.len(), Around { neighbours: Mask::EMPTY, edges: PerNode::default() });
        places.clear();
        places.resize(net.place_count, (Mask::EMPTY, 0));
        touches.resize(touches.len().max(net.link_count()), ListedTouch::default());
        let places = places.as_mut_slice();
        let touches = touches.as_mut_slice();
        let mut touch_count = 0;
        let mut edge_count = 0;
        for (node, &LinedUp { ty, origin, is_twin }) in nodes.iter().enumerate() {
            let ((earlier, [own, ..]), is_plain) = (around.split_at_mut(node), numbers.is_plain[ty.index()]) else {
                break;
            };
            types[node] = ty;
            twins.insert_if(node, is_twin);
            for &Link { place, port } in net.links(origin as usize) {
                let (at_place, last) = &mut places[place.index()];
                let mut next = *last;
                while let Some(touch) = touches.get((next as usize).wrapping_sub(1)) {
                    let other = &mut earlier[touch.node as usize];
                    let there = &mut own.edges[touch.node as usize];
                    let back = &mut other.edges[node];
                    if is_plain & touch.is_plain {
                        let one_more = |near: PortId, far: PortId| {
                            [[1, 1 << 4], [1 << 8, 1 << 12]][near.index() % 2][far.index() % 2]
                        };
                        *there += one_more(port, touch.port);
                        *back += one_more(touch.port, port);
                    } else {
                        *there = numbers.step(*there, port, touch.port)?;
                        *back = numbers.step(*back, touch.port, port)?;
                    }
                    other.neighbours.insert_if(node, true);
                    next = touch.before;
                    edge_count += 1;
                }
                touches[touch_count] = ListedTouch { node: node as u32, port, is_plain, before: *last };
                touch_count += 1;
                own.neighbours = own.neighbours | *at_place;
                *at_place = at_place.with(node);
                *last = touch_count as u32;
            }
            if edge_count > most_edges {
                return None;
            }
        }
        Some(())
    }

    /// `nodes` with all later twins of each.
    #[inline]
    pub fn with_twins(&self, mut nodes: Mask<W>) -> Mask<W> {
        while let more = nodes.shifted() & self.twins & !nodes
            && more != Mask::EMPTY
        {
            nodes = nodes | more;
        }
        nodes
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
