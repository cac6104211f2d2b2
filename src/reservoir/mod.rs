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

mod folder;
mod manifest;
mod options;
mod repeated_names;
mod shard_file;
mod sources;
mod stored_nets;
mod summary;
mod transaction;
mod writer;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub use options::{IfExists, PackOptions};
use repeated_names::AddedNames;
pub(crate) use shard_file::ShardFile;
pub(crate) use sources::Sources;
use stored_nets::StoredNets;
pub use summary::Summary;
pub use transaction::abandon_writers;
pub use writer::{Batch, Writer};

use crate::input::ReadReport;
use crate::{Control, Error, Phase, Result};

/// Stores the nets of `inputs` (files, folders, archives, reservoirs or `-`) in the reservoir `dir`.
///
/// On any error, `dir` stays as it was. Memory does not grow with the number of nets, except by some
/// bytes for each under [`PackOptions::skip_stored`].
pub fn pack(
    inputs: &[PathBuf],
    dir: impl AsRef<Path>,
    options: &PackOptions,
    control: &Control,
) -> Result<(Summary, ReadReport)> {
    let (dir, sources) = (dir.as_ref(), Sources::of(inputs)?);
    let mut writer = Writer::create(dir, options)?;
    let kept: Vec<_> = ShardFile::all(dir, writer.kept()).collect();
    let stored = options.skip_stored.then(|| StoredNets::index(&kept, control)).transpose()?;
    let prepare = |mut nets| {
        stored.iter().try_for_each(|stored| stored.remove_from(&mut nets, control))?;
        Batch::new(&nets)
    };
    let mut added_names = AddedNames::default();
    let mut report = sources.stream(&options.read, control, prepare, |batch: Batch| {
        added_names.extend(batch.names());
        writer.write(batch)
    })?;
    if !options.skip_stored {
        report.warnings.extend(added_names.warning(dir, &kept, control)?);
    }
    let summary = writer.commit(control)?;
    Ok((Summary { already_stored: report.nets - summary.added, ..summary }, report))
}

/// Checks every byte of the reservoir `dir`. Of several damaged shards, the first is reported.
pub fn verify(dir: impl AsRef<Path>, control: &Control) -> Result<Summary> {
    let dir = dir.as_ref();
    std::fs::metadata(dir).map_err(Error::io(dir))?;
    let manifest = folder::manifest_of(dir)?.ok_or_else(|| Error::refused(dir, "it is not a reservoir"))?;
    control.begin(Phase::Scanning, Some(manifest.nets()));
    let check = |file: &ShardFile| {
        control.check()?;
        file.load().map(|shard| control.advance(shard.len() as u64))
    };
    let files: Vec<_> = ShardFile::all(dir, &manifest).collect();
    files.par_iter().find_map_first(|file| check(file).err()).map_or(Ok(Summary::of(&manifest)), Err)
}
