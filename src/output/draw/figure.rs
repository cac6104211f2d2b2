//! What a drawing shows: shapes with captions, and arcs from left to right.

use super::caption::Caption;
use crate::net::{ArcKind, Net};
use crate::output::reading_order::{along_the_flow, from_end_to_end, twins};

/// The most nodes and arcs that are drawn.
const MAX_PARTS: usize = 20_000;
/// From this many on, twin places are drawn as one pile.
const PILE: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum NodeShape {
    Place,
    Pile,
    Transition,
    Silent,
}

impl NodeShape {
    pub fn is_round(self) -> bool {
        matches!(self, Self::Place | Self::Pile)
    }
}

pub(super) struct DrawnNode<'a> {
    pub shape: NodeShape,
    pub label: &'a str,
    pub caption: Caption,
    /// Its position in the net, if it is a transition.
    pub transition: Option<usize>,
}

/// An arc by the sides that its ends are drawn on, whichever way it points.
pub(super) struct DrawnEdge {
    pub left: usize,
    pub right: usize,
    pub kind: ArcKind,
    pub weight: u64,
}

pub(super) struct Figure<'a> {
    /// Every edge has `left < right`.
    pub nodes: Vec<DrawnNode<'a>>,
    pub edges: Vec<DrawnEdge>,
}

impl<'a> Figure<'a> {
    /// `None` if there is too much to draw.
    pub fn of(net: &'a Net) -> Option<Self> {
        let twins = twins(net);
        let is_drawn = |place: usize| twins[place].count < PILE || twins[place].first == place;
        let mut arcs = Net {
            arcs: net.arcs.iter().copied().filter(|arc| is_drawn(arc.place.index())).collect(),
            ..Net::default()
        };
        arcs.merge_parallel_arcs();
        let first_place = net.transitions.len();
        if first_place + (0..twins.len()).filter(|&place| is_drawn(place)).count() + arcs.arcs.len() > MAX_PARTS {
            return None;
        }

        // A graph read from gSpan text has no flow to follow, and would be one tangle between two columns.
        let has_flow = net.transitions.len() < 3 || net.arcs.iter().any(|arc| arc.kind == ArcKind::Output);
        let order = if has_flow { along_the_flow(net) } else { from_end_to_end(net) };
        let mut nodes = Vec::new();
        let mut node_of = vec![0; first_place + net.places.len()];
        for index in order {
            node_of[index] = nodes.len();
            match index.checked_sub(first_place) {
                None => nodes.push(DrawnNode::transition(index, &net.transitions[index].label)),
                Some(place) if is_drawn(place) => {
                    nodes.push(DrawnNode::place(
                        &net.places[place].label,
                        net.places[place].capacity,
                        twins[place].count,
                    ));
                }
                Some(_) => {}
            }
        }
        let edges = arcs.arcs.iter().map(|arc| {
            let (one, other) = (node_of[arc.transition.index()], node_of[first_place + arc.place.index()]);
            DrawnEdge { left: one.min(other), right: one.max(other), kind: arc.kind, weight: arc.weight }
        });
        Some(Self { nodes, edges: edges.collect() })
    }
}

impl<'a> DrawnNode<'a> {
    fn transition(index: usize, label: &'a str) -> Self {
        let shape = if label.is_empty() { NodeShape::Silent } else { NodeShape::Transition };
        Self { shape, label, caption: Caption::of(label), transition: Some(index) }
    }

    fn place(label: &'a str, capacity: Option<u64>, twins: usize) -> Self {
        let mut caption = Caption::of(label);
        caption.lines.extend(capacity.map(|capacity| format!("max {capacity}")));
        if twins < PILE {
            return Self { shape: NodeShape::Place, label, caption, transition: None };
        }
        caption.lines.push(format!("× {twins}"));
        Self { shape: NodeShape::Pile, label, caption, transition: None }
    }
}
