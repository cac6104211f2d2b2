//! The node filter: from shards to the distinct filtered nets.

use std::sync::atomic::{AtomicU32, Ordering};

use dashmap::DashMap;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Sieve;
use super::scan::{Relabelled, Visitor, scan};
use super::sketch::{Layout, Nets, ORIGIN_HEAD, Sketch, SketchWriter};
use crate::code::{NodeType, Port, TypeId};
use crate::collection::Collection;
use crate::net::Labels;
use crate::netgraph::{NetGraph, Word};
use crate::per_thread::PerThread;
use crate::{Control, Result};

/// A thread hands its sketches to the shared table when it has this many.
const LOCAL_SKETCHES: usize = 1 << 13;

/// A collection without the transitions that a sieve held back.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Reduced {
    /// The types that passed, each with its exact support.
    pub types: Vec<(NodeType, u64)>,
    pub(super) sketches: Vec<Sketch>,
}

impl Reduced {
    /// Makes origins count from the start of a collection in which `shards` come before this part.
    pub fn shift_shards(&mut self, shards: usize) {
        for sketch in &mut self.sketches {
            let stride = ORIGIN_HEAD + sketch.types().len();
            sketch.nets.origins.iter_mut().step_by(stride).for_each(|shard| *shard += shards as u32);
        }
    }

    /// Adds another part. A type that both have is then listed twice.
    pub fn absorb(&mut self, mut other: Self) {
        other.sketches.par_iter_mut().for_each(|sketch| sketch.shift_types(self.types.len() as u32));
        self.sketches.append(&mut other.sketches);
        self.types.append(&mut other.types);
    }
}

/// Keeps the transitions that pass `sieve`. With `origins`, remembers where each came from.
pub(crate) fn reduce(
    collection: &Collection,
    labels: &Labels,
    sieve: &Sieve,
    origins: bool,
    control: &Control,
) -> Result<Reduced> {
    let shared =
        Shared { sieve, origins, types: DashMap::default(), next_type: 0.into(), sketches: DashMap::default() };
    let locals = PerThread::<Local>::new();
    let prepare = |shard: &Relabelled| (shard.labels.representatives(), shard.colours.representatives());
    scan(collection, labels, control, prepare, |shard, (labels, colours), nets| {
        locals.with(|local| {
            if local.shard != Some(shard.index) {
                local.shard = Some(shard.index);
                local.known.clear();
            }
            shard.visit(nets, &mut Reducer { shared: &shared, local, shard, labels, colours });
        });
    })?;
    locals.into_values().into_par_iter().for_each(|mut local| local.hand_over(&shared));

    let sketches: Vec<_> = shared.sketches.into_par_iter().map(|(words, nets)| Sketch { words, nets }).collect();
    let mut types: Vec<_> = shared.types.into_par_iter().collect();
    types.par_sort_unstable_by_key(|&(_, id)| id);
    let supports = supports(&sketches, types.len());
    Ok(Reduced { types: types.into_iter().map(|(ty, _)| ty).zip(supports).collect(), sketches })
}

fn supports(sketches: &[Sketch], types: usize) -> Vec<u64> {
    let count = |sketches: &[Sketch]| {
        let (mut supports, mut last_seen) = (vec![0; types], vec![usize::MAX; types]);
        for (index, sketch) in sketches.iter().enumerate() {
            for &ty in sketch.types() {
                let is_new = std::mem::replace(&mut last_seen[ty as usize], index) != index;
                supports[ty as usize] += sketch.nets.count * u64::from(is_new);
            }
        }
        supports
    };
    // Runs no shorter than the table of types, so that the tables together stay small.
    let runs = sketches.par_chunks(types.max(1 << 12)).map(count);
    runs.reduce_with(|a, b| a.iter().zip(b).map(|(a, b)| a + b).collect()).unwrap_or_default()
}

struct Shared<'a> {
    sieve: &'a Sieve,
    origins: bool,
    types: DashMap<NodeType, TypeId, RandomState>,
    next_type: AtomicU32,
    sketches: DashMap<Box<[u32]>, Nets, RandomState>,
}

#[derive(Default)]
struct Local {
    shard: Option<usize>,
    /// The types that this thread has met in that shard, by hash, with their labels.
    known: HashTable<(u64, u32, Layout)>,
    /// The top of a type's hash and the position of the transition in one word, to be sorted.
    survivors: Vec<u64>,
    first_arcs: Vec<u32>,
    writer: SketchWriter,
    sketches: HashMap<Box<[u32]>, Nets>,
}

