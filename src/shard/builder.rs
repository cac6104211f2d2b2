//! A shard in the making.

use std::borrow::Borrow;
use std::ops::Range;
use std::sync::Arc;

use super::Shard;
use super::body::{Body, RecordExtent};
use super::layout::{ArrayWriter, Image};
use super::names::{StoredIds, width_for};
use super::strings::Strings;
use super::tables::ShardTables;
use crate::net::{Net, Text};
use crate::netgraph::{Interner, RecordTables, Renumbering, Word};
use crate::{Error, Result};

/// The bulk at which a shard takes no further net.
pub(crate) const FULL_BULK: usize = 32 << 20;

/// Keeps every offset within a shard below 2³¹.
const MAX_BULK: usize = 1 << 30;

/// A measure of the room that `net` takes, whatever it is stored with: its words and its text.
pub(crate) fn bulk(net: &Net) -> usize {
    let places = net.places.iter().map(|place| 2 + place.id.len() + place.label.len());
    let transitions = net.transitions.iter().map(|transition| 3 + transition.id.len() + transition.label.len());
    size_of::<RecordExtent>() + net.name.len() + places.sum::<usize>() + transitions.sum::<usize>() + 2 * net.arcs.len()
}

/// Nets as records of full width. What it encodes to depends only on the nets and their order.
#[derive(Default)]
pub(crate) struct ShardBuilder {
    tables: RecordTables,
    extents: Vec<RecordExtent>,
    words: Vec<u32>,
    names: Vec<Text>,
    bulks: Vec<usize>,
    ids: Interner<Text>,
    /// The ids of each net's transitions and then of its places.
    nodes: Vec<u32>,
    /// For each net, where its `nodes` begin.
    node_starts: Vec<usize>,
}

impl ShardBuilder {
    /// Fails if a net breaks a rule of the model.
    pub fn of(nets: impl IntoIterator<Item = impl Borrow<Net>>) -> Result<Self> {
        Self::default().with(nets)
    }

    /// The nets that `shards` show.
    pub fn of_shards(shards: &[Shard]) -> Result<Self> {
        let nets = || shards.iter().flat_map(|shard| (0..shard.len()).map(move |net| (shard, net)));
        let words = nets().map(|(shard, net)| shard.record_len(net)).sum();
        let ids = shards.iter().map(|shard| shard.names().id_count()).sum();
        // A node takes at least a word.
        Self::with_room(words, words, ids).with(nets().map(|(shard, net)| shard.net(net)))
    }

    /// Room that is never used costs no memory, but growing leaves half as much again behind.
    fn with_room(words: usize, nodes: usize, ids: usize) -> Self {
        let mut builder =
            Self { words: Vec::with_capacity(words), nodes: Vec::with_capacity(nodes), ..Self::default() };
        builder.ids.reserve(ids);
        builder
    }

    fn with(mut self, nets: impl IntoIterator<Item = impl Borrow<Net>>) -> Result<Self> {
        let mut last_users = Vec::new();
        for net in nets {
            let net: &Net = net.borrow();
            net.validate()?;
            self.push(net, &mut last_users).map_err(|cause| Error::Invalid {
                file: format!("net {:?}", net.name),
                line: None,
                cause,
            })?;
        }
        Ok(self)
    }

    pub fn len(&self) -> usize {
        self.extents.len()
    }

    /// The [`bulk`] of each net.
    pub fn bulks(&self) -> &[usize] {
        &self.bulks
    }

    /// `last_users` holds, for each id, the number of the last net that had it, counted from 1.
    fn push(&mut self, net: &Net, last_users: &mut Vec<u32>) -> Result<(), String> {
        let bulk = bulk(net);
        if bulk > MAX_BULK {
            return Err("it takes more than 1 GiB to store".into());
        }
        self.node_starts.push(self.nodes.len());
        self.nodes.extend(net.transitions.iter().map(|transition| self.ids.number_text(&transition.id)));
        self.nodes.extend(net.places.iter().map(|place| self.ids.number_text(&place.id)));
        last_users.resize(self.ids.values().len(), 0);
        let user = self.len() + 1;
        for &id in &self.nodes[self.node_starts[user - 1]..] {
            if std::mem::replace(&mut last_users[id as usize], user as u32) == user as u32 {
                return Err(format!("two nodes have the id {:?}", self.ids.values()[id as usize]));
            }
        }
        self.extents.push(RecordExtent {
            start: self.words.len() as u32,
            places: net.places.len() as u32,
            transitions: net.transitions.len() as u32,
        });
        self.tables.write_record(net, &mut self.words);
        self.names.push(net.name.clone());
        self.bulks.push(bulk);
        Ok(())
    }

