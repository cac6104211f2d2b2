//! The last step of writing: from shards on disk to the manifest that lists them.

use std::sync::Arc;

use super::manifest::Manifest;
use super::transaction::Transaction;
use super::{ReservoirSummary, ShardFile};
use crate::{Control, Result};

/// New shards that no reader sees yet.
pub(super) struct Staged {
    pub transaction: Arc<Transaction>,
    /// The stored shards and then the new ones, as their files are named.
    pub manifest: Manifest,
    /// The number of stored shards.
    pub stored: usize,
}

impl Staged {
    pub fn new_shards(&self) -> Vec<ShardFile> {
        self.transaction.shards(&self.manifest).split_off(self.stored)
    }

    /// Shows readers all shards but the `released` ones, whose positions are given in rising order.
    ///
    /// A file is named by its position. So the last shards fill the gaps, and all others keep their names.
    pub fn commit(self, released: &[usize], control: &Control) -> Result<ReservoirSummary> {
        let Self { transaction, mut manifest, stored } = self;
        let added = manifest.shards[stored..].iter().map(|shard| u64::from(shard.nets)).sum();
        let len = manifest.shards.len() - released.len();
        let last = (len..manifest.shards.len()).filter(|position| released.binary_search(position).is_err());
        for (position, &gap) in last.zip(released) {
            control.check()?;
            let shard = manifest.shards[position];
            transaction.link(&shard.file_name(position), &shard.file_name(gap))?;
            manifest.shards[gap] = shard;
        }
        manifest.shards.truncate(len);
        control.check()?;
        transaction.commit(&manifest)?;
        Ok(ReservoirSummary { added, ..ReservoirSummary::of(&manifest) })
    }
}
