//! Filtered graphs, stored a few thousand at a time.

use std::io::{self, Write};

use memmap2::Mmap;

use super::Symmetry;
use super::sketch::{Nets, ORIGIN_HEAD};
use crate::code::Graph;
use crate::net::TransitionId;

/// A filtered net graph, standing for one net or many.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub graph: &'a Graph,
    pub symmetry: &'a Symmetry,
    nets: &'a Nets,
}

impl Entry<'_> {
    /// The number of nets that it stands for.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.nets.count
    }

    /// Appends the origin of `nodes` in each of those nets: shard, net, and the positions of the transitions.
    pub fn trace(&self, nodes: impl Iterator<Item = TransitionId> + Clone, origins: &mut Vec<u32>) {
        for origin in self.nets.origins.chunks_exact(ORIGIN_HEAD + self.graph.len()) {
            let (net, transitions) = origin.split_at(ORIGIN_HEAD);
            origins.extend(net.iter().copied().chain(nodes.clone().map(|node| transitions[node.index()])));
        }
    }
}

#[derive(Default)]
pub(super) struct Chunk {
    /// The graphs, one after another. Empty if they are mapped.
    words: Vec<u32>,
    mapped: Option<Mmap>,
    entries: Vec<(std::ops::Range<usize>, Symmetry, Nets)>,
}

impl Chunk {
    pub fn push(&mut self, graph: &Graph, symmetry: Symmetry, nets: Nets) {
        let start = self.words.len();
        self.words.extend_from_slice(graph.words());
        self.entries.push((start..self.words.len(), symmetry, nets));
    }

    /// Takes the graphs out, and leaves this chunk's buffer for the next. With `spill`, they go to a temporary file.
    pub fn take(&mut self, spill: bool) -> io::Result<Self> {
        let mut taken = Self { entries: std::mem::take(&mut self.entries), ..Self::default() };
        if spill {
            let mut file = tempfile::tempfile()?;
            file.write_all(bytemuck::cast_slice(&self.words))?;
            // SAFETY: the file has no name, and its only handle is closed here.
            taken.mapped = Some(unsafe { Mmap::map(&file)? });
        } else {
            taken.words = self.words.clone();
        }
        self.words.clear();
        Ok(taken)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn prefetch(&self, index: usize) {
        crate::prefetch::prefetch(&self.entries[index]);
    }

    #[inline]
    pub fn get(&self, index: usize) -> Entry<'_> {
        let (range, symmetry, nets) = &self.entries[index];
        let words = self.mapped.as_ref().map_or(self.words.as_slice(), |mapped| bytemuck::cast_slice(mapped));
        Entry { graph: Graph::of_words(&words[range.clone()]), symmetry, nets }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{GraphBuilder, Link, PortId, TypeId};
    use crate::net::PlaceId;

    #[test]
    fn graphs_come_back_the_same_from_memory_and_from_a_file() {
        let graphs = [3, 1, 2].map(|transitions| {
            let mut builder = GraphBuilder::default();
            (0..transitions).for_each(|ty| builder.add(TypeId(ty), [Link { place: PlaceId(0), port: PortId(ty) }]));
            builder.build().to_owned()
        });
        let mut chunk = Chunk::default();
        for spill in [true, false] {
            graphs.iter().for_each(|graph| chunk.push(graph, Symmetry::default(), Nets::default()));
            let taken = chunk.take(spill).unwrap();
            assert_eq!((taken.len(), taken.words.is_empty()), (3, spill));
            assert!((0..3).all(|index| taken.get(index).graph.words() == graphs[index].words()));
        }
    }
}
