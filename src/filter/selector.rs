//! The transitions of single nets whose types are in a given alphabet, found in one look at each net.

use foldhash::HashMap;

use super::buckets::Sieve;
use super::cover::Cover;
use super::relabelled::{Relabelled, TransitionReader, Visitor, type_hash};
use super::sketch::check_size;
use crate::Result;
use crate::code::{Alphabet, Graph, GraphBuilder, Link, NodeType, PortId, TypeId};
use crate::net::PlaceId;
use crate::netgraph::{NetGraph, Word};
use crate::util::per_thread::PerThread;

/// What a net has of an alphabet, in the net's own order.
#[derive(Default)]
pub(crate) struct SelectedNet {
    /// The net's position in its shard.
    pub position: usize,
    pub place_count: usize,
    pub types: Vec<TypeId>,
    /// For each transition, its position in the net.
    pub transitions: Vec<u32>,
    /// Where the links of each transition begin, and one more.
    starts: Vec<u32>,
    /// May go on past the last transition's.
    links: Vec<Link>,
    /// The other transitions: the hash of the type of each, and its position in the net.
    pub left_out: Vec<(u64, u32)>,
}

impl SelectedNet {
    /// One for each place of a transition, in the order of its ports.
    #[inline]
    pub fn links(&self, node: usize) -> &[Link] {
        &self.links[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    pub fn link_count(&self) -> usize {
        self.starts[self.types.len()] as usize
    }

    pub fn graph<'a>(&self, builder: &'a mut GraphBuilder) -> Result<&'a Graph> {
        check_size(self.types.len(), self.link_count())?;
        self.types.iter().enumerate().for_each(|(node, &ty)| builder.add(ty, self.links(node).iter().copied()));
        Ok(builder.build())
    }
}

/// How a type is written in one shard.
#[derive(Clone, Default)]
struct TypeSpelling {
    shard: Option<usize>,
    label: u32,
    /// The keys of its arcs, sorted, each with the position and the port of its link.
    arcs: Vec<(u64, u32, PortId)>,
}

#[derive(Default)]
struct Scratch {
    net: SelectedNet,
    /// For each type.
    spellings: Vec<TypeSpelling>,
    /// Of the transitions that pass the sieve: the position, and where the arcs begin.
    survivors: Vec<(u32, u32)>,
    arcs: Vec<(u64, u32)>,
}

/// Serves one collection.
pub(crate) struct Selector<'a> {
    types: &'a [NodeType],
    ids: HashMap<&'a NodeType, TypeId>,
    /// Only proposes a type.
    by_hash: HashMap<u64, TypeId>,
    sieve: Sieve,
    scratch: PerThread<Scratch>,
}

impl<'a> Selector<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let types = alphabet.types();
        let by_hash: HashMap<_, _> = types.iter().map(type_hash).zip((0..).map(TypeId)).collect();
        let sieve = Sieve::of(types.iter());
        Self { types, ids: alphabet.ids(), by_hash, sieve, scratch: PerThread::new() }
    }

    /// Shows `take` each of `nets`, and returns which they were.
    pub fn select(
        &self,
        shard: &Relabelled,
        nets: impl Iterator<Item = usize>,
        take: impl FnMut(&SelectedNet) -> Result<()>,
    ) -> Result<Cover> {
        let reader = shard.transition_reader();
        self.scratch.with(|scratch| {
            scratch.spellings.resize(self.types.len(), TypeSpelling::default());
            shard.visit(nets, &mut Selecting { selector: self, scratch, shard, reader, take })
        })
    }
}

struct Selecting<'a, T> {
    selector: &'a Selector<'a>,
    scratch: &'a mut Scratch,
    shard: &'a Relabelled,
    reader: TransitionReader<'a>,
    take: T,
}

