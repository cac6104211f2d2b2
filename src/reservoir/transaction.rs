//! All or nothing: the files of one writer, from taking the lock to replacing the manifest.
//!
//! Readers know only the shards in the manifest, so replacing it is the one step that changes a
//! reservoir. Rolling back, finishing a replacement and recovering from a killed writer are the
//! same job: remove whatever the manifest on disk does not list, and no reader still needs.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock, Weak};

use same_file::Handle;

use super::folder::{Contents, LOCK, PARTIAL};
use super::manifest::{Manifest, ManifestEntry, index_name};
use super::{IfExists, ShardFile, Sums, snapshot};
use crate::input::MANIFEST;
use crate::shard::{Bytes, Check, Excerpt, Shard, ShardBuilder};
use crate::util::per_thread;
use crate::{Error, Result};

static OPEN: Mutex<Vec<Weak<Transaction>>> = Mutex::new(Vec::new());

/// Rolls back every [`ReservoirWriter`](super::ReservoirWriter) of this process that has not committed.
///
/// Dropping a writer does the same. This is for a program that must exit while the writer's thread
/// is blocked, for example on a pipe.
///
/// ```
/// use pspan::reservoir::{PackOptions, ReservoirWriter, abandon_writers};
///
/// # let scratch = tempfile::tempdir()?;
/// # let dir = scratch.path().join("packed");
/// let writer = ReservoirWriter::create(&dir, &PackOptions::default())?;
/// abandon_writers();
/// assert!(!dir.exists() && writer.commit(&Default::default()).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn abandon_writers() {
    let open = std::mem::take(&mut *per_thread::lock(&OPEN));
    open.iter().filter_map(Weak::upgrade).for_each(|transaction| transaction.close());
}

pub(super) struct Transaction {
    dir: PathBuf,
    /// The folders that were made for it, innermost first.
    created: Vec<PathBuf>,
    /// The locked file, until the transaction is closed. Names in the folder change only under this guard.
    lock: RwLock<Option<Handle>>,
}

impl Transaction {
    /// Locks `dir` and clears leftovers. Also returns the shards to keep.
    pub fn begin(dir: &Path, if_exists: IfExists) -> Result<(Arc<Self>, Manifest)> {
        if dir.exists() && !dir.is_dir() {
            return Err(Error::refused(dir, "it is a file, and a reservoir is a folder"));
        }
        let missing = dir.ancestors().take_while(|dir| !dir.as_os_str().is_empty() && !dir.exists());
        let created = missing.map(PathBuf::from).collect();
        fs::create_dir_all(dir).map_err(Error::io(dir))?;
        admit(dir, if_exists)?;
        let lock = RwLock::new(Some(lock(dir)?));
        let transaction = Arc::new(Self { dir: dir.into(), created, lock });
        let mut open = per_thread::lock(&OPEN);
        open.retain(|other| other.strong_count() > 0);
        open.push(Arc::downgrade(&transaction));
        drop(open);

        // Another writer may have committed before the lock was taken.
        admit(dir, if_exists)?;
        let kept = match if_exists {
            IfExists::Append | IfExists::Sync => Manifest::read(dir)?.unwrap_or_default(),
            IfExists::Refuse | IfExists::Replace => Manifest::default(),
        };
        ShardFile::all(dir, &kept, None).try_for_each(|shard| shard.probe())?;
        transaction.sweep()?;
        // After a power cut, too, the lock file must be there to mark unlisted shards as leftovers.
        sync_dir(dir)?;
        Ok((transaction, kept))
    }

    /// Writes a file durably. It appears under `name` whole or not at all.
    pub fn put(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let (path, partial) = (self.dir.join(name), self.dir.join(format!("{name}{PARTIAL}")));
        let mut file = self.while_open(&path, || File::create(&partial))?;
        file.write_all(bytes).and_then(|()| file.sync_all()).map_err(Error::io(&path))?;
        self.while_open(&path, || fs::rename(&partial, &path))
    }

    /// Writes a shard likewise.
    pub fn put_shard(&self, number: u64, builder: ShardBuilder) -> Result<ManifestEntry> {
        let image = Arc::new(builder.encode());
        drop(builder);
        let shard = Shard::load(Bytes::Memory(image.clone()), Check::Header).map_err(|fault| fault.at(&self.dir))?;
        let listing = ManifestEntry {
            number,
            bytes: image.bytes().len() as u64,
            nets: Excerpt::whole(shard.checksum(), shard.len()),
            is_full: false,
            sums: Sums::if_quick(&shard),
            origins: Vec::new(),
        };
        self.put(&listing.file_name(), image.bytes())?;
        Ok(listing)
    }

