//! The whole of an embedding, worked out from its parent pointers only if somebody asks.

use super::block::EmbeddingId;
use super::parent::Parent;
use crate::code::{Graph, Walk};
use crate::net::TransitionId;

/// Scratch space for the embedding that is being extended.
#[derive(Default)]
pub(crate) struct Prefix {
    id: EmbeddingId,
    /// The embeddings that `nodes` and `walk` are those of.
    traced: Option<EmbeddingId>,
    walked: Option<EmbeddingId>,
    nodes: Vec<TransitionId>,
    walk: Walk,
}

impl Prefix {
    /// Must be called before the embeddings of another pattern.
    pub fn forget(&mut self) {
        self.traced = None;
        self.walked = None;
    }

    #[inline]
    pub fn set(&mut self, id: EmbeddingId) {
        self.id = id;
    }

    /// In the order of the code. In a projection, they begin with the anchor.
    #[inline]
    pub fn nodes(&mut self, pattern: &Parent) -> &[TransitionId] {
        if self.traced.replace(self.id) != Some(self.id) {
            pattern.trace(self.id, &mut self.nodes);
        }
        &self.nodes
    }

    #[inline]
    pub fn node_at(&mut self, pattern: &Parent, position: usize) -> TransitionId {
        if position + 1 == pattern.code.len()
            && let Some(last) = pattern.backwards(self.id).next()
        {
            return last;
        }
        self.nodes(pattern)[pattern.database.traced_position(position)]
    }

    #[cold]
    pub fn walk(&mut self, pattern: &Parent, graph: &Graph) -> &Walk {
        if self.walked.replace(self.id) != Some(self.id) {
            self.nodes(pattern);
            pattern.replay(graph, &self.nodes, &pattern.code, &mut self.walk);
        }
        &self.walk
    }
}
