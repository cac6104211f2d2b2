//! Each net that is read claims a stored one that is the same, or else is added.

use rayon::prelude::*;

use crate::input::Nets;
use crate::net::Net;
use crate::reservoir::digest::digest;
use crate::reservoir::shard_file::nets_in;
use crate::reservoir::{Batch, ShardFile};
use crate::shard::stream_nets;
use crate::{Control, Phase, Result};

/// A digest in halves, which pack tighter.
type PackedDigest = [u64; 2];

fn key(net: &mut Net) -> PackedDigest {
    bytemuck::cast(digest(net))
}

/// The digest and the number of each stored net that can be claimed, sorted.
pub(super) struct DigestIndex(Vec<(PackedDigest, usize)>);

impl DigestIndex {
    /// Of the nets that `files` show, which have these `numbers`.
    pub fn of(files: &[ShardFile], mut numbers: impl Iterator<Item = usize> + Send, control: &Control) -> Result<Self> {
        control.begin(Phase::Scanning, Some(nets_in(files)));
        let mut entries = Vec::with_capacity(nets_in(files) as usize);
        // Shards are checked as they are loaded, which here is most of the work.
        for files in files.chunks(rayon::current_num_threads()) {
            let shards: Vec<_> = files.par_iter().map(ShardFile::load).collect();
            let digests = |_, mut nets: Vec<Net>| Ok(nets.iter_mut().map(key).collect());
            stream_nets(shards.into_iter(), control, digests, |keys: Vec<_>| {
                entries.extend(keys.into_iter().zip(&mut numbers));
                Ok(())
            })?;
        }
        entries.par_sort_unstable();
        Ok(Self(entries))
    }

    /// The first entry with the digest of `net`.
    fn find(&self, net: &mut Net) -> Option<usize> {
        let key = key(net);
        let at = self.0.partition_point(|entry| entry.0 < key);
        self.0.get(at).is_some_and(|entry| entry.0 == key).then_some(at)
    }
}

/// The claims so far. Copies are claimed in the order of their numbers.
pub(super) struct Claims<'a> {
    index: &'a DigestIndex,
    /// For the first entry with each digest, how often that was claimed.
    counts: Vec<usize>,
    offered: usize,
    /// Each claim, as the position of a net among those that were offered, and the number of its stored twin.
    pub made: Vec<(usize, usize)>,
}

impl<'a> Claims<'a> {
    pub fn new(index: &'a DigestIndex) -> Self {
        Self { index, counts: vec![0; index.0.len()], offered: 0, made: Vec::new() }
    }

    /// The nets to add: the unknown ones, and copies beyond those that are stored.
    pub fn settle(&mut self, offer: Offer) -> Result<Batch> {
        let mut added = Vec::new();
        for (net, entry) in &offer.nets {
            match entry.and_then(|first| self.claim(first)) {
                Some(stored) => self.made.push((self.offered, stored)),
                None => added.push(net),
            }
            self.offered += 1;
        }
        // Where nothing can be claimed, the nets have not been kept.
        if added.len() == offer.unknown.len() || offer.nets.is_empty() { Ok(offer.unknown) } else { Batch::of(added) }
    }

    /// Claims one of the copies whose entries begin at `first`, if one is left.
    fn claim(&mut self, first: usize) -> Option<usize> {
        let entries = &self.index.0;
        let &(_, number) = entries.get(first + self.counts[first]).filter(|entry| entry.0 == entries[first].0)?;
        self.counts[first] += 1;
        Some(number)
    }
}

/// Nets of the inputs, prepared in parallel. Only their claims are made in order.
pub(super) struct Offer {
    /// With the first entry of each in the index.
    nets: Vec<(Net, Option<usize>)>,
    /// Those that have none.
    unknown: Batch,
}

impl Offer {
    pub fn new(nets: Nets<'_>, index: &DigestIndex) -> Result<Self> {
        if index.0.is_empty() {
            return Ok(Self { nets: Vec::new(), unknown: Batch::of(nets)? });
        }
        let look_up = |mut net| {
            let entry = index.find(&mut net);
            (net, entry)
        };
        let nets: Vec<_> = nets.map(look_up).collect();
        let unknown = Batch::of(nets.iter().filter(|(_, entry)| entry.is_none()).map(|(net, _)| net))?;
        Ok(Self { nets, unknown })
    }
}
