//! The files of a state. Each has a checksum and a key, so none needs to reach the disk, and none is ever misread.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_128;

use crate::shard::Excerpt;
use crate::util::codec;
use crate::util::per_thread::lock;
use crate::{Error, Result};

/// Marks the folder as a state, and is locked while a run uses it.
const LOCK: &str = "pspan-state.lock";
pub(super) const TREE: &str = "pspan-state.tree";
const PREFIX: &str = "pspan-state.";
const COUNTS: &str = ".counts";
const UNFINISHED: &str = ".part";

pub(super) struct StateFolder {
    dir: PathBuf,
    /// A hash of the release and the options. Files with another are foreign.
    key: u128,
    lock: File,
    has_foreign: AtomicBool,
    has_damaged: AtomicBool,
    write_failure: Mutex<Option<io::Error>>,
}

pub(super) fn counts_name(nets: &[Excerpt]) -> String {
    let mut bytes = Vec::new();
    codec::append(&nets, &mut bytes);
    format!("{PREFIX}{:032x}{COUNTS}", xxh3_128(&bytes))
}

fn names(dir: &Path) -> io::Result<Vec<String>> {
    fs::read_dir(dir)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
}

impl Drop for StateFolder {
    fn drop(&mut self) {
        // Closing is not enough: a process that another thread is starting shares the lock for a moment.
        let _ = self.lock.unlock();
    }
}

impl StateFolder {
    /// Creates it if need be, and holds it until it is dropped.
    pub fn open(dir: &Path, key: u128) -> Result<Self> {
        fs::create_dir_all(dir).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => Error::refused(dir, "a state is a folder, and this is a file"),
            _ => Error::io(dir)(error),
        })?;
        let mut names = names(dir).map_err(Error::io(dir))?;
        // The root of a file system of its own has that from the start.
        names.retain(|name| name != "lost+found");
        if !names.is_empty() && !names.iter().any(|name| name.starts_with(PREFIX)) {
            return Err(Error::refused(dir, "it holds other files and no state; name a new or empty folder"));
        }
        let path = dir.join(LOCK);
        let file = File::options().append(true).create(true).open(&path).map_err(Error::io(&path))?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::refused(dir, "another run is using this state"),
            TryLockError::Error(error) => Error::io(&path)(error),
        })?;
        let folder = Self {
            dir: dir.into(),
            key,
            lock: file,
            has_foreign: false.into(),
            has_damaged: false.into(),
            write_failure: Mutex::default(),
        };
        let is_left_over = |name: &&String| name.starts_with(PREFIX) && name.ends_with(UNFINISHED);
        names.iter().filter(is_left_over).for_each(|name| folder.remove(name));
        Ok(folder)
    }

    pub fn counts_names(&self) -> Vec<String> {
        let mut names = names(&self.dir).unwrap_or_default();
        names.retain(|name| name.starts_with(PREFIX) && name.ends_with(COUNTS));
        names
    }

    /// None if it is missing, damaged or foreign.
    pub fn read<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let bytes = match fs::read(self.dir.join(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            bytes => bytes.unwrap_or_default(),
        };
        let intact = bytes.split_last_chunk().filter(|(rest, checksum)| xxh3_128(rest).to_le_bytes() == **checksum);
        let value = match intact.and_then(|(rest, _)| rest.split_first_chunk()) {
            Some((key, _)) if *key != self.key.to_le_bytes() => {
                self.has_foreign.store(true, Ordering::Relaxed);
                return None;
            }
            keyed => keyed.and_then(|(_, mut rest)| codec::take(&mut rest, name).ok()),
        };
        self.has_damaged.fetch_or(value.is_none(), Ordering::Relaxed);
        value
    }

    /// Says whether it has worked. A failure costs the state, and not the run.
    pub fn write(&self, name: &str, value: &impl Serialize) -> bool {
        let mut bytes = self.key.to_le_bytes().to_vec();
        codec::append(value, &mut bytes);
        bytes.extend(xxh3_128(&bytes).to_le_bytes());
        let write = || {
            let open = |path: &Path| File::create_new(path);
            let mut file = tempfile::Builder::new().prefix(PREFIX).suffix(UNFINISHED).make_in(&self.dir, open)?;
            file.as_file_mut().write_all(&bytes)?;
            // Renaming over a file would wait for the disk.
            self.remove(name);
            file.persist(self.dir.join(name)).map_err(|failure| failure.error)
        };
        write().map_err(|error| *lock(&self.write_failure) = Some(error)).is_ok()
    }

    pub fn remove(&self, name: &str) {
        let _ = fs::remove_file(self.dir.join(name));
    }

    /// What has gone wrong, in words for the user.
    pub fn notes(&self) -> Vec<String> {
        let notes = [
            self.has_foreign.load(Ordering::Relaxed).then(|| {
                "the state was made by another release, or with other label options or another greatest size, \
                 so the nets are counted again"
                    .into()
            }),
            self.has_damaged
                .load(Ordering::Relaxed)
                .then(|| "some of the state is damaged, and is counted again".into()),
            lock(&self.write_failure).as_ref().map(|error| format!("not all counts could be kept: {error}")),
        ];
        notes.into_iter().flatten().map(|note: String| format!("{}: {note}", self.dir.display())).collect()
    }
}
