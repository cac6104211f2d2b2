//! Net graphs and their minimal DFS codes in the paper's notation.
//!
//! The engine's codes add a whole transition at a time and never name an edge. These are the
//! paper's own: one unit an edge, ordered by taggings.
//!
//! The text has each node's tagging, and then the units. This is the paper's first example:
//!
//! ```text
//! 0 v1(-c1,-c2,-c9,+c3,+c4,+c5,+c6)
//! 1 v2(-c8,-c9,+c6,+c10,+c11,+c12)
//! 2 v3(-c6,-c7,+c8,+c9,+c10)
//! (0, 1, v1(-c1,-c2,-c9,+c3,+c4,+c5,+c6), ((-,c9,-),(+,c6,+)), v2(-c8,-c9,+c6,+c10,+c11,+c12))
//! (1, 2, v2(-c8,-c9,+c6,+c10,+c11,+c12), ((-,c8,+),(-,c9,+),(+,c6,-),(+,c10,+)), v3(-c6,-c7,+c8,+c9,+c10))
//! (2, 0, v3(-c6,-c7,+c8,+c9,+c10), ((-,c6,+),(+,c9,-)), v1(-c1,-c2,-c9,+c3,+c4,+c5,+c6))
//! ```
//!
//! A unit is (i, j, front node, edge, rear node). An edge has a triple (sign at the front, place, sign at the rear)
//! for each pair of arcs at a shared place.
//!
//! | notation | meaning |
//! |---|---|
//! | `-` `+` `--` `!` `?` | input, output, inhibitor, reset and read arc, in sorting order |
//! | `-2*p`, and `(-2,p,+)` in an edge | weight 2 |
//! | `p/4` | capacity 4 |
//! | `p#1`, `p#2`, `#1` | two places labelled `p`, and one without a label |
//! | `"a (b)"` | a label that could be taken for notation, as a JSON string |
//!
//! The code starts at the least node. Backward edges come first, the earliest target first; forward edges leave the
//! deepest node, the least edge first. Numbers in labels compare as numbers. Isomorphic nets print the same lines,
//! unless a last line says that the search reached its bound. The paper's second example leaves out the edges e4–e5
//! and e3–e4, so its code differs from ours.

mod budget;
mod graph;
mod search;
mod symmetry;
mod tagging;
mod text;
mod traversal;

use std::fmt::Write;

use smallvec::SmallVec;

use crate::net::Net;
use crate::paper::tagged::Taggings;
use budget::TieBudget;
use graph::NetGraphPart;
use text::TaggingText;

/// Appends a line for each node's tagging, then one for each unit of the minimal DFS code.
///
/// The parts of a disconnected net follow one another, least code first. `quoted` writes a label.
pub(crate) fn write_net(net: &Net, quoted: fn(&str) -> String, out: &mut String) {
    let taggings = Taggings::of(net);
    let mut budget = TieBudget::default();
    let parts = NetGraphPart::parts(net, &taggings);
    let mut traversals: Vec<_> = parts.iter().map(|part| search::least_traversal(part, &mut budget)).collect();
    traversals.sort();
    let order: Vec<_> = traversals.iter().flat_map(|traversal| traversal.transitions.iter().copied()).collect();
    let mut positions = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &transition)| positions[transition] = position);

    let notation = TaggingText::new(net, &taggings, &positions, quoted);
    let nodes: Vec<_> = order.iter().map(|&transition| notation.node(transition)).collect();
    for (position, node) in nodes.iter().enumerate() {
        _ = writeln!(out, "{position} {node}");
    }
    let mut earlier = Vec::new();
    for (position, &transition) in order.iter().enumerate() {
        earlier.clear();
        taggings.edges(transition, |neighbour, tagging| {
            if positions[neighbour] < position {
                earlier.push((positions[neighbour], SmallVec::<[_; 2]>::from_slice(tagging)));
            }
        });
        earlier.sort_unstable_by_key(|&(neighbour, _)| neighbour);
        // In a depth-first order, a node's parent is its latest earlier neighbour.
        let forward = earlier.last().map(|(parent, tagging)| (*parent, position, tagging));
        let backward = earlier.iter().rev().skip(1).rev().map(|(rear, tagging)| (position, *rear, tagging));
        for (front, rear, tagging) in forward.into_iter().chain(backward) {
            out.extend(["(", itoa::Buffer::new().format(front), ", ", itoa::Buffer::new().format(rear), ", "]);
            out.extend([&nodes[front], ", "]);
            notation.write_edge(tagging, rear == position, out);
            out.extend([", ", &nodes[rear], ")\n"]);
        }
    }
    let unjoined = notation.places_without_arcs();
    if !unjoined.is_empty() {
        _ = writeln!(out, "places without arcs: {unjoined}");
    }
    if budget.cut_ties() {
        out.push_str("too many ties to follow: this is a DFS code of the net, but perhaps not the minimal one\n");
    }
}
