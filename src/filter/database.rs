//! The edge filter, and the graphs that growth works on.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::buckets::Counter;
use super::edges::Edges;
use super::sketch::{Nets, Sketch, slot_ports};
use super::symmetry::SymmetryFinder;
use super::{Reduced, Sieve, Symmetry};
use crate::code::{Alphabet, Graph, GraphBuilder, PortId, TypeId};
use crate::net::TransitionId;
use crate::per_thread::PerThread;
use crate::{Control, Error, Result};

/// The position of a graph in a [`Database`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct GraphId(pub u32);

/// A filtered net graph, standing for one net or many.
pub(crate) struct Entry {
    pub graph: Graph,
    pub symmetry: Symmetry,
    nets: Nets,
}

impl Entry {
    /// The number of nets that it stands for.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.nets.count
    }

    /// Appends the origin of `nodes` in each of those nets: shard, net, and the positions of the transitions.
    pub fn trace(&self, nodes: impl Iterator<Item = TransitionId> + Clone, origins: &mut Vec<u32>) {
        for origin in self.nets.origins.chunks_exact(Nets::HEAD + self.graph.len()) {
            let (net, transitions) = origin.split_at(Nets::HEAD);
            origins.extend(net.iter().copied().chain(nodes.clone().map(|node| transitions[node.index()])));
        }
    }
}

/// All that is left of a collection after filtering.
#[derive(Default)]
pub(crate) struct Database(Vec<Entry>);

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
        let sieve = match min_support {
            0 | 1 => None,
            _ => Some(count_edges(&reduced.sketches, &types, min_support, &workshops, control)?),
        };
        let entries = reduced.sketches.into_par_iter().map(|sketch| {
            control.check()?;
            Ok(workshops.with(|workshop| workshop.entry(sketch, &types, sieve.as_ref())))
        });
        entries.collect::<Result<_>>().map(Self)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&self, id: GraphId) -> &Entry {
        &self.0[id.0 as usize]
    }
}

impl Drop for Database {
    /// Freeing millions of graphs would otherwise be the longest serial step of a run.
    fn drop(&mut self) {
        std::mem::take(&mut self.0).into_par_iter().with_min_len(1 << 12).for_each(drop);
    }
}

/// For each type of the sketches: its id in the alphabet, if it is there, and the ports of its slots.
struct Types {
    ids: Vec<Option<TypeId>>,
    ports: Vec<Vec<PortId>>,
}

fn count_edges(
    sketches: &[Sketch],
    types: &Types,
    min_support: u64,
    workshops: &PerThread<Workshop>,
    control: &Control,
) -> Result<Sieve> {
    let size = |sketch: &Sketch| sketch.words.len() as u64 * sketch.nets.count;
    let counter = Counter::new(sketches.par_iter().map(size).sum(), min_support);
    // Nets whose edges are not listed may have any edge.
    let unlisted = AtomicU64::new(0);
    sketches.par_iter().try_for_each(|sketch| {
        workshops.with(|Workshop { builder, edges, .. }| {
            if edges.list(build(builder, sketch, types)) {
                counter.with(|tally| tally.add_net(&edges.hashes, sketch.nets.count));
            } else {
                unlisted.fetch_add(sketch.nets.count, Ordering::Relaxed);
            }
        });
        control.check()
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
}

impl Workshop {
    /// An infrequent edge between two transitions that stay is not removed: they do share a
    /// place, and growth must see that to keep them out of one pattern.
    fn entry(&mut self, sketch: Sketch, types: &Types, sieve: Option<&Sieve>) -> Entry {
        let Self { builder, edges, linked, kept, symmetry } = self;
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
                    kept.push(Nets::HEAD + nodes);
                }
            }
            nodes += 1;
        }
        let graph = builder.build().clone();
        let origins = sketch.nets.origins.chunks_exact(Nets::HEAD + nodes);
        let origins =
            origins.flat_map(|origin| origin[..Nets::HEAD].iter().copied().chain(kept.iter().map(|&at| origin[at])));
        Entry {
            symmetry: symmetry.find(&graph),
            graph,
            nets: Nets { count: sketch.nets.count, origins: origins.collect() },
        }
    }
}
