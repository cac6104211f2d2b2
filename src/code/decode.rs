//! From a code back to a graph.

use super::anchor::Anchor;
use super::graph::{Graph, GraphBuilder, Link};
use super::unit::{Code, Unit};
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
        namer.clear();
        for unit in code.units() {
            builder.add(unit.ty, []);
            namer.push(anchor, unit, |node, link| builder.link(node, link));
        }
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
    places: u32,
}

impl PlaceNamer {
    pub fn clear(&mut self) {
        self.starts.clear();
        self.joined.clear();
        self.places = 0;
    }

    /// Takes the next unit, and shows `take` each link that it adds, with the number of its transition. An anchor is
    /// the first of those. A place gets its number, and its first link, only when a second transition joins it.
    #[inline]
    pub fn push(&mut self, anchor: Option<&Anchor>, unit: Unit<'_>, mut take: impl FnMut(usize, Link)) {
        let Self { starts, joined, places } = self;
        let (first_position, first_node) = anchor.map_or((0, 0), |anchor| (anchor.size, 1));
        let node = first_node + starts.len();
        starts.push(joined.len() as u32);
        for join in unit.joins.iter().rev() {
            let giver = join.class.position().wrapping_sub(first_position);
            let brought_in = match anchor {
                Some(anchor) if join.class.position() < first_position => Some((0, anchor.port(join.class))),
                _ => join.class.fresh_port().map(|port| (first_node + giver, port)),
            };
            let place = if let Some((node, port)) = brought_in {
                let place = PlaceId(*places);
                *places += 1;
                take(node, Link { place, port });
                place
            } else {
                let twins = (starts[giver] + join.class.local()) as usize;
                joined[twins].1 += 1;
                joined[twins + joined[twins].1 as usize - 1].0
            };
            take(node, Link { place, port: join.port });
            joined.push((place, 0));
        }
    }

    /// Takes back the last unit, which was pushed without an anchor.
    #[inline]
    pub fn pop(&mut self, unit: Unit<'_>) {
        for join in unit.joins {
            match join.class.fresh_port() {
                Some(_) => self.places -= 1,
                None => self.joined[(self.starts[join.class.position()] + join.class.local()) as usize].1 -= 1,
            }
        }
        self.starts.pop();
        self.joined.truncate(self.joined.len() - unit.joins.len());
    }
}