    /// Makes `manifest` the state of the reservoir. Its shards are in the folder.
    pub fn commit(&self, manifest: &Manifest) -> Result<()> {
        sync_dir(&self.dir)?;
        if Manifest::read(&self.dir).is_ok_and(|present| present.as_ref() == Some(manifest)) {
            return Ok(());
        }
        // Without a second name, the readers of the present manifest only lose their hold on its shards.
        let _ = self.while_open(&self.dir, || snapshot::retire(&self.dir));
        self.put(MANIFEST, &manifest.encode())?;
        sync_dir(&self.dir)?;
        for dir in &self.created {
            // A parent that may be entered but not listed cannot be synced, and is no reason to fail.
            let _ = sync_dir(&dir.join(".."));
        }
        Ok(())
    }

    /// The files that `manifest` lists.
    pub fn shards(&self, manifest: &Manifest) -> Vec<ShardFile> {
        ShardFile::all(&self.dir, manifest, None).collect()
    }

    pub fn refused(&self, cause: &str) -> Error {
        Error::refused(&self.dir, cause)
    }

    fn while_open<T>(&self, path: &Path, change: impl FnOnce() -> io::Result<T>) -> Result<T> {
        match &*self.lock.read().unwrap_or_else(PoisonError::into_inner) {
            Some(_) => change().map_err(Error::io(path)),
            None => Err(Error::Cancelled),
        }
    }

    /// Removes the files of pspan's that neither the manifest nor a reader needs.
    fn sweep(&self) -> Result<()> {
        let own = Contents::of(&self.dir)?.own;
        let listed = Manifest::read(&self.dir).ok().map(|manifest| self.needed(&manifest.unwrap_or_default(), &own));
        for name in own {
            // Under a manifest that cannot be read, any shard may be someone's data.
            if name.ends_with(PARTIAL) || listed.as_ref().is_some_and(|listed| !listed.contains(&name)) {
                let path = self.dir.join(name);
                fs::remove_file(&path).map_err(Error::io(path))?;
            }
        }
        Ok(())
    }

    /// The names of the files of `manifest`, and of the retired ones among `own` that are still being read.
    fn needed(&self, manifest: &Manifest, own: &[String]) -> HashSet<String> {
        let mut needed: HashSet<_> = manifest.shard_names().chain(manifest.index.map(index_name)).collect();
        for name in own.iter().filter(|name| snapshot::is_retired(name)) {
            if let Some(held) = snapshot::if_held(&self.dir.join(name)) {
                needed.extend(held.shard_names().chain(held.index.map(index_name)));
                needed.insert(name.clone());
            }
        }
        needed
    }

    /// What cannot be removed now keeps the lock file beside it, and is left to the next writer.
    fn close(&self) {
        let mut lock = self.lock.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(_held) = lock.take()
            && self.sweep().is_ok()
            && fs::remove_file(self.dir.join(LOCK)).is_ok()
        {
            // This fails, as it should, if there is a reservoir in it.
            let _ = self.created.iter().try_for_each(fs::remove_dir);
        }
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.close();
    }
}

/// Fails if writing to `dir` could cost somebody's data.
fn admit(dir: &Path, if_exists: IfExists) -> Result<()> {
    let contents = Contents::of(dir)?;
    let lost_manifest = !contents.manifest && !contents.lock && !contents.own.is_empty();
    let cause = if contents.manifest && if_exists == IfExists::Refuse {
        "it is a reservoir already: use --append to add to it, or --force to replace it"
    } else if !contents.manifest && contents.foreign {
        "the folder is neither empty nor a reservoir: choose another"
    } else if lost_manifest {
        "it holds shards but no manifest: restore the manifest, or remove the folder"
    } else {
        return Ok(());
    };
    Err(Error::refused(dir, cause))
}

/// The system releases the lock when the process ends, however it ends.
fn lock(dir: &Path) -> Result<Handle> {
    let path = dir.join(LOCK);
    loop {
        let file = File::options().write(true).create(true).truncate(false).open(&path).map_err(Error::io(&path))?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::refused(dir, "another pspan is writing to this reservoir"),
            TryLockError::Error(error) => Error::io(&path)(error),
        })?;
        // The last holder unlinks the file, and a lock on an unlinked file keeps nobody out.
        let held = Handle::from_file(file).map_err(Error::io(&path))?;
        match Handle::from_path(&path) {
            Ok(named) if named == held => return Ok(held),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(Error::io(path)(error)),
            _ => {}
        }
    }
}

fn sync_dir(dir: &Path) -> Result<()> {
    match File::open(dir).and_then(|dir| dir.sync_all()) {
        // Some network file systems cannot sync a folder.
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        outcome => outcome.map_err(Error::io(dir)),
    }
}
