//! What a folder holds, judged by the names in it.

use std::fs;
use std::path::Path;

use super::manifest::{Manifest, ManifestEntry, is_index_name};
use super::snapshot::{self, Hold};
use crate::input::MANIFEST;
use crate::{Error, Result};

/// Exists from before a writer's first file until after its last, and is locked while it lives.
pub(super) const LOCK: &str = "lock.pspan";

/// Ends the name of a file until it is complete.
pub(super) const PARTIAL: &str = ".partial";

/// What systems put into folders unasked.
const CLUTTER: [&str; 2] = ["lost+found", ".DS_Store"];

/// The files directly in a folder.
#[derive(Default)]
pub(super) struct Contents {
    pub manifest: bool,
    pub lock: bool,
    /// Shards and indexes, listed or not, retired manifests and partial files.
    pub own: Vec<String>,
    /// Whether there is anything that pspan did not write.
    pub foreign: bool,
}

impl Contents {
    pub fn of(dir: &Path) -> Result<Self> {
        let mut contents = Self::default();
        for entry in fs::read_dir(dir).map_err(Error::io(dir))? {
            let name = entry.map_err(Error::io(dir))?.file_name().to_string_lossy().into_owned();
            match name.as_str() {
                MANIFEST => contents.manifest = true,
                LOCK => contents.lock = true,
                _ if is_part(name.as_ref()) => contents.own.push(name),
                _ => contents.foreign |= !CLUTTER.contains(&name.as_str()),
            }
        }
        Ok(contents)
    }
}

/// Whether `path` is named like a file of a reservoir: a manifest, a shard, or what their writer keeps beside them.
pub fn is_part(path: &Path) -> bool {
    path.file_name().and_then(|name| name.to_str()).is_some_and(|name| {
        let complete = name.strip_suffix(PARTIAL).unwrap_or(name);
        name == LOCK
            || snapshot::is_retired(name)
            || complete == MANIFEST
            || is_index_name(complete)
            || ManifestEntry::is_file_name(complete)
    })
}

/// Whether `dir` has the manifest of a reservoir, whatever state that is in.
pub fn has_manifest(dir: &Path) -> bool {
    dir.join(MANIFEST).exists()
}

/// The manifest of the reservoir at `path`, or `None` if `path` is anything else.
///
/// Shards without a manifest are an error, so that they are never taken for a folder of other files.
pub(super) fn manifest_of(path: &Path) -> Result<Option<(Manifest, Hold)>> {
    if path == Path::new("-") || !path.is_dir() {
        return Ok(None);
    }
    if has_manifest(path) {
        return snapshot::take(path).map(Some);
    }
    let contents = Contents::of(path)?;
    if contents.manifest {
        snapshot::take(path).map(Some)
    } else if contents.lock {
        Err(Error::refused(path, "the reservoir is unfinished: it is still being written, or its writer was killed"))
    } else if contents.own.is_empty() {
        Ok(None)
    } else {
        Err(Error::Damaged { path: path.join(MANIFEST), cause: "it is missing".into() })
    }
}
