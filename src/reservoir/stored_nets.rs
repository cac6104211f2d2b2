//! Tells which nets a reservoir holds already.

use std::hash::BuildHasher;

use dashmap::DashSet;
use foldhash::quality::RandomState;
use rayon::prelude::*;

use super::ShardFile;
use super::digest::digest;
use crate::input::plain_name;
use crate::net::Net;
use crate::shard::NetHeading;
use crate::{Control, Phase, Result};

/// An index of headings. A stored net is read only once a new net has its heading.
pub(super) struct StoredNets<'a> {
    files: &'a [ShardFile],
    /// The position of each shard's first net.
    firsts: Vec<u64>,
    hasher: RandomState,
    /// Sorted. For each net, its position in the bits of `position_mask`, and its key in the others.
    index: Vec<u64>,
    position_mask: u64,
    /// The keys whose nets have been read, and the digests of those nets.
    read: DashSet<u64, RandomState>,
    digests: DashSet<u128, RandomState>,
}

impl<'a> StoredNets<'a> {
    pub fn index(files: &'a [ShardFile], control: &Control) -> Result<Self> {
        let mut nets = 0;
        let firsts = files.iter().map(|file| {
            let first = nets;
            nets += file.nets().len() as u64;
            first
        });
        let firsts = firsts.collect();
        let position_mask = nets.next_power_of_two() - 1;
        let (hasher, index, read, digests) = Default::default();
        let mut stored = Self { files, firsts, hasher, index, position_mask, read, digests };
        control.begin(Phase::Scanning, Some(nets));
        let of_shard = |(file, &first): (&ShardFile, &u64)| {
            control.check()?;
            file.check_checksums()?;
            let keys = file.headings(|heading| Some(stored.key(&heading)))?;
            control.advance(keys.len() as u64);
            Ok(keys.into_iter().zip(first..).map(|(key, position)| key | position).collect())
        };
        stored.index = files.par_iter().zip(&stored.firsts).map(of_shard).collect::<Result<Vec<Vec<_>>>>()?.concat();
        stored.index.par_sort_unstable();
        Ok(stored)
    }

    /// Removes the nets that are stored with the same name and content.
    pub fn remove_from(&self, nets: &mut Vec<Net>, control: &Control) -> Result<()> {
        let key = |net: &Net| Some(self.key(&NetHeading::of(net))).filter(|&key| self.positions(key).next().is_some());
        let keys: Vec<_> = nets.iter().map(key).collect();
        let mut unread: Vec<_> = keys.iter().flatten().copied().filter(|key| !self.read.contains(key)).collect();
        unread.sort_unstable();
        unread.dedup();
        self.read_nets(unread.iter().flat_map(|&key| self.positions(key)).collect(), control)?;
        unread.into_iter().for_each(|key| _ = self.read.insert(key));
        let mut keys = keys.into_iter();
        nets.retain_mut(|net| keys.next().flatten().is_none() || !self.digests.contains(&digest(net)));
        Ok(())
    }

    fn key(&self, heading: &NetHeading) -> u64 {
        self.hasher.hash_one((plain_name(heading.name), heading.places, heading.transitions)) & !self.position_mask
    }

    fn positions(&self, key: u64) -> impl Iterator<Item = u64> {
        let from_first = &self.index[self.index.partition_point(|&other| other < key)..];
        from_first.iter().map(move |other| other ^ key).take_while(|&position| position <= self.position_mask)
    }

    fn read_nets(&self, mut positions: Vec<u64>, control: &Control) -> Result<()> {
        let shard_of = |position| self.firsts.partition_point(|&first| first <= position) - 1;
        positions.sort_unstable();
        for positions in positions.chunk_by(|&a, &b| shard_of(a) == shard_of(b)) {
            control.check()?;
            let number = shard_of(positions[0]);
            let shard = self.files[number].load()?;
            for net in positions.iter().map(|position| (position - self.firsts[number]) as usize) {
                self.digests.insert(digest(&mut shard.net(net)));
            }
        }
        Ok(())
    }
}
