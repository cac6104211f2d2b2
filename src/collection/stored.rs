//! A shard of a collection, wherever it lies.

use std::sync::Arc;

use super::temporary::TemporaryShard;
use crate::Result;
use crate::reservoir::ShardFile;
use crate::shard::{Excerpt, Shard};

/// A shard, and which of its nets belong to the collection.
#[derive(Clone)]
pub(super) enum StoredShard {
    Reservoir(ShardFile),
    Temporary(Arc<TemporaryShard>, Excerpt),
}

impl StoredShard {
    pub fn temporary(shard: TemporaryShard) -> Self {
        let nets = Excerpt::whole(shard.checksum, shard.nets);
        Self::Temporary(Arc::new(shard), nets)
    }

    pub fn nets(&self) -> &Excerpt {
        match self {
            Self::Reservoir(file) => file.nets(),
            Self::Temporary(_, nets) => nets,
        }
    }

    /// The same shard with other nets of it.
    pub fn showing(&self, nets: Excerpt) -> Self {
        match self {
            Self::Reservoir(file) => Self::Reservoir(file.showing(nets)),
            Self::Temporary(shard, _) => Self::Temporary(shard.clone(), nets),
        }
    }

    pub fn file(&self) -> Option<&ShardFile> {
        if let Self::Reservoir(file) = self { Some(file) } else { None }
    }

    pub fn load(&self) -> Result<Shard> {
        match self {
            Self::Reservoir(file) => file.load(),
            Self::Temporary(shard, nets) => Ok(shard.load()?.showing(nets)),
        }
    }
}
