//! The nets whose counts are kept, sent and added up as one.

use std::sync::Arc;

use crate::filter::Slice;

/// One shard, or several small ones.
#[derive(Clone)]
pub(crate) struct Chunk {
    pub slices: Vec<Slice>,
    /// For each of a tree's [digests](super::Tree::digests), whether its counts are wanted.
    pub wanted: Arc<[bool]>,
}

impl Chunk {
    /// A chunk maps all of its shards at once, and a process may have only so many maps.
    pub const MOST_SHARDS: usize = 256;

    /// Chunks for all of `slices`, in order. None has more than `most` nets, unless it is one shard.
    pub fn cut(slices: &[Slice], wanted: &Arc<[bool]>, most: usize) -> Vec<Self> {
        let mut chunks = Vec::<Self>::new();
        let mut nets = 0;
        for slice in slices {
            nets += slice.len();
            match chunks.last_mut().filter(|chunk| nets <= most && chunk.slices.len() < Self::MOST_SHARDS) {
                Some(chunk) => chunk.slices.push(slice.clone()),
                None => {
                    chunks.push(Self { slices: vec![slice.clone()], wanted: Arc::clone(wanted) });
                    nets = slice.len();
                }
            }
        }
        chunks
    }

    pub fn any_wants(chunks: &[Self], branch: usize) -> bool {
        chunks.iter().any(|chunk| chunk.wanted[branch])
    }

    pub fn len(&self) -> usize {
        self.slices.iter().map(Slice::len).sum()
    }
}
