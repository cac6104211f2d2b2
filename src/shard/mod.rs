//! Shards: some thousand net graphs in one immutable block of bytes that is read in place.
//!
//! `src/reservoir/format.md` specifies the format.

mod body;
mod builder;
mod excerpt;
mod fault;
mod headings;
mod layout;
mod names;
mod stream;
mod strings;
mod tables;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::ops::{Deref, Range};
use std::sync::Arc;

use memmap2::{Mmap, MmapOptions};

pub(crate) use body::{Graphs, with_body};
pub(crate) use builder::{FULL_BULK, ShardBuilder, bulk};
pub(crate) use excerpt::Excerpt;
use excerpt::Shown;
pub(crate) use fault::ShardFault;
pub(crate) use headings::{NetHeading, check_checksums, headings};
use layout::{ArrayReader, Header};
pub(crate) use layout::{Image, checksums_agree};
pub(crate) use names::{Names, NetIds};
pub(crate) use stream::stream_nets;
use tables::ShardTables;

use crate::net::{Net, PlaceId, Role, Text, TransitionId};
use crate::netgraph::{Colour, NetGraph, Word};

/// Where the bytes of a shard lie.
pub(crate) enum Bytes {
    Memory(Arc<Image>),
    Mapped(Mmap),
}

impl Bytes {
    /// Maps a part of `file`, which needs no descriptor afterwards.
    pub fn map(file: &File, offset: u64, len: usize) -> std::io::Result<Self> {
        // SAFETY: pspan never changes a shard once it is written, and a reservoir's shards are
        // replaced only by renaming or unlinking, which leaves a map as it is.
        unsafe { MmapOptions::new().offset(offset).len(len).populate().map(file) }.map(Self::Mapped)
    }

    /// Maps a file of which few pages will be read.
    pub fn map_lazily(file: &File) -> std::io::Result<Self> {
        // SAFETY: as above.
        unsafe { Mmap::map(file) }.map(Self::Mapped)
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Memory(image) => image.bytes(),
            Self::Mapped(map) => map,
        }
    }
}

/// How far to check the bytes of a shard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Check {
    /// Every byte against its checksum, and every position against its table.
    Everything,
    /// The header alone: these bytes were encoded or fully checked by this process.
    Header,
}

/// A loaded shard. Every position in its records is in range.
///
/// Nets go by their numbers among those that it [shows](Self::showing). Its tables may hold more than they use.
pub(crate) struct Shard {
    bytes: Bytes,
    header: Header,
    tables: ShardTables,
    /// Where the records begin in the scanned section.
    body_start: usize,
    /// The positions of the nets that it shows, unless it shows all.
    shown: Option<Vec<u32>>,
}

impl Shard {
    pub fn load(bytes: Bytes, check: Check) -> Result<Self, ShardFault> {
        let header = Header::read(&bytes)?;
        if check == Check::Everything {
            header.check_sections(&bytes)?;
        }
        let (scanned, cold) = header.sections(&bytes);
        let mut arrays = ArrayReader(scanned);
        let tables = ShardTables::read(&mut arrays)?;
        let body_start = scanned.len() - arrays.0.len();
        let graphs = Graphs::read(&mut arrays, header.width, Shown::default())?;
        let names = Names::read(ArrayReader(cold), Shown::default())?;
        if graphs.extents().len() as u64 != header.nets {
            return Err("it has not as many nets as its header says".into());
        }
        if check == Check::Everything {
            with_body!(graphs, body => body.check(tables.bounds()))?;
            names.check(graphs.extents())?;
        }
        Ok(Self { bytes, header, tables, body_start, shown: None })
    }

    /// Hides all nets but those of `excerpt` from everything that reads the shard.
    pub fn showing(self, excerpt: &Excerpt) -> Self {
        if excerpt.is_whole() {
            return Self { shown: None, ..self };
        }
        let mut shown = Vec::with_capacity(excerpt.len());
        excerpt.positions().for_each(|position| shown.push(position as u32));
        Self { shown: Some(shown), ..self }
    }

    #[inline]
    fn shown(&self) -> Shown<'_> {
        Shown(self.shown.as_deref())
    }

    /// Of a net among all that are stored.
    #[inline]
    pub fn position(&self, net: usize) -> usize {
        self.shown().position(net)
    }

    /// The number of nets.
    pub fn len(&self) -> usize {
        self.shown.as_ref().map_or(self.header.nets as usize, Vec::len)
    }

    /// Of some of its nets together.
    pub fn transition_count(&self, nets: impl Iterator<Item = usize>) -> usize {
        let extents = self.graphs().extents();
        nets.map(|net| extents[self.position(net)].transitions as usize).sum()
    }

    /// Tells this shard from any other.
    pub fn checksum(&self) -> u64 {
        self.header.checksum
    }

    pub fn transition_labels(&self) -> &[Text] {
        &self.tables.labels
    }

    pub fn colours(&self) -> &[Colour] {
        &self.tables.colours
    }

    pub fn roles(&self) -> &[Role] {
        &self.tables.roles
    }

    pub fn graphs(&self) -> Graphs<'_> {
        let (scanned, _) = self.header.sections(&self.bytes);
        Graphs::read(&mut ArrayReader(&scanned[self.body_start..]), self.header.width, self.shown())
            .expect("read once by load")
    }

    pub fn names(&self) -> Names<'_> {
        Names::read(ArrayReader(self.header.sections(&self.bytes).1), self.shown()).expect("read once by load")
    }

    /// The words in the record of a net.
    pub fn record_len(&self, net: usize) -> usize {
        let position = self.position(net);
        with_body!(self.graphs(), body => body.end(position) - body.extents[position].start as usize)
    }

    /// The bytes that the position of a transition takes in any of its nets.
    pub fn position_bytes(&self) -> usize {
        names::width_for(self.most_transitions())
    }

    /// Of any net that it stores.
    pub fn most_transitions(&self) -> usize {
        self.graphs().extents().iter().map(|extent| extent.transitions).max().unwrap_or(0) as usize
    }

    /// The nets as they were stored, with their arcs merged and sorted.
    pub fn nets(&self, range: Range<usize>) -> Vec<Net> {
        let names = self.names();
        let owners = &mut Vec::new();
        with_body!(self.graphs(), body => range.map(|net| self.rebuild(body.get(net), &names, net, owners)).collect())
    }

    /// One of [`Self::nets`].
    pub fn net(&self, index: usize) -> Net {
        with_body!(self.graphs(), body => self.rebuild(body.get(index), &self.names(), index, &mut Vec::new()))
    }

    /// `owners` is scratch space.
    fn rebuild<W: Word>(&self, graph: NetGraph<'_, W>, names: &Names<'_>, index: usize, owners: &mut Vec<u32>) -> Net {
        let mut net = Net::new(names.net(index));
        net.places.reserve_exact(graph.colours.len());
        net.transitions.reserve_exact(graph.labels.len());
        net.arcs.reserve_exact(graph.places.len());
        for (id, colour) in names.places(index, graph.colours.len()).zip(graph.colours) {
            let (label, capacity) = &self.colours()[colour.index()];
            net.add_place(id, label.as_str(), *capacity);
        }
        for (id, label) in names.transitions(index, graph.labels.len()).zip(graph.labels) {
            net.add_transition(id, self.transition_labels()[label.index()].as_str());
        }
        graph.list_owners(owners);
        for ((&owner, &place), role) in owners.iter().zip(graph.places).zip(graph.roles) {
            for &(kind, weight) in &self.tables.arcs[role.index()] {
                net.add_arc(TransitionId(owner), PlaceId(place.into()), kind, weight);
            }
        }
        net
    }
}
