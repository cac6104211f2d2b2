//! The last step of writing: from shards on disk to the manifest that lists them.

use std::sync::Arc;

use super::manifest::Manifest;
use super::transaction::Transaction;
use super::{ReservoirSummary, ShardFile};
use crate::{Control, Result};

/// New shards that no reader sees yet.
pub(super) struct Staged {
    pub transaction: Arc<Transaction>,
    /// The stored shards and then the new ones.
    pub manifest: Manifest,
    /// The number of stored shards.
    pub stored: usize,
}

impl Staged {
    pub fn new_shards(&self) -> Vec<ShardFile> {
        self.transaction.shards(&self.manifest).split_off(self.stored)
    }

    pub fn commit(self, control: &Control) -> Result<ReservoirSummary> {
        let added = self.manifest.shards[self.stored..].iter().map(|shard| shard.nets.len() as u64).sum();
        control.check()?;
        self.transaction.commit(&self.manifest)?;
        Ok(ReservoirSummary { added, ..ReservoirSummary::of(&self.manifest) })
    }
}
