//! Going through the extensions of one segment, and loading what they need while earlier ones are worked on.
//!
//! An extension leads to an embedding, that to a graph's address, that to an entry of its table, and that to contacts.
//! Each is asked for a few extensions before it is read, so that the processor waits for none.
//! All of those indices are the engine's own, and checking them would cost a tenth of growth.

use crate::code::SwapSet;
use crate::database::{Database, GraphId};
use crate::growth::embedding::block::{Candidate, Embedding, EmbeddingBlock, EmbeddingId, Extension, Masks};
use crate::growth::embedding::parent::{Child, Segment};
use crate::net::TransitionId;
use crate::util::prefetch::prefetch_item;

/// The extensions between two steps of the chain.
const STRIDE: usize = 5;
/// More graphs or embeddings than this do not stay in the processor's cache.
const CACHED_GRAPHS: usize = 1 << 10;
const CACHED_EMBEDDINGS: usize = 1 << 12;

/// An embedding of the parent, and the transition that is added to it.
#[derive(Clone, Copy)]
pub(super) struct Addition<'a> {
    pub prefix: EmbeddingId,
    pub masks: Masks,
    pub swaps: SwapSet,
    pub inherited: &'a [Candidate],
    pub added: TransitionId,
}

/// `SEEDS` says whether the parent [has seeds](crate::growth::embedding::parent::Parent::has_seeds).
pub(super) struct Cursor<'a, const SEEDS: bool> {
    database: &'a Database,
    pub block: &'a EmbeddingBlock,
    block_number: u32,
    embeddings: &'a [Embedding],
    candidates: &'a [Candidate],
    /// Those that are still to come.
    extensions: &'a [Extension],
    looks_ahead: bool,
}

impl<'a, const SEEDS: bool> Cursor<'a, SEEDS> {
    #[inline(always)]
    pub fn new(child: &'a Child, segment: Segment) -> Self {
        assert_eq!(child.parent.has_seeds(), SEEDS);
        let database = child.database();
        let (block, extensions) = child.parent.extensions(segment);
        let embeddings = block.embeddings.as_slice();
        let looks_ahead = database.members.len() > CACHED_GRAPHS || embeddings.len() > CACHED_EMBEDDINGS;
        let candidates = block.candidates();
        let cursor =
            Self { database, block, block_number: segment.block, embeddings, candidates, extensions, looks_ahead };
        if looks_ahead {
            extensions.iter().take(4 * STRIDE).for_each(|&one| cursor.fetch_embedding(one));
            extensions.iter().take(3 * STRIDE).for_each(|&one| cursor.fetch_address(one));
            extensions.iter().take(2 * STRIDE).for_each(|&one| cursor.fetch_entry(one));
            extensions.iter().take(STRIDE).for_each(|&one| cursor.fetch_contacts(one));
        }
        cursor
    }

    /// That of the next extension.
    #[inline(always)]
    pub fn graph(&self) -> Option<GraphId> {
        self.extensions.first().map(|&extension| self.embedding(extension).graph)
    }

    /// None if the next extension lies in another graph.
    #[inline(always)]
    pub fn next_in(&mut self, graph: GraphId) -> Option<Addition<'a>> {
        let (&extension, rest) = self.extensions.split_first()?;
        let Embedding { masks, swaps, graph: own_graph, candidates: (start, end) } = self.embedding(extension);
        if own_graph != graph {
            return None;
        }
        if self.looks_ahead {
            self.look_ahead(graph);
        }
        self.extensions = rest;
        // SAFETY: a block's embeddings have ranges of its candidates, and that of a seed is empty.
        let inherited = unsafe { self.candidates.get_unchecked(start as usize..end as usize) };
        let prefix = EmbeddingId { block: self.block_number, index: extension.embedding };
        Some(Addition { prefix, masks, swaps, inherited, added: extension.node() })
    }

    /// `extension` is one of the block's.
    #[inline(always)]
    fn embedding(&self, extension: Extension) -> Embedding {
        if SEEDS {
            return Embedding::seed(GraphId(extension.embedding));
        }
        // SAFETY: the extensions of a block that has no seeds name its embeddings.
        unsafe { *self.embeddings.get_unchecked(extension.embedding as usize) }
    }

    #[inline(always)]
    fn look_ahead(&self, graph: GraphId) {
        match self.extensions.first_chunk::<{ 4 * STRIDE + 1 }>() {
            Some(ahead) => {
                self.fetch_embedding(ahead[4 * STRIDE]);
                self.fetch_address(ahead[3 * STRIDE]);
                // The graph in hand is mostly in the cache by now.
                if self.embedding(ahead[2 * STRIDE]).graph != graph {
                    self.fetch_entry(ahead[2 * STRIDE]);
                    self.fetch_contacts(ahead[STRIDE]);
                }
            }
            None => {
                self.extensions.get(3 * STRIDE).inspect(|&&one| self.fetch_address(one));
                self.extensions.get(2 * STRIDE).inspect(|&&one| self.fetch_entry(one));
                self.extensions.get(STRIDE).inspect(|&&one| self.fetch_contacts(one));
            }
        }
    }

    #[inline(always)]
    fn fetch_embedding(&self, extension: Extension) {
        if !SEEDS {
            prefetch_item(self.embeddings, extension.embedding as usize);
        }
    }

    #[inline(always)]
    fn fetch_address(&self, extension: Extension) {
        let Embedding { graph, candidates: (start, end), .. } = self.embedding(extension);
        prefetch_item(&self.database.members, graph.0 as usize);
        if !SEEDS {
            prefetch_item(self.candidates, start as usize);
            prefetch_item(self.candidates, end as usize);
        }
    }

    #[inline(always)]
    fn fetch_entry(&self, extension: Extension) {
        let graph = self.embedding(extension).graph;
        // SAFETY: a pattern's embeddings lie in the graphs of its database.
        match unsafe { self.database.contact_table(graph) } {
            Some(table) => table.prefetch_entry(extension.node()),
            None => self.database.prefetch_graph(graph),
        }
    }

    #[inline(always)]
    fn fetch_contacts(&self, extension: Extension) {
        let graph = self.embedding(extension).graph;
        // SAFETY: as above, and an extension adds a transition of its graph.
        unsafe {
            if let Some(table) = self.database.contact_table(graph) {
                table.prefetch_contacts(extension.node());
            }
        }
    }
}
