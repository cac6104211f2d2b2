//! A batch of nets as graphs of typed transitions.

use std::sync::atomic::{AtomicU32, Ordering};

use dashmap::DashMap;
use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::blocks::Directions;
use crate::code::{Alphabet, Graph, GraphBuilder, Link, NodeType, TypeId};
use crate::collection::{Collection, Directory};
use crate::filter::{Cover, Relabelled, Sieve, Sketch, Sketcher, TypeFilter, first_nets, slot_ports};
use crate::net::Labels;
use crate::util::per_thread::PerThread;
use crate::{Control, Error, Limit, Result};

/// The most nets that one task reads.
const NETS_PER_TASK: usize = 512;
/// After the time limit, nets of so many transitions still get their uses, which takes a fraction of a second.
const TRANSITIONS_IN_OVERTIME: usize = 200_000;

/// Types are numbered as threads meet them, so nothing may depend on their order.
pub(super) struct TypedNets {
    pub alphabet: Alphabet,
    pub directions: Directions,
    /// A transition's links come by rising place.
    pub graphs: Vec<Box<Graph>>,
    /// The nets that were read for them.
    pub cover: Cover,
    /// The nets before this are finished even after the time limit.
    in_overtime: usize,
}

/// All shards, as each batch draws on all of them.
pub(super) fn relabelled(collection: &Collection, labels: &Labels, control: &Control) -> Result<Vec<Relabelled>> {
    let load = |(index, first)| control.check().and_then(|()| Relabelled::load(collection, index, first, labels));
    first_nets(collection).into_par_iter().enumerate().map(load).collect()
}

impl TypedNets {
    pub fn load(shards: &[Relabelled], directory: &Directory, ranks: &[u32], control: &Control) -> Result<Self> {
        let (types, sketches, cover) = sketch(shards, directory, ranks, control)?;
        let (ports, builder) =
            (Vec::from_iter(types.iter().map(slot_ports)), PerThread::<(GraphBuilder, Vec<Link>)>::new());
        let graph = |words: Box<[u32]>| {
            control.check()?;
            Ok(builder.with(|(builder, sorted)| {
                if !words.is_empty() {
                    for (ty, links) in Sketch(&words).nodes(&ports) {
                        sorted.extend(links);
                        sorted.sort_unstable_by_key(|link| link.place);
                        builder.add(ty, sorted.drain(..));
                    }
                }
                builder.build().to_owned()
            }))
        };
        let graphs: Vec<_> = sketches.into_par_iter().map(graph).collect::<Result<_>>()?;
        let before = graphs.iter().scan(0, |sum, graph| Some(std::mem::replace(sum, *sum + graph.len())));
        let in_overtime = before.take_while(|&transitions| transitions < TRANSITIONS_IN_OVERTIME).count();
        let alphabet = Alphabet::new(types);
        Ok(Self { directions: Directions::of(&alphabet), alphabet, graphs, cover, in_overtime })
    }

    /// How many nets, from the first on, are still to get their uses.
    pub fn still_wanted(&self, control: &Control) -> usize {
        if matches!(control.check(), Err(Error::Limit(Limit::Time))) { self.in_overtime } else { self.graphs.len() }
    }
}

type SketchWords = Box<[u32]>;

/// The types, the words of each net's sketch, and the nets that were read. A net without transitions has no words.
fn sketch(
    shards: &[Relabelled],
    directory: &Directory,
    ranks: &[u32],
    control: &Control,
) -> Result<(Vec<NodeType>, Vec<SketchWords>, Cover)> {
    let mut wanted: Vec<_> = ranks.iter().map(|&rank| directory.position(rank as usize)).zip(0..).collect();
    wanted.par_sort_unstable();
    let tasks: Vec<_> = wanted.chunk_by(|a, b| a.0.0 == b.0.0).flat_map(|nets| nets.chunks(NETS_PER_TASK)).collect();
    let every_type = EveryType { sieve: Sieve::of_everything(), ids: DashMap::default(), count: AtomicU32::new(0) };
    let sketcher = PerThread::<Sketcher>::new();
    let read = |nets: &[((usize, usize), usize)]| {
        control.check()?;
        let (shard, mut sketches) = (&shards[nets[0].0.0], Vec::with_capacity(nets.len()));
        let keep = |position, sketch: Sketch<'_>, _: &[u32]| {
            sketches.push((nets[nets.partition_point(|net| net.0.1 < position)].1, Box::from(sketch.0)));
            sketch.check_size()
        };
        let cover =
            sketcher.with(|sketcher| sketcher.sketch(shard, nets.iter().map(|net| net.0.1), &every_type, keep))?;
        Ok((sketches, cover))
    };
    let mut sketches = vec![Box::default(); ranks.len()];
    let mut cover = Cover::default();
    for (of_task, covered) in tasks.into_par_iter().map(read).collect::<Result<Vec<_>>>()? {
        of_task.into_iter().for_each(|(index, words)| sketches[index] = words);
        cover += covered;
    }
    let mut types: Vec<_> = every_type.ids.into_iter().collect();
    types.par_sort_unstable_by_key(|&(_, id)| id);
    Ok((types.into_iter().map(|(ty, _)| ty).collect(), sketches, cover))
}

/// A filter that keeps every transition.
struct EveryType {
    sieve: Sieve,
    ids: DashMap<NodeType, TypeId, RandomState>,
    count: AtomicU32,
}

impl TypeFilter for EveryType {
    const SORTS: bool = false;

    fn sieve(&self) -> &Sieve {
        &self.sieve
    }

    fn identify(&self, ty: NodeType) -> Option<TypeId> {
        Some(*self.ids.entry(ty).or_insert_with(|| TypeId(self.count.fetch_add(1, Ordering::Relaxed))))
    }
}
