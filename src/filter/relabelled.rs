//! A shard with its labels as they are compared, and the hashes of its transitions' types.

use std::sync::OnceLock;

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::cover::Cover;
use crate::Result;
use crate::code::{NodeType, Port};
use crate::collection::Collection;
use crate::net::{Labels, Role, Text};
use crate::netgraph::{NetGraph, Word};
use crate::shard::{Shard, with_body};
use crate::util::hash::mix;

fn label_hash(label: &str) -> u64 {
    xxh3_64(label.as_bytes())
}

fn colour_hash(label: &str, capacity: Option<u64>) -> u64 {
    xxh3_64_with_seed(label.as_bytes(), !capacity.unwrap_or(0)) | 1
}

fn role_hash(role: &Role) -> u64 {
    role.0.iter().fold(1, |hash: u64, &weight| mix(hash.wrapping_add(weight))) | 1
}

/// The hash that a scan finds for every transition of this type. It is a sum over
/// the ports, so that a scan needs neither to sort them nor to branch on their number.
pub(crate) fn type_hash(ty: &NodeType) -> u64 {
    let ports = ty.ports.iter().map(|(port, count)| {
        role_hash(&port.role).wrapping_mul(colour_hash(&port.label, port.capacity)).wrapping_mul(u64::from(*count))
    });
    mix(ports.fold(label_hash(&ty.label), u64::wrapping_add))
}

/// One of a shard's tables, after the label options have acted on it.
struct Table<T> {
    values: Vec<T>,
    hashes: Vec<u64>,
    representatives: OnceLock<Vec<u32>>,
}

impl<T: Send + Sync + Eq + std::hash::Hash> Table<T> {
    fn new<S: Sync>(stored: &[S], rewrite: impl Fn(&S) -> (T, u64) + Sync + Send) -> Self {
        let (values, hashes) = stored.par_iter().with_min_len(1 << 10).map(rewrite).unzip();
        Self { values, hashes, representatives: OnceLock::new() }
    }

    /// For each entry, the first entry that has become equal to it.
    fn representatives(&self) -> &[u32] {
        self.representatives.get_or_init(|| {
            let mut first = HashMap::default();
            (0..).zip(&self.values).map(|(index, value)| *first.entry(value).or_insert(index)).collect()
        })
    }
}

/// A shard, with its labels as they are compared.
pub(crate) struct Relabelled {
    pub index: usize,
    /// The number of its first net in the collection.
    pub first_net: u64,
    pub shard: Shard,
    labels: Table<Text>,
    colours: Table<(Text, Option<u64>)>,
    role_hashes: Vec<u64>,
}

impl Relabelled {
    pub fn load(collection: &Collection, index: usize, first_net: u64, labels: &Labels) -> Result<Self> {
        let shard = collection.shard(index)?;
        Ok(Self {
            index,
            first_net,
            labels: Table::new(shard.transition_labels(), |label| {
                let label = labels.of_transition(label);
                let hash = label_hash(&label);
                (label, hash)
            }),
            colours: Table::new(shard.colours(), |(label, capacity)| {
                let label = labels.of_place(label);
                let hash = colour_hash(&label, *capacity);
                ((label, *capacity), hash)
            }),
            role_hashes: shard.roles().iter().map(role_hash).collect(),
            shard,
        })
    }