impl Local {
    fn hand_over(&mut self, shared: &Shared<'_>) {
        for (words, nets) in self.sketches.drain() {
            shared.sketches.entry(words).or_default().absorb(nets);
        }
    }
}

struct Reducer<'a> {
    shared: &'a Shared<'a>,
    local: &'a mut Local,
    shard: &'a Relabelled,
    labels: &'a [u32],
    colours: &'a [u32],
}

impl Visitor for Reducer<'_> {
    fn net<W: Word>(&mut self, at: usize, net: &NetGraph<'_, W>, type_hashes: &[u64]) {
        let Local { survivors, first_arcs, writer, .. } = &mut *self.local;
        // Whether a transition survives is too random to branch on.
        survivors.resize(type_hashes.len(), 0);
        first_arcs.resize(type_hashes.len(), 0);
        let (mut count, mut arcs) = (0, 0);
        for (position, ((&hash, &degree), first)) in type_hashes.iter().zip(net.degrees).zip(first_arcs).enumerate() {
            survivors[count] = hash >> 32 << 32 | position as u64;
            count += usize::from(self.shared.sieve.passes(hash));
            *first = arcs;
            arcs += degree.index() as u32;
        }
        survivors.truncate(count);
        if count == 0 {
            return;
        }
        survivors.sort_unstable();
        writer.start(net.colours.len(), net.places.len());
        for survivor in 0..count {
            let position = self.local.survivors[survivor] as u32 as usize;
            self.keep(net, position, type_hashes[position]);
        }
        self.merge(at);
    }
}

impl Reducer<'_> {
    #[inline]
    fn keep<W: Word>(&mut self, net: &NetGraph<'_, W>, position: usize, hash: u64) {
        let start = self.local.first_arcs[position] as usize;
        let range = start..start + net.degrees[position].index();
        let (label, colours) = (self.labels[net.labels[position].index()], self.colours);
        let arcs = net.places[range.clone()].iter().zip(&net.roles[range]).map(|(&place, &role)| {
            let colour = colours[net.colours[place.index()].index()];
            ((role.index() as u64) << 32 | u64::from(colour), place.into())
        });
        let Local { known, writer, .. } = &mut *self.local;
        if known.find(hash, |(_, known, layout)| *known == label && writer.try_add(layout, arcs.clone())).is_none() {
            let layout = self.learn(label, arcs.clone().map(|(key, _)| key).collect());
            self.local.writer.try_add(&layout, arcs);
            self.local.known.insert_unique(hash, (hash, label, layout), |&(hash, ..)| hash);
        }
    }

    /// Spells out a type that is new to this thread, and looks it up among those of all shards.
    #[cold]
    fn learn(&self, label: u32, mut keys: Vec<u64>) -> Layout {
        let spell = |&key: &u64| {
            let (label, capacity) = self.shard.colours.values[key as u32 as usize].clone();
            Port { role: self.shard.shard.roles()[(key >> 32) as usize], label, capacity }
        };
        let ty = NodeType::new(self.shard.labels.values[label as usize].clone(), keys.iter().map(spell).collect());
        keys.sort_unstable();
        keys.dedup();
        keys.sort_by_cached_key(spell);
        let counts: Vec<_> = ty.ports.iter().map(|&(_, count)| count).collect();
        let next = || TypeId(self.shared.next_type.fetch_add(1, Ordering::Relaxed));
        Layout::new(*self.shared.types.entry(ty).or_insert_with(next), keys.into_iter().zip(counts))
    }

    fn merge(&mut self, at: usize) {
        if self.local.sketches.len() >= LOCAL_SKETCHES {
            self.local.hand_over(self.shared);
        }
        let Local { writer, sketches, survivors, .. } = &mut *self.local;
        let (words, positions) = (writer.finish(), survivors.iter().map(|&survivor| survivor as u32));
        let nets = match sketches.get_mut(words) {
            Some(nets) => nets,
            None => sketches.entry(words.into()).or_default(),
        };
        nets.count += 1;
        if self.shared.origins {
            nets.origins.extend([self.shard.index as u32, at as u32].into_iter().chain(positions));
        }
    }
}
