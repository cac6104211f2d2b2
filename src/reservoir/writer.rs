//! Cuts a stream of nets into shards and writes them in the background.

use std::borrow::Borrow;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crossbeam::channel::{self, Receiver, Sender};

use super::manifest::{Manifest, ManifestEntry};
use super::staged::Staged;
use super::transaction::Transaction;
use super::{IfExists, PackOptions, ReservoirSummary, ShardFile};
use crate::net::Net;
use crate::run::limits::no_thread;
use crate::shard::{FULL_BULK, ShardBuilder};
use crate::{Control, Error, Result};

/// Nets that are ready for a [`ReservoirWriter`]. Making batches is most of the work, and can be done in parallel.
pub struct Batch(ShardBuilder);

impl Batch {
    /// Fails if a net has two nodes with one id, an arc to no node, or a weight or capacity of 0.
    pub fn new(nets: &[Net]) -> Result<Self> {
        Self::of(nets)
    }

    pub(super) fn of(nets: impl IntoIterator<Item = impl Borrow<Net>>) -> Result<Self> {
        ShardBuilder::of(nets).map(Self)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }
}

/// The nets of one shard, still in the batches that they came in.
#[derive(Default)]
struct ShardPlan {
    number: u64,
    is_full: bool,
    pieces: Vec<(Arc<ShardBuilder>, Range<usize>)>,
    nets: usize,
    bulk: usize,
}

impl ShardPlan {
    fn write(self, transaction: &Transaction) -> Result<ManifestEntry> {
        let listing = transaction.put_shard(self.number, ShardBuilder::join(self.pieces))?;
        Ok(ManifestEntry { is_full: self.is_full, ..listing })
    }
}

/// Threads that write shards. They are not the pool's, because they mostly wait for the disk.
struct WritingThreads {
    plans: Option<Sender<ShardPlan>>,
    written: Receiver<Result<ManifestEntry>>,
    threads: Vec<JoinHandle<()>>,
}

impl WritingThreads {
    fn start(transaction: &Arc<Transaction>) -> std::io::Result<Self> {
        // No queue: a plan waits for a free thread, which bounds the nets in memory.
        let (plans, to_write) = channel::bounded::<ShardPlan>(0);
        let (report, written) = channel::unbounded();
        let mut writing = Self { plans: Some(plans), written, threads: Vec::new() };
        for _ in 0..2 + rayon::current_num_threads() / 3 {
            let (to_write, report, transaction) = (to_write.clone(), report.clone(), transaction.clone());
            writing.threads.push(thread::Builder::new().spawn(move || {
                let _ = to_write.iter().try_for_each(|plan| report.send(plan.write(&transaction)).ok());
            })?);
        }
        Ok(writing)
    }
}

impl Drop for WritingThreads {
    fn drop(&mut self) {
        self.plans = None;
        for thread in self.threads.drain(..) {
            let _ = thread.join();
        }
    }
}

/// Writes nets to a reservoir, in bounded memory. Nothing changes for readers until [`Self::commit`],
/// and a writer that is dropped before leaves nothing behind.
///
/// The files depend only on the nets, their order and the shard size, not on how they are batched.
pub struct ReservoirWriter {
    writing: WritingThreads,
    transaction: Arc<Transaction>,
    shard_size: usize,
    kept: Manifest,
    written: Vec<ManifestEntry>,
    plan: ShardPlan,
}

impl ReservoirWriter {
    /// Locks `dir`, which is created if need be, and clears what a killed writer left in it.
    pub fn create(dir: impl AsRef<Path>, options: &PackOptions) -> Result<Self> {
        let if_exists = if options.if_exists == IfExists::Sync { IfExists::Replace } else { options.if_exists };
        Self::open(dir.as_ref(), if_exists, options.shard_size)
    }

    /// Under [`IfExists::Sync`], it is for the caller to remove nets.
    pub(super) fn open(dir: &Path, if_exists: IfExists, shard_size: usize) -> Result<Self> {
        if shard_size == 0 {
            return Err(Error::Settings("the shard size must be 1 or more".into()));
        }
        let (transaction, kept) = Transaction::begin(dir, if_exists)?;
        let writing = WritingThreads::start(&transaction).map_err(no_thread)?;
        let plan = ShardPlan { number: kept.next_number(), ..ShardPlan::default() };
        Ok(Self { writing, transaction, shard_size, kept, written: Vec::new(), plan })
    }

    /// The manifest that was there when the lock was taken, unless it is being replaced.
    pub(super) fn manifest(&self) -> &Manifest {
        &self.kept
    }

    /// The shards that were there when the lock was taken, unless they are being replaced.
    pub(super) fn stored(&self) -> Vec<ShardFile> {
        self.transaction.shards(&self.kept)
    }

    /// Adds the nets of `batch` after those written so far.
    pub fn write(&mut self, batch: Batch) -> Result<()> {
        let builder = Arc::new(batch.0);
        let mut start = 0;
        for (net, bulk) in builder.bulks().iter().enumerate() {
            self.plan.nets += 1;
            self.plan.bulk += bulk;
            if self.plan.nets == self.shard_size || self.plan.bulk >= FULL_BULK {
                self.plan.pieces.push((builder.clone(), start..net + 1));
                self.plan.is_full = true;
                start = net + 1;
                self.dispatch()?;
            }
        }
        if start < builder.len() {
            self.plan.pieces.push((builder.clone(), start..builder.len()));
        }
        Ok(())
    }

    /// Waits until all shards are on disk and then shows them to readers, unless `control` is cancelled.
    pub fn commit(self, control: &Control) -> Result<ReservoirSummary> {
        self.finish(control)?.commit(control)
    }

    /// Waits until all shards are on disk.
    pub(super) fn finish(mut self, control: &Control) -> Result<Staged> {
        control.check()?;
        if self.plan.nets > 0 {
            self.dispatch()?;
        }
        self.writing.plans = None;
        for written in &self.writing.written {
            self.written.push(written?);
        }
        let mut manifest = self.kept;
        if manifest.next_number() + self.written.len() as u64 != self.plan.number {
            return Err(self.transaction.refused("a shard could not be written, so nothing was changed"));
        }
        let stored = manifest.shards.len();
        self.written.sort_unstable_by_key(|listing| listing.number);
        manifest.shards.extend(self.written);
        Ok(Staged { transaction: self.transaction, manifest, stored })
    }

    fn dispatch(&mut self) -> Result<()> {
        let next = ShardPlan { number: self.plan.number + 1, ..ShardPlan::default() };
        let plan = std::mem::replace(&mut self.plan, next);
        if let Some(plans) = &self.writing.plans {
            // If no thread is left to take it, `commit` misses the shard.
            let _ = plans.send(plan);
        }
        for written in self.writing.written.try_iter() {
            self.written.push(written?);
        }
        Ok(())
    }
}
