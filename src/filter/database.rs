//! The edge filter, and the graphs that growth works on.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use rayon::prelude::*;

use super::buckets::Counter;
use super::chunk::{Chunk, Entry};
use super::edges::Edges;
use super::sketch::{Nets, ORIGIN_HEAD, Sketch, slot_ports};
use super::symmetry::SymmetryFinder;
use super::{Reduced, Sieve};
use crate::code::{Alphabet, Graph, GraphBuilder, PortId, TypeId};
use crate::per_thread::PerThread;
use crate::{Control, Error, Result};

/// About what a word of a sketch grows to in a graph.
const GRAPH_BYTES_A_WORD: u64 = 10;

/// The position of a graph in a [`Database`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct GraphId(pub u32);

/// All that is left of a collection after filtering.
pub(crate) struct Database {
    chunks: Vec<Chunk>,
    /// Every chunk but the last has 2 to this power graphs.
    chunk_bits: u32,
}

impl Database {
    /// Keeps the transitions whose type is in `alphabet`. Of those, it drops the ones
    /// that cannot have a neighbour in any pattern of `min_support`.
    pub fn new(reduced: Reduced, alphabet: &Alphabet, min_support: u64, control: &Control) -> Result<Self> {
        if reduced.sketches.par_iter().any(|sketch| sketch.most_nodes() > Graph::MOST_NODES) {
            let cause = format!("a net has more than {} transitions or shared places", Graph::MOST_NODES);
            return Err(Error::Invalid { file: "the collection".into(), line: None, cause });
        }
        let ids = alphabet.ids();
        let (ids, ports) = reduced.types.par_iter().map(|(ty, _)| (ids.get(ty).copied(), slot_ports(ty))).unzip();
        let types = Types { ids, ports };
        let workshops = PerThread::<Workshop>::new();
        let mut sketches = reduced.sketches;
        let chunk_bits = (sketches.len() / (rayon::current_num_threads() * 16)).clamp(1, 1 << 11).ilog2();
        let sieve = match min_support {
            0 | 1 => None,
            _ => Some(count_edges(sketches.par_chunks(1 << chunk_bits), &types, min_support, &workshops, control)?),
        };
        // Graphs that would crowd out the occurrence lists are mapped from temporary files instead.
        let bytes = sketches.par_iter().map(|sketch| sketch.words.len() as u64 * GRAPH_BYTES_A_WORD).sum::<u64>();
        let spill = control.memory_limit().is_some_and(|limit| bytes > limit / 3);
        let chunks = sketches.par_chunks_mut(1 << chunk_bits).map(|sketches| {
            let fill = |workshop: &mut Workshop| {
                for sketch in sketches {
                    control.check()?;
                    workshop.add(std::mem::take(sketch), &types, sieve.as_ref());
                }
                workshop.chunk.take(spill).map_err(Error::temporary)
            };
            control.task(&mut Duration::default(), || workshops.with(fill))
        });
        Ok(Self { chunks: chunks.collect::<Result<_>>()?, chunk_bits })
    }

    pub fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| ((self.chunks.len() - 1) << self.chunk_bits) + last.len())
    }

    #[inline]
    pub fn get(&self, id: GraphId) -> Entry<'_> {
        let (chunk, index) = self.locate(id);
        chunk.get(index)
    }

    /// Starts to fetch what [`Database::get`] reads.
    #[inline]
    pub fn prefetch(&self, id: GraphId) {
        let (chunk, index) = self.locate(id);
        chunk.prefetch(index);
    }

    #[inline]
    fn locate(&self, id: GraphId) -> (&Chunk, usize) {
        (&self.chunks[(id.0 >> self.chunk_bits) as usize], (id.0 & ((1 << self.chunk_bits) - 1)) as usize)
    }
}

/// For each type of the sketches: its id in the alphabet, if it is there, and the ports of its slots.
struct Types {
    ids: Vec<Option<TypeId>>,
    ports: Vec<Vec<PortId>>,
}

fn count_edges(
    runs: rayon::slice::Chunks<'_, Sketch>,
    types: &Types,
    min_support: u64,
    workshops: &PerThread<Workshop>,
    control: &Control,
) -> Result<Sieve> {
    let size = |sketch: &Sketch| sketch.words.len() as u64 * sketch.nets.count;
    let counter = Counter::new(runs.clone().flatten_iter().map(size).sum(), min_support);
    // Nets whose edges are not listed may have any edge.
    let unlisted = AtomicU64::new(0);
    runs.try_for_each(|sketches| {
        let count = |Workshop { builder, edges, .. }: &mut Workshop| {
            sketches.iter().try_for_each(|sketch| {
                if edges.list(build(builder, sketch, types)) {
                    counter.with(|tally| tally.add_net(&edges.hashes, sketch.nets.count));
                } else {
                    unlisted.fetch_add(sketch.nets.count, Ordering::Relaxed);
                }
                control.check()
            })
        };
        control.task(&mut Duration::default(), || workshops.with(count))
    })?;
    Ok(counter.finish().sieve(min_support.saturating_sub(unlisted.into_inner())))
}

fn build<'a>(builder: &'a mut GraphBuilder, sketch: &Sketch, types: &Types) -> &'a Graph {
    for (ty, links) in sketch.nodes(&types.ports) {
        if let Some(ty) = types.ids[ty.index()] {
            builder.add(ty, links);
        }
    }
    builder.build()
}

#[derive(Default)]
struct Workshop {
    builder: GraphBuilder,
    edges: Edges,
    linked: Vec<bool>,
    kept: Vec<usize>,
    symmetry: SymmetryFinder,
    chunk: Chunk,
}

impl Workshop {
    /// An infrequent edge between two transitions that stay is not removed: they do share a
    /// place, and growth must see that to keep them out of one pattern.
    fn add(&mut self, sketch: Sketch, types: &Types, sieve: Option<&Sieve>) {
        let Self { builder, edges, linked, kept, symmetry, chunk } = self;
        linked.clear();
        if let Some(sieve) = sieve {
            let graph = build(builder, &sketch, types);
            linked.resize(graph.len(), !edges.list(graph));
            for (&hash, &(front, rear)) in edges.hashes.iter().zip(&edges.ends) {
                let frequent = sieve.passes(hash);
                linked[front.index()] |= frequent;
                linked[rear.index()] |= frequent;
            }
        }

        kept.clear();
        let (mut linked, mut last_type, mut nodes) = (linked.iter(), None, 0);
        for (ty, links) in sketch.nodes(&types.ports) {
            if let Some(ty) = types.ids[ty.index()] {
                let is_linked = linked.next().copied().unwrap_or(true);
                // The first of each type stays in any case, as a pattern of size 1.
                if (last_type.replace(ty) != Some(ty)) | is_linked {
                    builder.add(ty, links.filter(|_| is_linked));
                    kept.push(ORIGIN_HEAD + nodes);
                }
            }
            nodes += 1;
        }
        let graph = builder.build();
        let origins = sketch.nets.origins.chunks_exact(ORIGIN_HEAD + nodes);
        let origins =
            origins.flat_map(|origin| origin[..ORIGIN_HEAD].iter().copied().chain(kept.iter().map(|&at| origin[at])));
        chunk.push(graph, symmetry.find(graph), Nets { count: sketch.nets.count, origins: origins.collect() });
    }
}
