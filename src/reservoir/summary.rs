//! What packing and verifying report.

use super::manifest::Manifest;

/// The size of a reservoir.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReservoirSummary {
    /// Its nets.
    pub nets: u64,
    /// Those of its nets that this call added.
    pub added: u64,
    /// The nets that this call was given and found stored, under [`skip_stored`](super::PackOptions::skip_stored)
    /// or [`IfExists::Sync`](super::IfExists::Sync).
    pub already_stored: u64,
    /// The nets that [`IfExists::Sync`](super::IfExists::Sync) removed.
    pub dropped: u64,
    /// The files that [`pack`](super::pack) opened. An archive is one.
    pub files_read: u64,
    /// Whether [`verify`](super::verify) found the index of files missing or damaged. The next sync then reads all files.
    pub has_damaged_index: bool,
    /// Its shards.
    pub shards: u64,
    /// The bytes in its shards.
    pub bytes: u64,
}

impl ReservoirSummary {
    pub(super) fn of(manifest: &Manifest) -> Self {
        let bytes = manifest.shards.iter().fold(0u64, |bytes, shard| bytes.saturating_add(shard.bytes));
        Self {
            nets: manifest.nets(),
            added: 0,
            already_stored: 0,
            dropped: 0,
            files_read: 0,
            has_damaged_index: false,
            shards: manifest.shards.len() as u64,
            bytes,
        }
    }
}
