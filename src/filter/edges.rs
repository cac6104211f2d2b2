//! Hashes of the paper's edge identifications: two types and how they share places.

use super::mix;
use crate::code::{Graph, PortId, TypeId};
use crate::net::TransitionId;

/// Lists a graph's edges. The buffers are reused from graph to graph.
#[derive(Default)]
pub(super) struct Edges {
    pub hashes: Vec<u64>,
    pub ends: Vec<(TransitionId, TransitionId)>,
    /// For each transition, one more than the index of its latest edge.
    latest: Vec<usize>,
}

impl Edges {
    /// Past this many pairs at its places, a net's edges are not worth listing.
    const MOST_PAIRS: usize = 1 << 22;

    /// Returns false, and lists nothing, for a graph with huge hubs.
    pub fn list(&mut self, graph: &Graph) -> bool {
        self.hashes.clear();
        self.ends.clear();
        if graph.link_count().pow(2) > Self::MOST_PAIRS
            && graph.places().map(|place| graph.touches(place).len().pow(2) / 2).sum::<usize>() > Self::MOST_PAIRS
        {
            return false;
        }
        self.latest.clear();
        self.latest.resize(graph.len(), 0);
        for node in graph.nodes() {
            let first = self.ends.len();
            for link in graph.links(node) {
                let front = end_hash(graph.ty(node), link.port);
                for touch in graph.touches(link.place).take_while(|touch| touch.node < node) {
                    // A product, so that it does not matter which end comes first.
                    let shared = front.wrapping_mul(end_hash(graph.ty(touch.node), touch.port));
                    let latest = &mut self.latest[touch.node.index()];
                    if *latest > first {
                        self.hashes[*latest - 1] = self.hashes[*latest - 1].wrapping_add(shared);
                    } else {
                        self.hashes.push(shared);
                        self.ends.push((node, touch.node));
                        *latest = self.ends.len();
                    }
                }
            }
        }
        self.hashes.iter_mut().for_each(|hash| *hash = mix(*hash));
        true
    }
}

#[inline]
fn end_hash(ty: TypeId, port: PortId) -> u64 {
    mix(!(u64::from(ty.0) << 32 | u64::from(port.0))) | 1
}