    pub(super) fn transition_reader(&self) -> TransitionReader<'_> {
        TransitionReader { labels: self.labels.representatives(), colours: self.colours.representatives() }
    }

    /// The port of an arc with this [key](arc_key).
    pub(super) fn port(&self, key: u64) -> Port {
        let (label, capacity) = self.colours.values[key as u32 as usize].clone();
        Port { role: self.shard.roles()[(key >> 32) as usize], label, capacity }
    }

    pub(super) fn spell(&self, label: u32, keys: impl Iterator<Item = u64>) -> NodeType {
        NodeType::new(self.labels.values[label as usize].clone(), keys.map(|key| self.port(key)).collect())
    }

    pub fn type_of(&self, net: usize, transition: usize) -> NodeType {
        with_body!(self.shard.graphs(), body => {
            let net = body.get(net);
            let (places, roles) = net.taggings().nth(transition).unwrap_or_default();
            let keys = places.iter().zip(roles).map(|(place, role)| arc_key(role.index(), net.colours[place.index()].index() as u32));
            self.spell(net.labels[transition].index() as u32, keys)
        })
    }

    #[inline]
    pub fn cover_of(&self, net: usize) -> Cover {
        let position = self.shard.position(net);
        Cover::of(self.shard.checksum(), position..position + 1)
    }

    /// Shows `visitor` each of these nets, with the hashes of its transitions' types, and returns which they were.
    pub(super) fn visit(&self, nets: impl Iterator<Item = usize>, visitor: &mut impl Visitor) -> Result<Cover> {
        let mut hasher = TypeHasher::default();
        let mut visited = Cover::default();
        with_body!(self.shard.graphs(), body => for net in nets {
            hasher.visit(self, net, &body.get(net), visitor)?;
            visited += self.cover_of(net);
        });
        Ok(visited)
    }
}

/// The role of an arc and the colour of its place, in one word.
#[inline(always)]
fn arc_key(role: usize, colour: u32) -> u64 {
    (role as u64) << 32 | u64::from(colour)
}

/// Reads the transitions of one shard as numbers, which are equal wherever the compared labels are.
#[derive(Clone, Copy)]
pub(super) struct TransitionReader<'a> {
    labels: &'a [u32],
    colours: &'a [u32],
}

impl TransitionReader<'_> {
    #[inline(always)]
    pub fn label<W: Word>(self, net: &NetGraph<'_, W>, transition: usize) -> u32 {
        self.labels[net.labels[transition].index()]
    }

    /// The [key](arc_key) of an arc, and its place.
    #[inline(always)]
    pub fn arc<W: Word>(self, net: &NetGraph<'_, W>, place: W, role: W) -> (u64, u32) {
        (arc_key(role.index(), self.colours[net.colours[place.index()].index()]), place.into())
    }
}

/// Takes net graphs of any word width. An error ends the visit.
pub(super) trait Visitor {
    fn net<W: Word>(&mut self, index: usize, net: &NetGraph<'_, W>, type_hashes: &[u64]) -> Result<()>;
}

#[derive(Default)]
struct TypeHasher {
    colours: Vec<u64>,
    running_sums: Vec<u64>,
    types: Vec<u64>,
}

impl TypeHasher {
    #[inline]
    fn visit<W: Word>(
        &mut self,
        shard: &Relabelled,
        at: usize,
        net: &NetGraph<'_, W>,
        visitor: &mut impl Visitor,
    ) -> Result<()> {
        self.colours.clear();
        self.colours.extend(net.colours.iter().map(|&colour| shard.colours.hashes[colour.index()]));

        let colours = self.colours.as_slice();
        let roles = shard.role_hashes.as_slice();
        let mut sum = 0u64;
        self.running_sums.clear();
        self.running_sums.push(sum);
        self.running_sums.extend(net.places.iter().zip(net.roles).map(move |(&place, &role)| {
            sum = sum.wrapping_add(colours[place.index()].wrapping_mul(roles[role.index()]));
            sum
        }));

        let sums = self.running_sums.as_slice();
        let labels = shard.labels.hashes.as_slice();
        let mut end = 0;
        let mut before = 0u64;
        self.types.clear();
        self.types.extend(net.labels.iter().zip(net.degrees).map(move |(&label, &degree)| {
            end += degree.index();
            let ports = sums[end].wrapping_sub(std::mem::replace(&mut before, sums[end]));
            mix(labels[label.index()].wrapping_add(ports))
        }));
        visitor.net(at, net, &self.types)
    }
}
