//! The cold section: the names of nets and the ids of their nodes, which mining does not need.

use super::body::RecordExtent;
use super::excerpt::Shown;
use super::fault::ShardFault;
use super::layout::{ArrayReader, ArrayWriter};
use super::strings::Strings;
use crate::net::Text;

/// The names in a shard, by position.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    nets: Strings<'a>,
    transitions: StoredIds<'a>,
    places: StoredIds<'a>,
    shown: Shown<'a>,
}

impl<'a> Names<'a> {
    pub fn net(&self, net: usize) -> &'a str {
        self.nets.get(self.shown.position(net))
    }

    #[inline(always)]
    pub fn transitions_of(&self, net: usize) -> NetIds<'_> {
        NetIds { stored: &self.transitions, start: self.transitions.starts[self.shown.position(net)] }
    }

    /// The different ids of all transitions.
    pub fn transition_dictionary(&self) -> impl ExactSizeIterator<Item = &'a str> {
        self.transitions.dictionary.iter()
    }

    /// The ids of a net that has `count` transitions.
    #[inline(always)]
    pub fn transitions(&self, net: usize, count: usize) -> impl Iterator<Item = &'a str> {
        self.transitions.first(self.shown.position(net), count)
    }

    /// The ids of a net that has `count` places.
    #[inline(always)]
    pub fn places(&self, net: usize, count: usize) -> impl Iterator<Item = &'a str> {
        self.places.first(self.shown.position(net), count)
    }

    /// At least the number of different ids.
    pub(super) fn id_count(&self) -> usize {
        self.transitions.dictionary.len() + self.places.dictionary.len()
    }

    pub(super) fn read(mut arrays: ArrayReader<'a>, shown: Shown<'a>) -> Result<Self, ShardFault> {
        let arrays = &mut arrays;
        Ok(Self {
            nets: Strings::read(arrays)?,
            transitions: StoredIds::read(arrays)?,
            places: StoredIds::read(arrays)?,
            shown,
        })
    }

    pub(super) fn check(&self, extents: &[RecordExtent]) -> Result<(), ShardFault> {
        self.nets.check()?;
        if self.nets.len() != extents.len() {
            return Err("it has not one name for each net".into());
        }
        self.transitions.check(extents.iter().map(|extent| extent.transitions))?;
        self.places.check(extents.iter().map(|extent| extent.places))
    }
}

/// The ids of one kind of node in one net.
#[derive(Clone, Copy)]
pub(crate) struct NetIds<'a> {
    stored: &'a StoredIds<'a>,
    start: u32,
}

impl<'a> NetIds<'a> {
    #[inline(always)]
    pub fn get(self, node: usize) -> &'a str {
        self.stored.get_from(self.start, node)
    }

    /// The position of a node's id among the different ones.
    #[inline(always)]
    pub fn in_dictionary(self, node: usize) -> usize {
        let index = (self.start % LISTED) as usize + node;
        if self.start < LISTED { index } else { self.stored.listed(index) }
    }
}

/// The ids of one kind of node.
///
/// Most nets use either the ids of all others (`t0`, `t1`, …) or ids of their own. Both are a run
/// in a dictionary kept in order of first appearance, so that such a net costs just its start.
/// Any other net has a list of positions in the dictionary.
#[derive(Clone, Copy)]
pub(super) struct StoredIds<'a> {
    dictionary: Strings<'a>,
    /// For each net, where its run begins, or [`LISTED`] plus where its list begins.
    starts: &'a [u32],
    /// Positions in the dictionary, each in as few bytes as its length allows.
    lists: &'a [u8],
}

const LISTED: u32 = 1 << 31;

/// The bytes that a number up to `largest` needs.
pub(super) fn width_for(largest: usize) -> usize {
    match largest {
        0..=0xff => 1,
        0x100..=0xffff => 2,
        _ => 4,
    }
}

impl<'a> StoredIds<'a> {
    /// Writes the ids of each of `nets`, which are given as positions in `ids`.
    pub fn write<'n>(ids: &[Text], nets: impl Iterator<Item = &'n [u32]>, out: &mut ArrayWriter) {
        const UNSEEN: u32 = u32::MAX;
        // The positions in `ids` of those that the dictionary has, and the other way round.
        let mut dictionary = Vec::new();
        let mut entries = vec![UNSEEN; ids.len()];
        let mut starts = Vec::new();
        let mut lists = Vec::new();
        for net in nets {
            let start = lists.len();
            lists.extend(net.iter().map(|&id| {
                let entry = &mut entries[id as usize];
                if *entry == UNSEEN {
                    *entry = dictionary.len() as u32;
                    dictionary.push(id);
                }
                *entry
            }));
            if lists[start..].is_sorted_by(|&before, &id| before + 1 == id) {
                starts.push(lists.get(start).copied().unwrap_or(0));
                lists.truncate(start);
            } else {
                starts.push(LISTED + start as u32);
            }
        }
        let width = width_for(dictionary.len());
        Strings::write(dictionary.iter().map(|&id| &ids[id as usize]), out);
        out.array(&starts);
        for (bytes, id) in out.blank::<u8>(lists.len() * width).chunks_exact_mut(width).zip(lists) {
            bytes.copy_from_slice(&id.to_le_bytes()[..width]);
        }
    }

    fn read(arrays: &mut ArrayReader<'a>) -> Result<Self, ShardFault> {
        Ok(Self { dictionary: Strings::read(arrays)?, starts: arrays.array()?, lists: arrays.array()? })
    }

    fn check(&self, counts: impl ExactSizeIterator<Item = u32>) -> Result<(), ShardFault> {
        self.dictionary.check()?;
        let (known, width) = (self.dictionary.len(), width_for(self.dictionary.len()));
        let listed = self.lists.len() / width;
        let largest = match width {
            1 => self.lists.iter().copied().reduce(u8::max).map(usize::from),
            _ => (0..listed).map(|index| self.listed(index)).max(),
        };
        let fits = |(&start, count): (&u32, u32)| {
            u64::from(start % LISTED) + u64::from(count) <= if start < LISTED { known } else { listed } as u64
        };
        let sound = self.starts.len() == counts.len()
            && largest.is_none_or(|largest| largest < known)
            && self.starts.iter().zip(counts).all(fits);
        if sound { Ok(()) } else { Err("a node has no id".into()) }
    }

    #[inline(always)]
    fn first(&self, net: usize, count: usize) -> impl Iterator<Item = &'a str> {
        let start = self.starts[net];
        (0..count).map(move |node| self.get_from(start, node))
    }

    #[inline(always)]
    fn get_from(&self, start: u32, node: usize) -> &'a str {
        self.dictionary.get(NetIds { stored: self, start }.in_dictionary(node))
    }

    fn listed(&self, index: usize) -> usize {
        let width = width_for(self.dictionary.len());
        self.lists[index * width..][..width].iter().rev().fold(0, |id, &byte| id << 8 | usize::from(byte))
    }
}
