//! DFS codes, their rightmost extensions, and the test for minimality.

use std::cmp::Reverse;

use super::embeddings::SubgraphEmbeddings;
use super::graph::{EdgeKind, EdgeKindInfo, RankedGraph};
use crate::{Control, Result};

/// One edge of a code. The extensions of a code sort as these do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum DfsEdge {
    /// From the newest vertex to an older one.
    Backward { to: usize, kind: EdgeKind },
    /// To a new vertex. The deeper its parent, the earlier it sorts.
    Forward { from: Reverse<usize>, kind: EdgeKind },
}

impl DfsEdge {
    pub fn is_forward(self) -> bool {
        matches!(self, Self::Forward { .. })
    }
}

#[derive(Clone)]
pub(super) struct DfsCode {
    /// The labels of the vertices, in order of discovery.
    pub labels: Vec<u32>,
    pub steps: Vec<DfsEdge>,
    /// The rightmost path from the root, each vertex with the kind of the edge that goes on from it.
    /// The newest vertex has 0, which no kind is less than.
    path: Vec<(usize, EdgeKind)>,
}

impl DfsCode {
    pub fn new(label: u32) -> Self {
        Self { labels: vec![label], steps: Vec::new(), path: vec![(0, 0)] }
    }

    pub fn push(&mut self, step: DfsEdge, kinds: &[EdgeKindInfo]) {
        self.steps.push(step);
        if let DfsEdge::Forward { from: Reverse(from), kind } = step {
            self.path.retain(|&(vertex, _)| vertex < from);
            self.path.extend([(from, kind), (self.labels.len(), 0)]);
            self.labels.push(kinds[kind as usize].to_label);
        }
    }

    /// Visits the rightmost extensions of one embedding, each with the vertex that it leads to.
    ///
    /// Left out are those that plainly give no minimal code: an edge less than the code's first, or one
    /// that a vertex of the path should have taken before the edge that it did take.
    pub fn extensions(
        &self,
        graph: &RankedGraph,
        vertices: &[u32],
        kinds: &[EdgeKindInfo],
        mut visit: impl FnMut(DfsEdge, u32),
    ) {
        let reverse = |kind: EdgeKind| kinds[kind as usize].reverse;
        let first = self.first_kind();
        let (newest, ancestors) = (self.labels.len() - 1, &self.path[..self.path.len().saturating_sub(2)]);
        let least_target = match self.steps.last() {
            Some(&DfsEdge::Backward { to, .. }) => to + 1,
            _ => 0,
        };
        for &(from, taken) in &self.path {
            for &(neighbour, kind) in &graph.edges[vertices[from] as usize] {
                if kind < taken || kind.min(reverse(kind)) < first.unwrap_or(kind) {
                    continue;
                }
                if !vertices.contains(&neighbour) {
                    if graph.earlier_twin[neighbour as usize].is_none_or(|twin| vertices.contains(&twin)) {
                        visit(DfsEdge::Forward { from: Reverse(from), kind }, neighbour);
                    }
                } else if from == newest
                    && let Some(&(to, taken)) = ancestors.iter().find(|&&(to, _)| vertices[to] == neighbour)
                    && to >= least_target
                    && reverse(kind) >= taken
                {
                    visit(DfsEdge::Backward { to, kind }, neighbour);
                }
            }
        }
    }

    /// Whether no other traversal of the code's graph gives a lesser code.
    pub fn is_minimal(&self, kinds: &[EdgeKindInfo], control: &Control) -> Result<bool> {
        // No edge is less than the first, since `extensions` offers none. So the root's label is right.
        let graph = self.graph(kinds);
        let mut prefix = Self::new(self.labels[0]);
        let mut embeddings = SubgraphEmbeddings::new(1);
        for (vertex, &label) in self.labels.iter().enumerate() {
            if label == self.labels[0] && graph.earlier_twin[vertex].is_none() {
                embeddings.push(0, &[vertex as u32]);
            }
        }
        let mut equal = Vec::new();
        for &step in &self.steps {
            equal.clear();
            for (row, (_, vertices)) in embeddings.iter().enumerate() {
                control.check()?;
                let mut lesser = false;
                prefix.extensions(&graph, vertices, kinds, |other, vertex| {
                    lesser |= other < step;
                    equal.extend((other == step).then_some((row, vertex)));
                });
                if lesser {
                    return Ok(false);
                }
            }
            embeddings = embeddings.extended(step.is_forward(), &equal);
            prefix.push(step, kinds);
        }
        Ok(true)
    }

    fn first_kind(&self) -> Option<EdgeKind> {
        self.steps.first().map(|&(DfsEdge::Backward { kind, .. } | DfsEdge::Forward { kind, .. })| kind)
    }

    fn graph(&self, kinds: &[EdgeKindInfo]) -> RankedGraph {
        let mut edges = vec![Vec::new(); self.labels.len()];
        let mut newest = 0;
        for &step in &self.steps {
            let (from, to, kind) = match step {
                DfsEdge::Backward { to, kind } => (newest, to, kind),
                DfsEdge::Forward { from: Reverse(from), kind } => {
                    newest += 1;
                    (from, newest, kind)
                }
            };
            edges[from].push((to as u32, kind));
            edges[to].push((from as u32, kinds[kind as usize].reverse));
        }
        edges.iter_mut().for_each(|edges| edges.sort_unstable());
        RankedGraph::new(self.labels.clone(), edges)
    }
}
