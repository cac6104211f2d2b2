//! Compares the files of the inputs with the index, and makes the next index.

use hashbrown::HashTable;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::index::{FileIndex, FileNumber, IndexedContainer, IndexedFile, NO_FILE, NO_STAMP};
use crate::input::{Inventory, ReadOptions, Sighting, path_key};
use crate::util::hash::pair;

pub(super) struct Survey<'a> {
    old: &'a FileIndex,
    /// A hash of all that decides what reading makes of a file's bytes.
    reading: u64,
    /// The old files that have a stamp, by that.
    by_stamp: HashTable<FileNumber>,
    /// For each old file, its nets.
    nets: Vec<u32>,
    /// For each old file that is unchanged, its new number.
    renumbered: Vec<FileNumber>,
    files: Vec<IndexedFile>,
    /// The numbers of those that are to be read.
    opened: Vec<FileNumber>,
}

impl<'a> Survey<'a> {
    pub fn new(old: &'a FileIndex, options: &ReadOptions) -> Self {
        let stamp = |&file: &FileNumber| old.files[file as usize].stamp;
        let mut by_stamp = HashTable::with_capacity(old.files.len());
        for file in (0..old.files.len() as FileNumber).filter(|file| stamp(file) != NO_STAMP) {
            by_stamp.insert_unique(stamp(&file), file, stamp);
        }
        let mut nets = vec![0; old.files.len()];
        old.owners.iter().filter(|&&file| file != NO_FILE).for_each(|&file| nets[file as usize] += 1);
        // A file with a bad net gets no stamp, so `skip_invalid` makes no difference to the others.
        let ReadOptions { sbml_labels, directed, read_patterns, skip_invalid: _, leave_out: _ } = options;
        let reading = format!("{} {sbml_labels:?} {directed} {read_patterns}", env!("CARGO_PKG_VERSION"));
        Self {
            old,
            reading: xxh3_64(reading.as_bytes()),
            by_stamp,
            nets,
            renumbered: vec![NO_FILE; old.files.len()],
            // The spare room keeps a few new files from doubling it.
            files: Vec::with_capacity(old.files.len() + old.files.len() / 16),
            opened: Vec::new(),
        }
    }

    /// Takes the next file of the inputs. Returns the number of its stored nets if it is unchanged.
    pub fn meet(&mut self, file: Sighting<'_>) -> Option<u64> {
        let path = path_key(&file.path.to_string_lossy());
        let stamp = file.status.map_or(NO_STAMP, |status| {
            let how = pair(self.reading, u64::from(file.is_given));
            xxh3_64_with_seed(bytemuck::bytes_of(&[path, status.get()]), how)
        });
        let number = self.files.len() as FileNumber;
        self.files.push(IndexedFile { path, stamp });
        let is_same = |&known: &FileNumber| {
            let old = self.old.files[known as usize];
            old.stamp == stamp && old.path == path && self.renumbered[known as usize] == NO_FILE
        };
        let Some(&known) = self.by_stamp.find(stamp, is_same) else {
            self.opened.push(number);
            return None;
        };
        self.renumbered[known as usize] = number;
        Some(self.nets[known as usize].into())
    }

    /// Ends the walk. Of the `stored` nets, those of unchanged files have their owner, and the others [`NO_FILE`].
    pub fn finish(self, stored: usize) -> NextIndex {
        let renumber = |file: FileNumber| self.renumbered.get(file as usize).copied().unwrap_or(NO_FILE);
        let containers = self.old.containers.iter().map(|old| IndexedContainer { file: renumber(old.file), ..*old });
        let containers = containers.filter(|container| container.file != NO_FILE).collect();
        let owners = (0..stored).map(|net| renumber(self.old.owner(net))).collect();
        NextIndex { index: FileIndex { files: self.files, containers, owners }, opened: self.opened }
    }
}

/// An index that still lacks what the changed files hold.
pub(super) struct NextIndex {
    pub index: FileIndex,
    opened: Vec<FileNumber>,
}

impl NextIndex {
    /// Notes what reading has found, and gives the file of each net that it gave, in order.
    pub fn learn<'i>(&mut self, inventory: &'i Inventory) -> impl Iterator<Item = FileNumber> + use<'i> {
        assert_eq!(self.opened.len(), inventory.opened.len(), "each file that is to be read is reported once");
        for (&number, _) in self.opened.iter().zip(&inventory.opened).filter(|(_, file)| file.has_failed) {
            self.index.files[number as usize].stamp = NO_STAMP;
        }
        for &(path, archive) in &inventory.containers {
            self.index.containers.push(IndexedContainer { path, file: archive.map_or(NO_FILE, |at| self.opened[at]) });
        }
        // The order must not turn on which archives were read, or an unchanged folder would get another index.
        self.index.containers.sort_unstable_by_key(|container| (container.file, container.path));
        let files = std::mem::take(&mut self.opened).into_iter().zip(&inventory.opened);
        files.flat_map(|(number, file)| std::iter::repeat_n(number, file.nets as usize))
    }
}
