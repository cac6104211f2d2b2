//! Embeddings of one pattern, in flat arrays sorted by graph.

use bytemuck::{Pod, Zeroable};

use crate::code::{Graph, SmallGraph, SwapSet};
use crate::database::{Database, GraphId, Words};
use crate::net::{PlaceId, TransitionId};
use crate::{Control, Result};

/// The rank of a state that is no frequent leg.
pub(crate) const INFREQUENT: u32 = u32::MAX;

/// A transition that could extend an embedding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub node: TransitionId,
    /// The position of its leg among the pattern's. In a [`RawBlock`], which has no legs yet, its state.
    pub leg: u32,
}

/// An embedding of a leg: one of the parent's, and the transition added to it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Extension {
    /// Its position in its block. In a block of seeds, the graph.
    pub embedding: u32,
    pub node: u32,
}

impl Extension {
    #[inline]
    pub fn node(self) -> TransitionId {
        TransitionId(self.node)
    }
}

/// Names an embedding of a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct EmbeddingId {
    pub block: u32,
    pub index: u32,
}

/// An embedding's places, each as one bit. In a larger graph, several share a bit.
/// In a [small](Graph::small) one, the upper half has the transitions that touch them, but for types left behind.
#[derive(Clone, Copy, Default)]
pub(crate) struct Masks([u64; 2]);

impl Masks {
    #[inline]
    pub fn small(places: u64, touching: u64) -> Self {
        Self([places, touching])
    }

    #[inline]
    pub fn of_small(self) -> (u64, u64) {
        (self.0[0], self.0[1])
    }

    #[inline]
    pub fn is_exact_in(graph: &Graph) -> bool {
        graph.place_count() <= u128::BITS as usize
    }

    #[inline]
    pub fn may_have(self, place: PlaceId) -> bool {
        self.bits().wrapping_shr(place.0) & 1 == 1
    }

    #[inline]
    pub fn with(self, place: PlaceId) -> Self {
        let bits = self.bits() | 1u128.wrapping_shl(place.0);
        Self([bits as u64, (bits >> u64::BITS) as u64])
    }

    #[inline]
    fn bits(self) -> u128 {
        u128::from(self.0[1]) << u64::BITS | u128::from(self.0[0])
    }

    /// In a small graph: with the transitions at the places of `node`.
    pub fn with_neighbours(self, graph: SmallGraph<'_>, node: TransitionId) -> Self {
        let (places, touching) = self.of_small();
        let neighbours = graph.links(node).flat_map(|(place, _)| graph.touches(place));
        Self::small(places, neighbours.fold(touching, |bits, (node, _)| bits | 1 << node))
    }
}

/// One way in which a pattern lies in a graph, as far as extending it needs to know. It fills half a cache line.
#[derive(Clone, Copy)]
pub(crate) struct Embedding {
    pub masks: Masks,
    /// The graph's swaps that move it.
    pub swaps: SwapSet,
    pub graph: GraphId,
    /// The range of its candidates.
    pub candidates: (u32, u32),
}

impl Embedding {
    /// The embedding of nothing.
    #[inline]
    pub fn seed(graph: GraphId) -> Self {
        Self { masks: Masks::default(), swaps: SwapSet::default(), graph, candidates: (0, 0) }
    }
}

/// The transitions of an embedding: it names the last alone, and points to the rest.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub prefix: EmbeddingId,
    pub last: TransitionId,
}

/// All that is known of a new embedding.
#[derive(Clone, Copy)]
pub(crate) struct RawEmbedding {
    pub embedding: Embedding,
    pub origin: Origin,
    /// See [`exceptions`](crate::growth::exceptions).
    pub exceptions: u32,
}

/// The embeddings that one task has found, before it is known which legs are frequent.
#[derive(Clone, Default)]
pub(crate) struct RawBlock {
    pub embeddings: Vec<RawEmbedding>,
    /// May go on past the last embedding's.
    pub candidates: Vec<Candidate>,
}

impl RawBlock {
    pub fn candidate_count(&self) -> usize {
        self.embeddings.last().map_or(0, |last| last.embedding.candidates.1 as usize)
    }

    /// Fails unless a copy, or the block that it becomes, fits under the memory limit.
    pub fn check_room_for_copy(&self, control: &Control) -> Result<()> {
        // Candidates are stored by embedding and by leg.
        let bytes = size_of_val(self.embeddings.as_slice()) + 2 * self.candidate_count() * size_of::<Candidate>();
        control.check_if_large(bytes)
    }

    pub fn trimmed(&self) -> Self {
        Self { embeddings: self.embeddings.clone(), candidates: self.candidates[..self.candidate_count()].to_vec() }
    }

