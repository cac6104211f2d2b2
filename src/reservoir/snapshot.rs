//! Keeps the shards of a manifest on disk for as long as it has readers.
//!
//! A reader holds a shared lock on the manifest that it has read. A writer gives the manifest a second name before it
//! replaces it, and removes the shards of such a *retired* manifest only once nobody holds it.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::manifest::Manifest;
use crate::input::MANIFEST;
use crate::{Error, Result};

const MOST_TRIES: usize = 16;

/// A reader's lock.
pub(super) struct Hold(File);

impl Drop for Hold {
    fn drop(&mut self) {
        // Closing is not enough: a process that another thread is starting shares the lock for a moment.
        let _ = self.0.unlock();
    }
}

/// The manifest of the reservoir `dir`, whose shards stay until the hold is dropped.
pub(super) fn take(dir: &Path) -> Result<(Manifest, Hold)> {
    let path = dir.join(MANIFEST);
    let mut hold = hold(&path).map_err(Error::io(&path))?;
    let mut bytes = Vec::new();
    hold.0.read_to_end(&mut bytes).map_err(Error::io(&path))?;
    Ok((Manifest::decode(&bytes).map_err(|fault| fault.at(&path))?, hold))
}

/// Where there are no locks or no steady inodes, a reader goes without. It then fails, and says why, if it misses a shard.
fn hold(path: &Path) -> io::Result<Hold> {
    for _ in 0..MOST_TRIES {
        let hold = Hold(File::open(path)?);
        let _ = hold.0.try_lock_shared();
        // A writer may have replaced the file, and found it free, before the lock was taken.
        if hold.0.metadata()?.ino() == fs::metadata(path)?.ino() {
            return Ok(hold);
        }
    }
    File::open(path).map(Hold)
}

/// Gives the manifest of `dir` its second name. That fails if there is none, or if the file system has no links.
pub(super) fn retire(dir: &Path) -> io::Result<()> {
    let path = dir.join(MANIFEST);
    fs::hard_link(&path, dir.join(format!("retired-{}.pspan", fs::metadata(&path)?.ino())))
}

pub(super) fn is_retired(name: &str) -> bool {
    let number = name.strip_prefix("retired-").and_then(|rest| rest.strip_suffix(".pspan"));
    number.is_some_and(|number| number.parse::<u64>().is_ok())
}

/// The retired manifest at `path`, if a reader still holds it.
pub(super) fn if_held(path: &Path) -> Option<Manifest> {
    // NFS grants an exclusive lock only on a file that is open for writing.
    let probe = Hold(File::options().write(true).open(path).or_else(|_| File::open(path)).ok()?);
    let is_held = matches!(probe.0.try_lock(), Err(TryLockError::WouldBlock));
    is_held.then(|| Manifest::decode(&fs::read(path).ok()?).ok())?
}
