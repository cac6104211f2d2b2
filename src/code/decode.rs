//! From a code back to a graph.

use super::anchor::Anchor;
use super::graph::{Graph, GraphBuilder, Link};
use super::unit::Code;
use crate::net::{PlaceId, TransitionId};

/// Scratch space for decoding.
#[derive(Default)]
pub(crate) struct Decoder {
    builder: GraphBuilder,
    /// For each unit, where its joins begin in `joined`.
    starts: Vec<u32>,
    /// For each join, least first: its place, and how many of its run of twins have been joined again.
    joined: Vec<(PlaceId, u32)>,
}

impl Decoder {
    /// The graph of a code, with its transitions in the code's order.
    pub fn graph(&mut self, code: &Code) -> &Graph {
        self.decode(None, code)
    }

    /// The same, with those transitions in `nodes`.
    pub fn embedding(&mut self, code: &Code, nodes: &mut Vec<TransitionId>) -> &Graph {
        let graph = self.graph(code);
        nodes.clear();
        nodes.extend(graph.nodes());
        graph
    }

    /// The residual whose transitions, after the anchor, are the units of `continuation`.
    pub fn residual(&mut self, anchor: &Anchor, continuation: &Code) -> &Graph {
        self.builder.add(Anchor::TYPE, []);
        self.decode(Some(anchor), continuation)
    }

    #[inline]
    fn decode(&mut self, anchor: Option<&Anchor>, code: &Code) -> &Graph {
        let Self { builder, starts, joined } = self;
        starts.clear();
        joined.clear();
        let (first_position, first_node) = anchor.map_or((0, 0), |anchor| (anchor.size, 1));
        let mut places = 0;
        for (index, unit) in code.units().enumerate() {
            builder.add(unit.ty, []);
            starts.push(joined.len() as u32);
            for join in unit.joins.iter().rev() {
                let giver = join.class.position().wrapping_sub(first_position);
                let brought_in = match anchor {
                    Some(anchor) if join.class.position() < first_position => Some((0, anchor.port(join.class))),
                    _ => join.class.fresh_port().map(|port| (first_node + giver, port)),
                };
                let place = if let Some((node, port)) = brought_in {
                    places += 1;
                    builder.link(node, Link { place: PlaceId(places - 1), port });
                    PlaceId(places - 1)
                } else {
                    let twins = (starts[giver] + join.class.local()) as usize;
                    joined[twins].1 += 1;
                    joined[twins + joined[twins].1 as usize - 1].0
                };
                builder.link(first_node + index, Link { place, port: join.port });
                joined.push((place, 0));
            }
        }
        builder.build()
    }
}
