//! The nets of all inputs, in the one form that the engine reads.

mod directory;
mod excerpt;
mod graphs;
mod named;
mod net_names;
mod stored;
mod temporary;
mod totals;

use std::borrow::Borrow;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

pub(crate) use directory::Directory;
pub use net_names::NetNames;
pub(crate) use net_names::{MOST_TABLE_BYTES, endings, name_key};
use stored::StoredShard;
use temporary::TemporaryShard;
pub use totals::Totals;

use crate::input::{Nets, ReadOptions, ReadReport};
use crate::net::Net;
use crate::reservoir::Sources;
use crate::shard::{self, Excerpt, Shard, ShardBuilder};
use crate::util::spill::Spill;
use crate::{Control, Phase, Result};

/// The bytes of shards made from text that stay in memory.
const IN_MEMORY: u64 = 32 << 20;

/// The bulk of a shard made from nets in memory: small, so that every thread gets some.
const TEMPORARY_BULK: usize = 1 << 20;

/// Nets as shards. Clones share them.
///
/// Reservoirs are read in place, as they were when they were opened. Text is packed on the way,
/// into memory or, if there is much of it, into a temporary file.
#[derive(Clone)]
pub struct Collection {
    /// Each has a net of the collection.
    shards: Vec<StoredShard>,
    /// The shards whose nets are all dead, or not chosen.
    emptied: Vec<StoredShard>,
    report: Arc<ReadReport>,
    chosen: Option<Arc<[u64]>>,
}

impl Collection {
    fn of(shards: Vec<StoredShard>, report: impl Into<Arc<ReadReport>>) -> Self {
        let (shards, emptied) = shards.into_iter().partition(|shard| shard.nets().len() > 0);
        Self { shards, emptied, report: report.into(), chosen: None }
    }

    fn with_emptied(&self) -> impl Iterator<Item = &StoredShard> {
        self.shards.iter().chain(&self.emptied)
    }

