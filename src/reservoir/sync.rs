//! Makes a reservoir hold exactly the nets of its inputs.
//!
//! Each net of the inputs claims a stored one that is the same, or else is added. A shard with an
//! unclaimed net leaves the reservoir, and its claimed nets are written again behind the added ones.

use std::path::Path;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::digest::digest;
use super::losses::Losses;
use super::shard_file::nets_in;
use super::{Batch, PackOptions, ReservoirSummary, ReservoirWriter, ShardFile, Sources};
use crate::input::ReadReport;
use crate::net::Net;
use crate::shard::stream_nets;
use crate::{Control, Error, Phase, Result};

pub(super) fn sync(
    sources: &Sources,
    dir: &Path,
    mut writer: ReservoirWriter,
    options: &PackOptions,
    control: &Control,
) -> Result<(ReservoirSummary, ReadReport)> {
    let files = writer.stored();
    let index = DigestIndex::of(&files, control)?;
    let mut claims = Claims::new(&index);
    let consume = |offer: Offer| writer.write(offer.settle(&mut claims)?);
    let (report, inventory) = sources.stream(&options.read, control, |nets| Offer::new(nets, &index), consume)?;
    // A missing mount must not empty the reservoir, not even where bad inputs are skipped.
    if let Some(path) = inventory.barren_inputs.first() {
        return Err(Error::NoNets { path: path.clone() });
    }

    let Claims { positions: claimed, counts, .. } = claims;
    // The names that are compared below take the room of these.
    drop(counts);
    drop(index);
    let released = write_survivors(&files, &claimed, &mut writer, control)?;
    let staged = writer.finish(control)?;
    if !released.is_empty() {
        let losses = Losses::of(&files, &released, &staged.new_shards(), control)?;
        if !options.read.skip_invalid {
            losses.refuse_barren(&inventory.barren_files)?;
            losses.refuse_untraced(&inventory.barren_files, &sources.text)?;
        }
        if !options.force {
            losses.refuse_most(dir)?;
        }
    }
    let summary = staged.commit(&released, control)?;
    let (kept, dropped) = (claimed.count_ones(..) as u64, claimed.count_zeroes(..) as u64);
    Ok((ReservoirSummary { added: report.nets - kept, already_stored: kept, dropped, ..summary }, report))
}

/// Writes the claimed nets of the shards that lose one, and returns the positions of those shards.
fn write_survivors(
    files: &[ShardFile],
    claimed: &FixedBitSet,
    writer: &mut ReservoirWriter,
    control: &Control,
) -> Result<Vec<usize>> {
    let (mut released, mut reread, mut survives, mut end) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (position, file) in files.iter().enumerate() {
        let nets = end..end + file.listing().nets as usize;
        end = nets.end;
        if !claimed.contains_all_in_range(nets.clone()) {
            released.push(position);
            if claimed.contains_any_in_range(nets.clone()) {
                reread.push(file);
                survives.extend(nets.map(|net| claimed[net]));
            }
        }
    }
    control.begin(Phase::Writing, Some(survives.len() as u64));
    let select = |first: u64, nets: Vec<Net>| {
        Batch::of(nets.iter().zip(&survives[first as usize..]).filter_map(|(net, survives)| survives.then_some(net)))
    };
    stream_nets(reread.into_iter().map(ShardFile::load), control, select, |batch| writer.write(batch))?;
    Ok(released)
}

/// A digest in halves, which pack tighter.
type Key = [u64; 2];

fn key(net: &mut Net) -> Key {
    bytemuck::cast(digest(net))
}

/// The digest and the position of each stored net, sorted.
struct DigestIndex(Vec<(Key, usize)>);

impl DigestIndex {
    fn of(files: &[ShardFile], control: &Control) -> Result<Self> {
        control.begin(Phase::Scanning, Some(nets_in(files)));
        let mut entries = Vec::new();
        let digests = |first, mut nets: Vec<Net>| Ok(nets.iter_mut().map(key).zip(first as usize..).collect());
        stream_nets(files.iter().map(ShardFile::load), control, digests, |batch: Vec<_>| {
            entries.extend(batch);
            Ok(())
        })?;
        entries.par_sort_unstable();
        Ok(Self(entries))
    }

    /// The first entry with `key`.
    fn find(&self, key: Key) -> Option<usize> {
        Some(self.0.partition_point(|entry| entry.0 < key))
            .filter(|&at| self.0.get(at).is_some_and(|entry| entry.0 == key))
    }
}

/// The stored nets that nets of the inputs have claimed. Copies are claimed in the order of their positions.
struct Claims<'a> {
    index: &'a DigestIndex,
    /// For the first entry with each digest, how often that was claimed.
    counts: Vec<usize>,
    positions: FixedBitSet,
}

impl<'a> Claims<'a> {
    fn new(index: &'a DigestIndex) -> Self {
        Self { index, counts: vec![0; index.0.len()], positions: FixedBitSet::with_capacity(index.0.len()) }
    }

    /// Claims one of the copies whose entries begin at `first`, if one is left.
    fn claim(&mut self, first: usize) -> bool {
        let copy = self.index.0.get(first + self.counts[first]).filter(|entry| entry.0 == self.index.0[first].0);
        let Some(&(_, position)) = copy else { return false };
        self.counts[first] += 1;
        self.positions.insert(position);
        true
    }
}

/// Nets of the inputs, prepared in parallel. Only their claims are made in order.
struct Offer {
    /// With the first entry of each in the index.
    nets: Vec<(Net, Option<usize>)>,
    /// Those that have none.
    unknown: Batch,
}

impl Offer {
    fn new(nets: Vec<Net>, index: &DigestIndex) -> Result<Self> {
        let look_up = |mut net| {
            let entry = index.find(key(&mut net));
            (net, entry)
        };
        let nets: Vec<_> = nets.into_iter().map(look_up).collect();
        let unknown = Batch::of(nets.iter().filter(|(_, entry)| entry.is_none()).map(|(net, _)| net))?;
        Ok(Self { nets, unknown })
    }

    /// The nets to add: the unknown ones, and copies beyond those that are stored.
    fn settle(self, claims: &mut Claims<'_>) -> Result<Batch> {
        let added: Vec<_> = self.nets.iter().filter(|(_, entry)| !entry.is_some_and(|at| claims.claim(at))).collect();
        if added.iter().all(|(_, entry)| entry.is_none()) {
            return Ok(self.unknown);
        }
        Batch::of(added.into_iter().map(|(net, _)| net))
    }
}
