//! Reservoirs: folders of immutable shards, packed once and mined many times.
//!
//! ```
//! use pspan::Control;
//! use pspan::collection::Collection;
//! use pspan::input::ReadOptions;
//! use pspan::reservoir::{self, PackOptions};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let (models, dir) = (scratch.path().join("models.jsonl"), scratch.path().join("packed"));
//! # std::fs::write(&models, r#"{"name":"n","places":[],"transitions":[{"id":"t"}],"arcs":[]}"#)?;
//! let control = Control::default();
//! let (summary, _) = reservoir::pack(&[models], &dir, &PackOptions::default(), &control)?;
//! let collection = Collection::open(&[dir], &ReadOptions::default(), &control)?;
//! assert_eq!(collection.len(), summary.nets);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
#![doc = include_str!("format.md")]

mod digest;
mod folder;
mod manifest;
mod options;
mod overlap;
mod pack;
mod repeats;
mod shard_file;
mod snapshot;
mod sources;
mod staged;
mod stored_nets;
mod summary;
mod sums;
mod sync;
mod transaction;
mod writer;

use std::path::Path;

use rayon::prelude::*;

#[doc(hidden)]
pub use folder::{has_manifest, is_part};
pub use options::{IfExists, PackOptions};
pub use pack::{pack, sync_with_changes};
pub(crate) use shard_file::ShardFile;
pub(crate) use sources::Sources;
pub use summary::ReservoirSummary;
pub(crate) use sums::Sums;
pub use transaction::abandon_writers;
pub use writer::{Batch, ReservoirWriter};

use crate::{Control, Error, Phase, Result};

/// Checks every byte of the reservoir `dir`. Of several damaged shards, the first is reported.
///
/// A damaged index of files is no error, as it holds no net: see [`ReservoirSummary::has_damaged_index`].
pub fn verify(dir: impl AsRef<Path>, control: &Control) -> Result<ReservoirSummary> {
    let dir = dir.as_ref();
    std::fs::metadata(dir).map_err(Error::io(dir))?;
    let (manifest, _hold) = folder::manifest_of(dir)?.ok_or_else(|| Error::refused(dir, "it is not a reservoir"))?;
    control.begin(Phase::Scanning, Some(manifest.nets()));
    let check = |file: &ShardFile| {
        control.check()?;
        file.load().map(|shard| control.advance(shard.len() as u64))
    };
    let has_damaged_index = sync::FileIndex::read(dir, &manifest).is_none();
    let summary = ReservoirSummary { has_damaged_index, ..ReservoirSummary::of(&manifest) };
    let files: Vec<_> = ShardFile::all(dir, &manifest, None).collect();
    files.par_iter().find_map_first(|file| check(file).err()).map_or(Ok(summary), Err)
}
