//! Loading what some extensions need of their graphs, before they are worked on.
//!
//! An extension leads to an embedding, that to a graph, and that to a record. The loops here are short, so
//! that the processor waits for many cache lines at once.

use crate::code::ContactTable;
use crate::database::support::Group;
use crate::database::{Database, GraphId};
use crate::growth::embedding::block::{EmbeddingBlock, Extension};
use crate::util::prefetch::prefetch_item;

/// So many extensions are fetched together, and lie between two looks at the limits.
pub(super) const BATCH: usize = 32;
/// More graphs than this do not stay in the processor's cache.
const CACHED_GRAPHS: usize = 1 << 12;

/// What one extension needs of its graph.
#[derive(Clone, Copy, Default)]
pub(super) struct Fetched<'a> {
    /// That of the added transition in the [`ContactTable`], if it is to be used.
    pub record: Option<&'a [u32]>,
    pub has_symmetry: bool,
    pub group: Group,
}

/// Fills `batch` with one entry for each extension.
#[inline(never)]
pub(super) fn fetch<'a>(
    database: &'a Database,
    block: &EmbeddingBlock,
    extensions: &[Extension],
    can_use_contacts: bool,
    batch: &mut Vec<Fetched<'a>>,
) {
    let is_cached = database.members.len() <= CACHED_GRAPHS;
    if !is_cached {
        for extension in extensions {
            database.contact_table(block.graph(extension.embedding)).prefetch(extension.node());
            block.prefetch_candidates(extension.embedding);
        }
    }
    batch.clear();
    let mut last_id = GraphId(u32::MAX);
    let mut table = ContactTable::NONE;
    let mut fetched = Fetched::default();
    for extension in extensions {
        let id = block.graph(extension.embedding);
        if std::mem::replace(&mut last_id, id) != id {
            table = if can_use_contacts { database.contact_table(id) } else { ContactTable::NONE };
            fetched.has_symmetry = database.has_symmetry(id);
            fetched.group = database.group(id);
        }
        fetched.record = table.record(extension.node());
        match fetched.record {
            Some(record) => [0, record.len()].into_iter().for_each(|at| prefetch_item(record, at)),
            None if is_cached => {}
            None => database.prefetch_graph(id),
        }
        batch.push(fetched);
    }
}