    /// Opens files, folders, archives, reservoirs and `-` (standard input).
    ///
    /// A reservoir's shards are checked as they are first used, not here.
    pub fn open(inputs: &[PathBuf], options: &ReadOptions, control: &Control) -> Result<Self> {
        let sources = Sources::of(inputs)?;
        let spill = Spill::after(IN_MEMORY);
        let mut text = Vec::new();
        let keep = |shards: Vec<StoredShard>| {
            text.extend(shards);
            Ok(())
        };
        let store_all = |nets: Nets<'_>| {
            let mut shards = Vec::new();
            while let Some(first) = nets.next() {
                shards.push(store(up_to_full_bulk(first, nets), &spill)?);
            }
            Ok(shards)
        };
        let listing = sources.list(options, control, &mut |_| None)?;
        let (report, _) = sources.stream_text(listing, options, control, store_all, keep)?;
        let [before, after] =
            [sources.before, sources.after].map(|files| files.into_iter().map(StoredShard::Reservoir));
        Ok(Self::of(before.chain(text).chain(after).collect(), report))
    }

    /// Packs `nets` in memory.
    ///
    /// Fails if a net has two nodes with one id, an arc to no node, or a weight or capacity of 0.
    pub fn from_nets(nets: &[Net]) -> Result<Self> {
        let spill = Spill::after(u64::MAX);
        let runs: Vec<_> = runs(nets, TEMPORARY_BULK).collect();
        let shards: Vec<_> = runs.into_par_iter().map(|nets| store(nets, &spill)).collect();
        let report = ReadReport { nets: nets.len() as u64, has_other_nets: true, ..ReadReport::default() };
        Ok(Self::of(shards.into_iter().collect::<Result<_>>()?, report))
    }

    /// The number of nets.
    pub fn len(&self) -> u64 {
        (0..self.shard_count()).map(|index| self.shard_len(index) as u64).sum()
    }

    /// Whether there is no net.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// What was read, passed over and skipped when the inputs were opened.
    pub fn report(&self) -> &ReadReport {
        &self.report
    }

    /// A hash of all shards, in order. For reservoirs it comes from their manifests, is the same
    /// on every machine, and changes whenever a net comes or goes.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = Xxh3::new();
        for nets in self.with_emptied().map(StoredShard::nets) {
            hasher.update(&nets.checksum().to_le_bytes());
            nets.gaps().for_each(|position| hasher.update(&(position as u32).to_le_bytes()));
        }
        hasher.digest()
    }

    /// These nets and then those of `other`, with the two reports added up.
    ///
    /// # Panics
    /// If either shares its report with a clone or an excerpt, since errors cannot be copied.
    #[doc(hidden)]
    #[must_use]
    pub fn followed_by(self, other: Self) -> Self {
        let shards = [&self.shards[..], &other.shards].concat();
        let mut report = self.into_report();
        report.add(other.into_report());
        Self::of(shards, report)
    }

    fn into_report(self) -> ReadReport {
        Arc::into_inner(self.report).expect("the collection has no clone")
    }

    /// Passes all nets through `prepare`, in parallel, and the results through `consume`, in order.
    ///
    /// `prepare` gets a batch of consecutive nets and the position of the first. Memory stays bounded.
    /// The progress is reported as the phase [`Phase::Writing`].
    pub fn stream<T: Send>(
        &self,
        control: &Control,
        prepare: impl Fn(u64, Vec<Net>) -> Result<T> + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        self.stream_as(Phase::Writing, control, prepare, consume)
    }

    pub(crate) fn stream_as<T: Send>(
        &self,
        phase: Phase,
        control: &Control,
        prepare: impl Fn(u64, Vec<Net>) -> Result<T> + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        control.begin(phase, Some(self.len()));
        shard::stream_nets((0..self.shard_count()).map(|index| self.shard(index)), control, prepare, consume)
    }

    pub(crate) fn shard_count(&self) -> usize {
        self.shards.len()
    }

    pub(crate) fn shard_len(&self, index: usize) -> usize {
        self.shard_nets(index).len()
    }

    /// For each shard, the number of its first net.
    pub(crate) fn first_nets(&self) -> Vec<u64> {
        let lengths = (0..self.shard_count()).map(|index| self.shard_len(index) as u64);
        lengths.scan(0, |next, nets| Some(std::mem::replace(next, *next + nets))).collect()
    }

    /// Which of the nets that a shard stores belong to the collection.
    pub(crate) fn shard_nets(&self, index: usize) -> &Excerpt {
        self.shards[index].nets()
    }

    /// The nets of earlier shards that a shard was copied from, in turn.
    pub(crate) fn shard_origins(&self, index: usize) -> &[Excerpt] {
        self.shards[index].file().map_or(&[], |file| &file.listing().origins)
    }

    /// Whether all nets lie in reservoirs.
    pub(crate) fn is_packed(&self) -> bool {
        self.shards.iter().all(|stored| stored.file().is_some())
    }

    /// Maps a shard until the result is dropped.
    pub(crate) fn shard(&self, index: usize) -> Result<Shard> {
        self.shards[index].load()
    }
}

fn store(nets: impl IntoIterator<Item = impl Borrow<Net>>, spill: &Spill) -> Result<StoredShard> {
    TemporaryShard::new(&ShardBuilder::of(nets)?, spill).map(StoredShard::temporary)
}

/// `first`, and as many of the `rest` as its shard takes.
fn up_to_full_bulk(first: Net, rest: Nets<'_>) -> impl Iterator<Item = Net> {
    let mut bulk = 0;
    let mut nets = std::iter::once(first).chain(rest);
    std::iter::from_fn(move || {
        let net = if bulk < shard::FULL_BULK { nets.next()? } else { return None };
        bulk += shard::bulk(&net);
        Some(net)
    })
}

/// Cuts `nets` wherever their bulk reaches `limit`.
fn runs(nets: &[Net], limit: usize) -> impl Iterator<Item = &[Net]> {
    let mut bulk = 0;
    nets.split_inclusive(move |net| {
        bulk += shard::bulk(net);
        let full = bulk >= limit;
        if full {
            bulk = 0;
        }
        full
    })
}
