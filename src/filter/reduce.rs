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
use super::sketch::{Nets, Sketch, SketchWriter};
use crate::code::{Link, NodeType, Port, PortId, TypeId};
use crate::collection::Collection;
use crate::net::{Labels, PlaceId};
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
            let stride = Nets::HEAD + sketch.nodes().count();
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
                local.known_ports.clear();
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
        let mut supports = vec![0; types];
        for sketch in sketches {
            let mut last = None;
            for (ty, _) in sketch.nodes().filter(|&(ty, _)| last.replace(ty) != Some(ty)) {
                supports[ty.index()] += sketch.nets.count;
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

/// A type that this thread has met in the current shard, in the shard's own numbers.
struct Known {
    hash: u64,
    label: u32,
    ports: std::ops::Range<usize>,
    id: TypeId,
}

#[derive(Default)]
struct Local {
    shard: Option<usize>,
    known: HashTable<Known>,
    /// Role and colour in one word, and the port that they make.
    known_ports: Vec<(u64, PortId)>,
    /// The same word for each place of the transition at hand, sorted.
    ports: Vec<(u64, PlaceId)>,
    survivors: Vec<(u32, u32)>,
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
        // Whether a transition survives is too random to branch on.
        let survivors = &mut self.local.survivors;
        survivors.resize(survivors.len().max(type_hashes.len()), (0, 0));
        let (mut count, mut start) = (0, 0);
        for (position, (&hash, &degree)) in (0..).zip(type_hashes.iter().zip(net.degrees)) {
            survivors[count] = (position, start);
            count += usize::from(self.shared.sieve.passes(hash));
            start += degree.index() as u32;
        }
        if count == 0 {
            return;
        }
        self.local.writer.start(net.colours.len());
        for survivor in 0..count {
            let (position, start) = self.local.survivors[survivor];
            self.keep(net, position as usize, start as usize, type_hashes[position as usize]);
        }
        self.merge(at);
    }
}

impl Reducer<'_> {
    #[inline]
    fn keep<W: Word>(&mut self, net: &NetGraph<'_, W>, position: usize, start: usize, hash: u64) {
        let arcs = start..start + net.degrees[position].index();
        let label = self.labels[net.labels[position].index()];
        let Local { known, known_ports, ports, .. } = &mut *self.local;
        ports.clear();
        ports.extend(net.places[arcs.clone()].iter().zip(&net.roles[arcs]).map(|(&place, &role)| {
            let colour = self.colours[net.colours[place.index()].index()];
            ((role.index() as u64) << 32 | u64::from(colour), PlaceId(place.into()))
        }));
        ports.sort_unstable_by_key(|&(port, _)| port);

        let same = |known: &Known| {
            known.label == label
                && known.ports.len() == ports.len()
                && known_ports[known.ports.clone()].iter().zip(&*ports).all(|(a, b)| a.0 == b.0)
        };
        let (id, range) = match known.find(hash, same) {
            Some(known) => (known.id, known.ports.clone()),
            None => self.learn(hash, label),
        };
        let Local { known_ports, ports, writer, .. } = &mut *self.local;
        writer.add(
            id,
            position,
            ports.iter().zip(&known_ports[range]).map(|(&(_, place), &(_, port))| Link { place, port }),
        );
    }

    /// Spells out the type at hand, and looks it up among those of all shards.
    #[cold]
    fn learn(&mut self, hash: u64, label: u32) -> (TypeId, std::ops::Range<usize>) {
        let Local { known, known_ports, ports, .. } = &mut *self.local;
        let spell = |word: u64| {
            let (label, capacity) = self.shard.colours.values[word as u32 as usize].clone();
            Port { role: self.shard.shard.roles()[(word >> 32) as usize], label, capacity }
        };
        let spelled = ports.iter().map(|&(word, _)| spell(word)).collect();
        let ty = NodeType::new(self.shard.labels.values[label as usize].clone(), spelled);
        let range = known_ports.len()..known_ports.len() + ports.len();
        known_ports.extend(ports.iter().map(|&(word, _)| (word, ty.port_id(&spell(word)))));
        let next = || TypeId(self.shared.next_type.fetch_add(1, Ordering::Relaxed));
        let id = *self.shared.types.entry(ty).or_insert_with(next);
        known.insert_unique(hash, Known { hash, label, ports: range.clone(), id }, |known| known.hash);
        (id, range)
    }

    fn merge(&mut self, at: usize) {
        if self.local.sketches.len() >= LOCAL_SKETCHES {
            self.local.hand_over(self.shared);
        }
        let Local { writer, sketches, .. } = &mut *self.local;
        let (words, positions) = writer.finish();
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
