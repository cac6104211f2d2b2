//! Net graphs and their minimal DFS codes in the paper's notation.
//!
//! The engine's codes add a whole transition at a time and never name an edge. These are the
//! paper's own: one unit an edge, ordered by taggings.

mod budget;
mod graph;
mod search;
mod symmetry;
mod tagging;
mod text;
mod traversal;

use std::fmt::Write;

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
    for (position, &transition) in order.iter().enumerate() {
        let mut earlier = Vec::new();
        taggings.edges(transition, |neighbour, tagging| {
            if positions[neighbour] < position {
                earlier.push((positions[neighbour], tagging.to_vec()));
            }
        });
        earlier.sort_unstable_by_key(|&(neighbour, _)| neighbour);
        // In a depth-first order, a node's parent is its latest earlier neighbour.
        let forward = earlier.pop().map(|(parent, tagging)| (parent, position, notation.edge(&tagging, true)));
        let backward = earlier.iter().map(|(rear, tagging)| (position, *rear, notation.edge(tagging, false)));
        for (front, rear, edge) in forward.into_iter().chain(backward) {
            _ = writeln!(out, "({front}, {rear}, {}, {edge}, {})", nodes[front], nodes[rear]);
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
