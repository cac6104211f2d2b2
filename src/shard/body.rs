//! The records of a shard, read in place.

use bytemuck::{Pod, Zeroable};

use super::excerpt::Shown;
use super::fault::ShardFault;
use super::layout::ArrayReader;
use crate::netgraph::{Bounds, NetGraph, Word};

/// Where a net's record begins, in words, and how it divides. It ends where the next begins.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RecordExtent {
    pub start: u32,
    pub places: u32,
    pub transitions: u32,
}

/// The net graphs of a shard, in the width that the shard has.
#[derive(Clone, Copy)]
pub(crate) enum Graphs<'a> {
    U8(Body<'a, u8>),
    U16(Body<'a, u16>),
    U32(Body<'a, u32>),
}

/// Evaluates `$work` with `$body` bound to the [`Body`] in some [`Graphs`], whatever its width.
macro_rules! with_body {
    ($graphs:expr, $body:ident => $work:expr) => {
        match $graphs {
            $crate::shard::Graphs::U8($body) => $work,
            $crate::shard::Graphs::U16($body) => $work,
            $crate::shard::Graphs::U32($body) => $work,
        }
    };
}
pub(crate) use with_body;

impl<'a> Graphs<'a> {
    pub(super) fn read(arrays: &mut ArrayReader<'a>, width: u32, shown: Shown<'a>) -> Result<Self, ShardFault> {
        let extents = arrays.array()?;
        match width {
            1 => Ok(Self::U8(Body { extents, words: arrays.array()?, shown })),
            2 => Ok(Self::U16(Body { extents, words: arrays.array()?, shown })),
            4 => Ok(Self::U32(Body { extents, words: arrays.array()?, shown })),
            _ => Err("its words have no known width".into()),
        }
    }

    pub(super) fn extents(self) -> &'a [RecordExtent] {
        with_body!(self, body => body.extents)
    }
}

/// Net graphs of one width.
#[derive(Clone, Copy)]
pub(crate) struct Body<'a, W> {
    pub(super) extents: &'a [RecordExtent],
    pub(super) words: &'a [W],
    pub(super) shown: Shown<'a>,
}

impl<'a, W: Word> Body<'a, W> {
    #[inline]
    pub fn get(&self, net: usize) -> NetGraph<'a, W> {
        let position = self.shown.position(net);
        let extent = self.extents[position];
        let record = &self.words[extent.start as usize..self.end(position)];
        NetGraph::new(record, extent.places as usize, extent.transitions as usize)
    }

    #[inline]
    pub(super) fn end(&self, net: usize) -> usize {
        self.extents.get(net + 1).map_or(self.words.len(), |next| next.start as usize)
    }

    /// After this, no position in a record can be out of range.
    pub(super) fn check(&self, bounds: Bounds) -> Result<(), ShardFault> {
        for (net, extent) in self.extents.iter().enumerate() {
            let nodes_end = u64::from(extent.start) + u64::from(extent.places) + 2 * u64::from(extent.transitions);
            let end = self.end(net);
            if nodes_end > end as u64 || end > self.words.len() || !self.get(net).is_well_formed(bounds) {
                return Err("a net is malformed".into());
            }
        }
        Ok(())
    }
}
