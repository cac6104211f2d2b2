//! The transitions of a pattern's embeddings, and of those that they point to.
//!
//! It is all that a descendant needs of its ancestors, and a seventh of their memory. The rest of each is freed as soon
//! as its last child is extended.

use std::sync::Arc;

use smallvec::SmallVec;

use super::block::{EmbeddingId, Origin};
use crate::net::TransitionId;

pub(crate) struct Lineage {
    /// For each block.
    pub origins: SmallVec<[Vec<Origin>; 1]>,
    /// That of the pattern's prefix. None if that is seeds.
    pub before: Option<Arc<Lineage>>,
}

/// The transitions of an embedding, last first. In a projection, they end with the anchor.
#[inline]
pub(super) fn backwards(mut lineage: Option<&Lineage>, mut id: EmbeddingId) -> impl Iterator<Item = TransitionId> {
    std::iter::from_fn(move || {
        let Lineage { origins, before } = lineage?;
        let Origin { prefix, last } = origins[id.block as usize][id.index as usize];
        lineage = before.as_deref();
        id = prefix;
        Some(last)
    })
}