    /// Where the ids of a net's transitions and of its places lie in `nodes`.
    fn nodes(&self, net: usize) -> (Range<usize>, Range<usize>) {
        let (start, extent) = (self.node_starts[net], self.extents[net]);
        let middle = start + extent.transitions as usize;
        (start..middle, middle..middle + extent.places as usize)
    }

    fn body(&self) -> Body<'_, u32> {
        Body { extents: &self.extents, words: &self.words, shown: Default::default() }
    }

    /// The given nets of each builder, in turn. Builders are let go as soon as they are copied.
    pub fn join(pieces: Vec<(Arc<Self>, Range<usize>)>) -> Self {
        let share = |(builder, nets): &(Arc<Self>, Range<usize>)| {
            let (first, last) = (nets.start, nets.end - 1);
            (
                builder.body().end(last) - builder.extents[first].start as usize,
                builder.nodes(last).1.end - builder.node_starts[first],
            )
        };
        let (words, nodes) = pieces.iter().map(share).fold((0, 0), |sum, share| (sum.0 + share.0, sum.1 + share.1));
        let ids = pieces.iter().map(|(builder, _)| builder.ids.values().len()).sum::<usize>();
        let mut joined = Self::with_room(words, nodes, ids.min(nodes));
        for (builder, nets) in pieces {
            joined.extend(&builder, nets);
        }
        joined
    }

    fn extend(&mut self, other: &Self, nets: Range<usize>) {
        let body = other.body();
        let mut ids = Renumbering::new(&other.ids, &mut self.ids);
        let mut start = self.words.len();
        for net in nets.clone() {
            let extent = other.extents[net];
            self.extents.push(RecordExtent { start: start as u32, ..extent });
            start += body.end(net) - extent.start as usize;
            let (transitions, places) = other.nodes(net);
            self.node_starts.push(self.nodes.len());
            ids.translate(&other.nodes[transitions.start..places.end], &mut self.nodes);
        }
        self.names.extend_from_slice(&other.names[nets.clone()]);
        self.bulks.extend_from_slice(&other.bulks[nets.clone()]);
        self.tables.copy_records(&other.tables, nets.map(|net| body.get(net)), &mut self.words);
    }

    /// The shard. The caller has stopped adding nets at [`FULL_BULK`].
    pub fn encode(&self) -> Image {
        let mut out = ArrayWriter::new();
        ShardTables::write(&self.tables, &mut out);
        out.array(&self.extents);
        let width = width_for(self.words.iter().fold(0, |bits, word| bits | word) as usize);
        out.reserve(self.words.len() * width + self.cold_bytes());
        match width {
            1 => self.write_words::<u8>(&mut out),
            2 => self.write_words::<u16>(&mut out),
            _ => self.write_words::<u32>(&mut out),
        }
        let scanned_len = out.position();
        Strings::write(self.names.iter(), &mut out);
        StoredIds::write(self.ids.values(), (0..self.len()).map(|net| &self.nodes[self.nodes(net).0]), &mut out);
        StoredIds::write(self.ids.values(), (0..self.len()).map(|net| &self.nodes[self.nodes(net).1]), &mut out);
        out.seal(width as u32, self.len(), scanned_len)
    }

    /// A little more than the names and the ids will take.
    fn cold_bytes(&self) -> usize {
        const OVERHEAD_A_TEXT: usize = 16;
        let texts = self.names.iter().chain(self.ids.values()).map(|text| text.len() + OVERHEAD_A_TEXT);
        texts.sum::<usize>() + self.nodes.len() * width_for(self.ids.values().len())
    }

    fn write_words<W: Word>(&self, out: &mut ArrayWriter) {
        for (narrow, &word) in out.blank(self.words.len()).iter_mut().zip(&self.words) {
            *narrow = W::truncate(word);
        }
    }
}
