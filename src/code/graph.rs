//! A net graph with typed nodes, in the form that traversal and growth walk.

use super::{PortId, TypeId};
use crate::net::{PlaceId, TransitionId};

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

#[derive(Clone, Copy, Debug)]
struct Node {
    ty: TypeId,
    first_link: u32,
    mask: u64,
}

/// The incidence of transitions and the places that they share.
///
/// Edges stay implicit, as a place of k transitions stands for k² of them. A place
/// of one transition alone is left out: the transition's type says all about it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    /// One more than there are transitions, to end the last one's links.
    nodes: Vec<Node>,
    links: Vec<Link>,
    first_touch: Vec<u32>,
    touches: Vec<Touch>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn place_count(&self) -> usize {
        self.first_touch.len() - 1
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = TransitionId> + use<> {
        (0..self.len() as u32).map(TransitionId)
    }

    pub fn places(&self) -> impl Iterator<Item = PlaceId> + use<> {
        (0..self.place_count() as u32).map(PlaceId)
    }

    #[inline]
    pub fn ty(&self, node: TransitionId) -> TypeId {
        self.nodes[node.index()].ty
    }

    #[inline]
    pub fn links(&self, node: TransitionId) -> &[Link] {
        let ends = &self.nodes[node.index()..node.index() + 2];
        &self.links[ends[0].first_link as usize..ends[1].first_link as usize]
    }

    /// The transitions at a place, in rising order.
    #[inline]
    pub fn touches(&self, place: PlaceId) -> &[Touch] {
        let ends = &self.first_touch[place.index()..place.index() + 2];
        &self.touches[ends[0] as usize..ends[1] as usize]
    }

    pub fn map_types(&mut self, map: impl Fn(TypeId) -> TypeId) {
        let len = self.len();
        self.nodes[..len].iter_mut().for_each(|node| node.ty = map(node.ty));
    }

    /// The bit that stands for a place in masks.
    #[inline]
    pub fn bit(place: PlaceId) -> u64 {
        1 << (place.0 % u64::BITS)
    }

    /// The bits of a transition's places. Disjoint masks prove that no place is shared.
    #[inline]
    pub fn mask(&self, node: TransitionId) -> u64 {
        self.nodes[node.index()].mask
    }

    /// Whether each place has a bit of its own, so that overlapping masks prove a shared place.
    #[inline]
    pub fn has_exact_masks(&self) -> bool {
        self.place_count() <= u64::BITS as usize
    }
}

/// Builds graphs one after another in the same buffers.
#[derive(Default)]
pub(crate) struct GraphBuilder {
    added: Vec<(TypeId, usize)>,
    links: Vec<Link>,
    uses: Vec<u32>,
    numbers: Vec<u32>,
    graph: Graph,
}

impl GraphBuilder {
    /// Adds a transition. Places may have any small numbers.
    pub fn add(&mut self, ty: TypeId, links: impl IntoIterator<Item = Link>) {
        self.links.extend(links);
        self.added.push((ty, self.links.len()));
    }

    /// The graph of the transitions added since the last call.
    pub fn build(&mut self) -> &Graph {
        const UNSEEN: u32 = u32::MAX;
        let Self { added, links, uses, numbers, graph } = self;
        let places = links.iter().map(|link| link.place.index() + 1).max().unwrap_or(0);
        uses.clear();
        uses.resize(places, 0);
        numbers.clear();
        numbers.resize(places, UNSEEN);
        for link in links.iter() {
            uses[link.place.index()] += 1;
        }

        graph.nodes.clear();
        graph.links.clear();
        graph.first_touch.clear();
        let (mut start, mut touches) = (0, 0);
        for (ty, end) in added.drain(..) {
            let mut node = Node { ty, first_link: graph.links.len() as u32, mask: 0 };
            for link in links[start..end].iter().filter(|link| uses[link.place.index()] > 1) {
                let number = &mut numbers[link.place.index()];
                if *number == UNSEEN {
                    *number = graph.first_touch.len() as u32;
                    touches += uses[link.place.index()];
                    graph.first_touch.push(touches);
                }
                node.mask |= Graph::bit(PlaceId(*number));
                graph.links.push(Link { place: PlaceId(*number), port: link.port });
            }
            graph.nodes.push(node);
            start = end;
        }
        graph.nodes.push(Node { ty: TypeId(0), first_link: touches, mask: 0 });
        graph.first_touch.push(touches);
        links.clear();

        // Each place's range fills from its end, which leaves `first_touch` at its start.
        graph.touches.resize(touches as usize, Touch { node: TransitionId(0), port: PortId(0) });
        for (node, ends) in graph.nodes.windows(2).enumerate().rev() {
            for link in &graph.links[ends[0].first_link as usize..ends[1].first_link as usize] {
                let slot = &mut graph.first_touch[link.place.index()];
                *slot -= 1;
                graph.touches[*slot as usize] = Touch { node: TransitionId(node as u32), port: link.port };
            }
        }
        graph
    }
}
