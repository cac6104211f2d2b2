//! From a code back to a graph.

use super::anchor::Anchor;
use super::graph::{Graph, GraphBuilder, Link};
use super::unit::Code;
use crate::net::{PlaceId, TransitionId};

/// Scratch space for decoding.
#[derive(Default)]
pub(crate) struct Decoder {
    builder: GraphBuilder,
    namer: PlaceNamer,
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
        let Self { builder, namer } = self;
        code.units().for_each(|unit| builder.add(unit.ty, []));
        namer.for_each_link(anchor, code, |node, link| builder.link(node, link));
        builder.build()
    }
}

/// Scratch space for giving numbers to the places that a code knows only by their classes.
#[derive(Default)]
pub(super) struct PlaceNamer {
    /// For each unit, where its joins begin in `joined`.
    starts: Vec<u32>,
    /// For each join, least first: its place, and how many of its run of twins have been joined again.
    joined: Vec<(PlaceId, u32)>,
}

impl PlaceNamer {
    /// Shows `take` each link to a shared place, with the number of its transition. An anchor is the first of those.
    /// Places are numbered as they are met.
    #[inline]
    pub fn for_each_link(&mut self, anchor: Option<&Anchor>, code: &Code, mut take: impl FnMut(usize, Link)) {
        let Self { starts, joined } = self;
        starts.clear();
        joined.clear();
        let (first_position, first_node) = anchor.map_or((0, 0), |anchor| (anchor.size, 1));
        let mut places = 0;
        for (index, unit) in code.units().enumerate() {
            starts.push(joined.len() as u32);
            for join in unit.joins.iter().rev() {
                let giver = join.class.position().wrapping_sub(first_position);
                let brought_in = match anchor {
                    Some(anchor) if join.class.position() < first_position => Some((0, anchor.port(join.class))),
                    _ => join.class.fresh_port().map(|port| (first_node + giver, port)),
                };
                let place = if let Some((node, port)) = brought_in {
                    places += 1;
                    take(node, Link { place: PlaceId(places - 1), port });
                    PlaceId(places - 1)
                } else {
                    let twins = (starts[giver] + join.class.local()) as usize;
                    joined[twins].1 += 1;
                    joined[twins + joined[twins].1 as usize - 1].0
                };
                take(first_node + index, Link { place, port: join.port });
                joined.push((place, 0));
            }
        }
    }
}
