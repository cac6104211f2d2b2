//! Loading what extensions need of their graphs, while earlier ones are worked on.
//!
//! An extension leads to an embedding, that to a graph's address, that to an entry of its table, and that to contacts.
//! Each is asked for a few extensions before it is read, so that the processor waits for none.

use crate::database::Database;
use crate::growth::embedding::block::{EmbeddingBlock, Extension};
use crate::util::prefetch::prefetch_item;

/// The extensions between two steps of the chain.
const STRIDE: usize = 5;
/// The extensions between the first step and the work itself.
pub(super) const DISTANCE: usize = 4 * STRIDE;
/// More graphs or embeddings than this do not stay in the processor's cache.
const CACHED_GRAPHS: usize = 1 << 10;
const CACHED_EMBEDDINGS: usize = 1 << 12;

pub(super) fn pays(database: &Database, block: &EmbeddingBlock) -> bool {
    database.members.len() > CACHED_GRAPHS || block.embeddings.len() > CACHED_EMBEDDINGS
}

/// Takes the first step for the extension at `front`, and a further one for three before it.
#[inline(always)]
pub(super) fn advance(database: &Database, block: &EmbeddingBlock, extensions: &[Extension], front: usize) {
    let behind = |steps: usize| extensions.get(front.wrapping_sub(steps * STRIDE));
    if let Some(extension) = behind(0) {
        prefetch_item(&block.embeddings, extension.embedding as usize);
    }
    if let Some(extension) = behind(1) {
        prefetch_item(&database.members, block.graph(extension.embedding).0 as usize);
        block.prefetch_candidates(extension.embedding);
    }
    if let Some(extension) = behind(2) {
        let graph = block.graph(extension.embedding);
        match database.contact_table(graph) {
            Some(table) => table.prefetch_entry(extension.node()),
            None => database.prefetch_graph(graph),
        }
    }
    if let Some(extension) = behind(3)
        && let Some(table) = database.contact_table(block.graph(extension.embedding))
    {
        table.prefetch_contacts(extension.node());
    }
}
