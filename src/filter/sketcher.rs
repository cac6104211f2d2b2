//! From a net in a shard to its sketch, with every type identified exactly.
//!
//! It meets types that nobody has listed, and numbers them on the way. A [`Selector`](super::Selector) is given
//! its types, and keeps the order and the places of each net.

use hashbrown::HashTable;

use super::buckets::Sieve;
use super::cover::Cover;
use super::relabelled::{Relabelled, TransitionReader, Visitor};
use super::sketch::{Sketch, SketchWriter, SlotLayout};
use crate::Result;
use crate::code::{NodeType, TypeId};
use crate::netgraph::{NetGraph, Word};

/// Says which transitions to keep.
pub(crate) trait TypeFilter {
    /// Whether transitions are put in the order of their types, so that a net's own order hardly shows.
    const SORTS: bool;

    fn sieve(&self) -> &Sieve;

    /// The id of a type that has passed the sieve, if it is wanted.
    fn identify(&self, ty: NodeType) -> Option<TypeId>;
}

/// One thread's scratch space.
#[derive(Default)]
pub(crate) struct Sketcher {
    shard: Option<usize>,
    /// The types that this thread has met in that shard, by hash, with their labels.
    known: HashTable<(u64, u32, SlotLayout)>,
    /// The top of a type's hash and the position of the transition in one word, to be sorted.
    survivors: Vec<u64>,
    first_arcs: Vec<u32>,
    /// For each transition of the sketch, its position in the net.
    positions: Vec<u32>,
    writer: SketchWriter,
}

impl Sketcher {
    /// Shows `take` each of `nets` that keeps a transition: its position in the shard, its sketch,
    /// and the position in the net of each transition of the sketch. Returns the nets that it has looked at.
    pub fn sketch<F: TypeFilter>(
        &mut self,
        shard: &Relabelled,
        nets: impl Iterator<Item = usize>,
        filter: &F,
        take: impl FnMut(usize, Sketch<'_>, &[u32]) -> Result<()>,
    ) -> Result<Cover> {
        if self.shard.replace(shard.index) != Some(shard.index) {
            self.known.clear();
        }
        shard.visit(nets, &mut Sketching { scratch: self, shard, reader: shard.transition_reader(), filter, take })
    }
}

struct Sketching<'a, F, T> {
    scratch: &'a mut Sketcher,
    shard: &'a Relabelled,
    reader: TransitionReader<'a>,
    filter: &'a F,
    take: T,
}

impl<F: TypeFilter, T: FnMut(usize, Sketch<'_>, &[u32]) -> Result<()>> Visitor for Sketching<'_, F, T> {
    fn net<W: Word>(&mut self, at: usize, net: &NetGraph<'_, W>, type_hashes: &[u64]) -> Result<()> {
        let Sketcher { survivors, first_arcs, writer, positions, .. } = &mut *self.scratch;
        // Whether a transition survives is too random to branch on.
        survivors.resize(type_hashes.len(), 0);
        first_arcs.resize(type_hashes.len(), 0);
        let mut count = 0;
        let mut arcs = 0;
        let passes = self.filter.sieve().test();
        for (position, ((&hash, &degree), first)) in type_hashes.iter().zip(net.degrees).zip(first_arcs).enumerate() {
            survivors[count] = hash >> 32 << 32 | position as u64;
            count += usize::from(passes(hash));
            *first = arcs;
            arcs += degree.index() as u32;
        }
        survivors.truncate(count);
        if count == 0 {
            return Ok(());
        }
        if F::SORTS {
            survivors.sort_unstable();
        }
        writer.start(net.colours.len(), net.places.len());
        positions.clear();
        for survivor in 0..count {
            let position = self.scratch.survivors[survivor] as u32;
            if self.add(net, position as usize, type_hashes[position as usize]) {
                self.scratch.positions.push(position);
            }
        }
        (self.take)(at, self.scratch.writer.finish(F::SORTS), &self.scratch.positions)
    }
}

impl<F: TypeFilter, T> Sketching<'_, F, T> {
    /// Adds a transition to the sketch, if its type is wanted.
    #[inline]
    fn add<W: Word>(&mut self, net: &NetGraph<'_, W>, position: usize, hash: u64) -> bool {
        let start = self.scratch.first_arcs[position] as usize;
        let range = start..start + net.degrees[position].index();
        let reader = self.reader;
        let label = reader.label(net, position);
        let arcs = net.places[range.clone()].iter().zip(&net.roles[range]);
        let arcs = arcs.map(|(&place, &role)| reader.arc(net, place, role));
        let Sketcher { known, writer, .. } = &mut *self.scratch;
        let fits =
            |(_, known, layout): &(u64, u32, SlotLayout)| *known == label && writer.try_add(layout, arcs.clone());
        if let Some((.., layout)) = known.find(hash, fits) {
            return layout.id.is_some();
        }
        let layout = self.learn(label, arcs.clone().map(|(key, _)| key).collect());
        let is_wanted = layout.id.is_some();
        self.scratch.writer.try_add(&layout, arcs);
        self.scratch.known.insert_unique(hash, (hash, label, layout), |&(hash, ..)| hash);
        is_wanted
    }

    /// Spells out a type that is new to this thread, and has it identified.
    #[cold]
    fn learn(&self, label: u32, mut keys: Vec<u64>) -> SlotLayout {
        let ty = self.shard.spell(label, keys.iter().copied());
        keys.sort_unstable();
        keys.dedup();
        keys.sort_by_cached_key(|&key| self.shard.port(key));
        let counts: Vec<_> = ty.ports.iter().map(|&(_, count)| count).collect();
        SlotLayout::new(self.filter.identify(ty), keys.into_iter().zip(counts))
    }
}
