//! Where a subgraph lies in the graphs.

use super::code::Step;

/// A row of [`Embeddings`], and the vertex that a step leads to from there.
pub(super) type Extension = (usize, u32);

/// One row an embedding, by rising graph: the graph, then the image of each vertex of the code.
pub(in crate::baseline) struct Embeddings {
    vertices: usize,
    rows: Vec<u32>,
}

impl Embeddings {
    pub(super) fn new(vertices: usize) -> Self {
        Self { vertices, rows: Vec::new() }
    }

    pub(super) fn push(&mut self, graph: usize, vertices: &[u32]) {
        self.rows.push(graph as u32);
        self.rows.extend_from_slice(vertices);
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.rows.chunks_exact(self.vertices + 1).map(|row| (row[0] as usize, &row[1..]))
    }

    /// The number of graphs that `rows` lie in.
    pub(super) fn support(&self, rows: &[Extension]) -> u64 {
        rows.chunk_by(|a, b| self.row(a.0)[0] == self.row(b.0)[0]).count() as u64
    }

    /// The embeddings of the code that is longer by `step`.
    pub(super) fn extended(&self, step: Step, extensions: &[Extension]) -> Self {
        let is_forward = matches!(step, Step::Forward { .. });
        let vertices = self.vertices + usize::from(is_forward);
        let mut rows = Vec::with_capacity(extensions.len() * (vertices + 1));
        for &(row, vertex) in extensions {
            rows.extend_from_slice(self.row(row));
            rows.extend(is_forward.then_some(vertex));
        }
        Self { vertices, rows }
    }

    fn row(&self, row: usize) -> &[u32] {
        &self.rows[row * (self.vertices + 1)..][..self.vertices + 1]
    }
}
