//! Where a subgraph lies in the graphs.

/// A row of [`SubgraphEmbeddings`], and the vertex that a step leads to from there.
pub(super) type RowExtension = (usize, u32);

/// One row an embedding, by rising graph: the graph, then the image of each vertex of the code.
pub(in crate::paper::baseline) struct SubgraphEmbeddings {
    vertices: usize,
    rows: Vec<u32>,
}

impl SubgraphEmbeddings {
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
    pub(super) fn support(&self, rows: &[RowExtension]) -> u64 {
        rows.chunk_by(|a, b| self.row(a.0)[0] == self.row(b.0)[0]).count() as u64
    }

    /// The embeddings of the code that is longer by one edge. A forward edge adds a vertex.
    pub(super) fn extended(&self, is_forward: bool, extensions: &[RowExtension]) -> Self {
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
