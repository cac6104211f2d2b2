//! A batch of nets as graphs of typed transitions.

use std::sync::atomic::{AtomicU32, Ordering};

use dashmap::DashMap;
use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::blocks::Directions;
use crate::code::{Alphabet, Graph, GraphBuilder, Link, NodeType, TypeId};
use crate::filter::{Cover, Relabelled, Scope, Sieve, Sketch, Sketcher, Slice, TypeFilter, slot_ports};
use crate::net::Text;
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
    /// For each, its number in the collection and its name as it is stored.
    pub numbers: Vec<u32>,
    pub names: Vec<Text>,
    /// The nets that were read for them.
    pub cover: Cover,
    /// The nets before this are finished even after the time limit.
    in_overtime: usize,
}

impl TypedNets {
    /// The nets with these `numbers`, in the order of the collection.
    pub fn load(whole: &Scope<'_>, numbers: &[u32], control: &Control) -> Result<Self> {
        let mut numbers = numbers.to_vec();
        numbers.sort_unstable();
        let (types, Sketches { words: sketches, names, cover }) = sketch(&whole.among(&numbers), control)?;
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
        Ok(Self { directions: Directions::of(&alphabet), alphabet, graphs, numbers, names, cover, in_overtime })
    }

    /// How many nets, from the first on, are still to get their uses.
    pub fn still_wanted(&self, control: &Control) -> usize {
        if matches!(control.check(), Err(Error::Limit(Limit::Time))) { self.in_overtime } else { self.graphs.len() }
    }
}

/// Some nets, in order.
#[derive(Default)]
struct Sketches {
    /// A net without transitions has none.
    words: Vec<Box<[u32]>>,
    names: Vec<Text>,
    cover: Cover,
}

impl Sketches {
    fn followed_by(mut self, mut later: Self) -> Result<Self> {
        self.words.append(&mut later.words);
        self.names.append(&mut later.names);
        self.cover += later.cover;
        Ok(self)
    }
}

/// With the types that they refer to. A shard is held only while it is read.
fn sketch(scope: &Scope<'_>, control: &Control) -> Result<(Vec<NodeType>, Sketches)> {
    let every_type = EveryType { sieve: Sieve::of_everything(), ids: DashMap::default(), count: AtomicU32::new(0) };
    let sketcher = PerThread::<Sketcher>::new();
    let of_run = |shard: &Relabelled, nets: Slice| {
        control.check()?;
        let positions: Vec<_> = nets.positions().collect();
        let mut words = vec![Box::default(); positions.len()];
        let keep = |position, sketch: Sketch<'_>, _: &[u32]| {
            words[positions.partition_point(|&other| other < position)] = Box::from(sketch.0);
            sketch.check_size()
        };
        let cover = sketcher.with(|sketcher| sketcher.sketch(shard, nets.positions(), &every_type, keep))?;
        let names = shard.shard.names();
        Ok(Sketches { words, names: positions.iter().map(|&net| names.net(net).into()).collect(), cover })
    };
    let of_slice = |slice: &Slice| {
        let shard = scope.load(slice)?;
        slice.runs(NETS_PER_TASK).map(|nets| of_run(&shard, nets)).try_reduce(Sketches::default, Sketches::followed_by)
    };
    let sketches = scope.slices.par_iter().map(of_slice).try_reduce(Sketches::default, Sketches::followed_by)?;
    let mut types: Vec<_> = every_type.ids.into_iter().collect();
    types.par_sort_unstable_by_key(|&(_, id)| id);
    Ok((types.into_iter().map(|(ty, _)| ty).collect(), sketches))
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