    /// Keeps the `total` candidates whose state has a rank, and the embeddings that have any.
    ///
    /// # Safety
    /// `slots` must have, for each state, its rank and where its extensions begin, with room for all of them in `total`.
    pub unsafe fn compact(&self, slots: &mut [(u32, u32)], total: usize) -> EmbeddingBlock {
        // The one spare element of each takes what is dropped, so that the loops need no branch.
        let most = self.embeddings.len().min(total) + 1;
        let mut embeddings = Vec::with_capacity(most);
        let mut origins = Vec::with_capacity(most);
        let mut candidates = Vec::with_capacity(total + 1);
        let mut words = vec![0; 2 * (total + 1)].into_boxed_slice();
        let mut exceptions = Vec::new();
        let extensions: &mut [Extension] = bytemuck::cast_slice_mut(&mut words);
        slots.iter_mut().filter(|slot| slot.0 == INFREQUENT).for_each(|slot| slot.1 = total as u32);
        let embedding_room = embeddings.spare_capacity_mut();
        let origin_room = origins.spare_capacity_mut();
        let candidate_room = candidates.spare_capacity_mut();
        let mut kept = 0;
        let mut count = 0;
        for raw in &self.embeddings {
            let before = kept;
            let (start, end) = raw.embedding.candidates;
            // SAFETY: the caller vouches for the slots, and each embedding that is kept has a candidate that is.
            unsafe {
                for &Candidate { node, leg: state } in self.candidates.get_unchecked(start as usize..end as usize) {
                    let slot = slots.get_unchecked_mut(state as usize);
                    let (leg, next) = *slot;
                    slot.1 = next + u32::from(leg < INFREQUENT);
                    candidate_room.get_unchecked_mut(kept).write(Candidate { node, leg });
                    *extensions.get_unchecked_mut(next as usize) = Extension { embedding: count as u32, node: node.0 };
                    kept += usize::from(leg < INFREQUENT);
                }
                let embedding = embedding_room.get_unchecked_mut(count).write(raw.embedding);
                embedding.candidates = (before as u32, kept as u32);
                origin_room.get_unchecked_mut(count).write(raw.origin);
            }
            if raw.exceptions != 0 && kept > before {
                add_exceptions(&mut exceptions, count, raw.exceptions);
            }
            count += usize::from(kept > before);
        }
        // SAFETY: so many have been written.
        unsafe {
            embeddings.set_len(count);
            origins.set_len(count);
            candidates.set_len(kept);
        }
        debug_assert_eq!(kept, total);
        EmbeddingBlock { embeddings, origins, exceptions, candidates, extensions: Words::Heap(words) }
    }
}

/// The embeddings of a pattern in some groups. Those without a candidate have no future, and are left out.
///
/// A block of *seeds* has extensions alone: they start from nothing.
#[derive(Default)]
pub(crate) struct EmbeddingBlock {
    pub embeddings: Vec<Embedding>,
    /// For each embedding, until the pattern's [`Lineage`](super::lineage::Lineage) takes them.
    pub origins: Vec<Origin>,
    /// For each embedding up to the last that is an exception to anything.
    exceptions: Vec<u32>,
    candidates: Vec<Candidate>,
    /// The candidates once more, grouped by leg.
    extensions: Words,
}

impl EmbeddingBlock {
    pub fn of_seeds(extensions: Words) -> Self {
        Self { extensions, ..Self::default() }
    }

    #[inline]
    pub fn extensions(&self) -> &[Extension] {
        bytemuck::cast_slice(&self.extensions)
    }

    #[inline]
    pub fn graph(&self, embedding: u32) -> GraphId {
        self.embeddings.get(embedding as usize).map_or(GraphId(embedding), |embedding| embedding.graph)
    }

    /// An embedding with its candidates.
    #[inline]
    pub fn get(&self, index: u32) -> Option<(&Embedding, &[Candidate])> {
        let embedding = self.embeddings.get(index as usize)?;
        Some((embedding, &self.candidates[embedding.candidates.0 as usize..embedding.candidates.1 as usize]))
    }

    /// The [`exceptions`](crate::growth::exceptions) of an embedding, whose graphs are those of `database`.
    #[inline]
    pub fn exceptions(&self, index: u32, database: &Database) -> u32 {
        let all = if self.embeddings.is_empty() { &database.exceptions } else { &self.exceptions };
        all.get(index as usize).copied().unwrap_or(0)
    }

    pub fn add_exceptions(&mut self, index: u32, bits: u32) {
        add_exceptions(&mut self.exceptions, index as usize, bits);
    }

    #[inline]
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    pub fn candidates_an_embedding(&self) -> usize {
        self.candidates.len() / self.embeddings.len().max(1)
    }

    pub fn heap_bytes(&self) -> usize {
        self.embeddings.len() * size_of::<RawEmbedding>() + 2 * size_of_val(self.candidates.as_slice())
    }
}

fn add_exceptions(exceptions: &mut Vec<u32>, index: usize, bits: u32) {
    exceptions.resize(exceptions.len().max(index + 1), 0);
    exceptions[index] |= bits;
}
