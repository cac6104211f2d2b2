//! Nets that stand for graphs: a vertex is a place, and an edge is a transition with one arc for each of its ends.

use super::{ArcKind, Net, PlaceId};

/// Whether the edges of some graphs may have directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GraphKind {
    /// Each edge has an arc from both of its ends.
    Undirected,
    /// An edge may have an arc from one end and an arc to the other.
    Directed,
}

/// An undirected edge has its lower end first.
#[derive(Clone, Copy)]
pub(crate) struct GraphEdge {
    pub ends: [PlaceId; 2],
    pub kind: GraphKind,
}

impl Net {
    /// The edge that each transition stands for, if the net is a graph. An undirected loop is one arc of weight 2.
    pub(crate) fn edges(&self) -> Option<Vec<GraphEdge>> {
        if self.places.iter().any(|place| place.capacity.is_some()) {
            return None;
        }
        let mut ends = vec![[None; 2]; self.transitions.len()];
        for arc in &self.arcs {
            for _ in 0..arc.weight {
                let free = ends[arc.transition.index()].iter_mut().find(|end| end.is_none())?;
                *free = Some((arc.kind, arc.place));
            }
        }
        let edge = |[first, second]: [Option<(ArcKind, PlaceId)>; 2]| match (first?, second?) {
            ((ArcKind::Input, one), (ArcKind::Input, other)) => {
                Some(GraphEdge { ends: [one.min(other), one.max(other)], kind: GraphKind::Undirected })
            }
            ((ArcKind::Input, from), (ArcKind::Output, to)) | ((ArcKind::Output, to), (ArcKind::Input, from)) => {
                Some(GraphEdge { ends: [from, to], kind: GraphKind::Directed })
            }
            _ => None,
        };
        ends.into_iter().map(edge).collect()
    }
}
