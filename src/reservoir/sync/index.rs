//! The index of files: what each looked like at the last sync, and which stored nets it gave.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::Result;
use crate::reservoir::manifest::{ENCODING, FORMAT, Manifest, index_name, take};
use crate::reservoir::transaction::Transaction;

const MAGIC: [u8; 8] = *b"PSPANIDX";

/// The position of a file in [`FileIndex::files`].
pub(super) type FileNumber = u32;

/// Stands for the file of a net that came from a reservoir, or by an append.
pub(super) const NO_FILE: FileNumber = FileNumber::MAX;

/// The stamp of a file that must be read again, whatever it looks like.
pub(super) const NO_STAMP: u64 = 0;

/// Only hashes are kept, so that a file takes 16 bytes however long its path is.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct IndexedFile {
    /// Its [`path_key`](crate::input::path_key).
    pub path: u64,
    /// A hash of its path, size, times and inode, and of how it was read.
    pub stamp: u64,
}

/// A link to a folder, or a member of an archive, that gave nets.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct IndexedContainer {
    pub path: u64,
    /// The archive. A link has [`NO_FILE`].
    pub file: FileNumber,
}

#[derive(Default, Serialize, Deserialize)]
pub(in crate::reservoir) struct FileIndex {
    pub(super) files: Vec<IndexedFile>,
    pub(super) containers: Vec<IndexedContainer>,
    /// The file of each living net, in order. Nets that were appended since lie past its end.
    pub(super) owners: Vec<FileNumber>,
}

impl FileIndex {
    /// An empty one if the manifest lists none, and None if that is missing or damaged.
    pub fn read(dir: &Path, manifest: &Manifest) -> Option<Self> {
        let Some(checksum) = manifest.index else { return Some(Self::default()) };
        let bytes = fs::read(dir.join(index_name(checksum))).ok().filter(|bytes| xxh3_64(bytes) == checksum)?;
        let (magic, format, index): ([u8; 8], u32, Self) = take(&mut bytes.as_slice()).ok()?;
        let mut numbers = index.owners.iter().chain(index.containers.iter().map(|container| &container.file));
        let is_sound = magic == MAGIC
            && format == FORMAT
            && index.owners.len() as u64 <= manifest.nets()
            && numbers.all(|&file| file == NO_FILE || (file as usize) < index.files.len());
        is_sound.then_some(index)
    }

    /// Returns its checksum. Nothing is written if that is `present`, the checksum of a sound index on disk.
    pub(super) fn write(self, transaction: &Transaction, present: Option<u64>) -> Result<u64> {
        let mut bytes =
            Vec::with_capacity(64 + 16 * (self.files.len() + self.containers.len()) + 4 * self.owners.len());
        bincode::serde::encode_into_std_write((MAGIC, FORMAT, self), &mut bytes, ENCODING)
            .expect("numbers always encode");
        let checksum = xxh3_64(&bytes);
        if present != Some(checksum) {
            transaction.put(&index_name(checksum), &bytes)?;
        }
        Ok(checksum)
    }

    /// The file of the living net with this number.
    pub(super) fn owner(&self, net: usize) -> FileNumber {
        self.owners.get(net).copied().unwrap_or(NO_FILE)
    }

    /// The keys of the files, members and links that gave nets. A file's comes once for each run of its nets.
    pub(super) fn paths_with_nets(&self) -> impl Iterator<Item = u64> {
        let files = self.owners.chunk_by(FileNumber::eq).filter_map(|run| self.files.get(run[0] as usize));
        files.map(|file| file.path).chain(self.containers.iter().map(|container| container.path))
    }
}