impl<T: FnMut(&SelectedNet) -> Result<()>> Visitor for Selecting<'_, T> {
    fn net<W: Word>(&mut self, at: usize, stored: &NetGraph<'_, W>, type_hashes: &[u64]) -> Result<()> {
        let Scratch { net, spellings, survivors, arcs } = &mut *self.scratch;
        // Whether a transition survives is too random to branch on.
        survivors.resize(type_hashes.len(), (0, 0));
        net.left_out.resize(type_hashes.len(), (0, 0));
        let mut kept = 0;
        let mut first_arc = 0;
        let survivors = survivors.as_mut_slice();
        let left_out = net.left_out.as_mut_slice();
        let passes = self.selector.sieve.test();
        for (position, (&hash, &degree)) in type_hashes.iter().zip(stored.degrees).enumerate() {
            survivors[kept] = (position as u32, first_arc);
            left_out[position - kept] = (hash, position as u32);
            kept += usize::from(passes(hash));
            first_arc += degree.index() as u32;
        }
        net.left_out.truncate(type_hashes.len() - kept);
        net.position = at;
        net.place_count = stored.colours.len();
        net.types.resize(kept, TypeId(0));
        net.transitions.resize(kept, 0);
        net.starts.resize(kept + 1, 0);
        net.links.resize(stored.places.len().max(net.links.len()), Link { place: PlaceId(0), port: PortId(0) });

        let SelectedNet { types, transitions, starts, links, left_out, .. } = net;
        let types = &mut types[..kept];
        let transitions = &mut transitions[..kept];
        let starts = &mut starts[1..=kept];
        let links = &mut links[..];
        let mut count = 0;
        let mut end = 0;
        let spellings = spellings.as_mut_slice();
        for &(position, first_arc) in &survivors[..kept] {
            let hash = type_hashes[position as usize];
            let degree = stored.degrees[position as usize].index();
            let label = self.reader.label(stored, position as usize);
            let places = &stored.places[first_arc as usize..][..degree];
            let roles = &stored.roles[first_arc as usize..][..degree];
            let arc = |at: usize| self.reader.arc(stored, places[at], roles[at]);
            let pair;
            let sorted = if degree == 2 {
                let first = arc(0);
                let second = arc(1);
                pair = std::hint::select_unpredictable(first.0 <= second.0, [first, second], [second, first]);
                &pair[..]
            } else {
                arcs.clear();
                arcs.extend((0..degree).map(arc));
                arcs.sort_by_key(|&(key, _)| key);
                &arcs[..]
            };
            let fits = |spelling: &TypeSpelling| {
                (spelling.shard, spelling.label, spelling.arcs.len()) == (Some(self.shard.index), label, degree)
                    && spelling.arcs.iter().zip(sorted).all(|(known, arc)| known.0 == arc.0)
            };
            let ty = self.selector.by_hash.get(&hash).and_then(|&ty| match fits(&spellings[ty.index()]) {
                true => Some(ty),
                false => self.selector.learn(self.shard, label, sorted, spellings),
            });
            let Some(ty) = ty else {
                left_out.push((hash, position));
                continue;
            };
            for (&(_, link, port), &(_, place)) in spellings[ty.index()].arcs.iter().zip(sorted) {
                links[end + link as usize] = Link { place: PlaceId(place), port };
            }
            end += degree;
            types[count] = ty;
            transitions[count] = position;
            starts[count] = end as u32;
            count += 1;
        }
        net.types.truncate(count);
        net.transitions.truncate(count);
        (self.take)(net)
    }
}

impl Selector<'_> {
    /// Identifies a transition in full, and notes how its type is written.
    #[cold]
    fn learn(
        &self,
        shard: &Relabelled,
        label: u32,
        arcs: &[(u64, u32)],
        spellings: &mut [TypeSpelling],
    ) -> Option<TypeId> {
        let ty = shard.spell(label, arcs.iter().map(|&(key, _)| key));
        let id = *self.ids.get(&ty)?;
        let mut arcs: Vec<_> = arcs.iter().map(|&(key, _)| (key, 0, ty.port_id(&shard.port(key)))).collect();
        arcs.sort_unstable_by_key(|&(.., port)| port);
        (0..).zip(&mut arcs).for_each(|(position, (_, link, _))| *link = position);
        arcs.sort_unstable();
        spellings[id.index()] = TypeSpelling { shard: Some(shard.index), label, arcs };
        Some(id)
    }
}
