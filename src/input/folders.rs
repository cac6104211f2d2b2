//! Lists a folder and all below it, on all threads.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::fs::{self, DirEntry, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use rayon::prelude::*;

use super::copies::{Revisions, is_clutter};
use super::facts::{FileFacts, FileIdentity, Settled};
use super::unpack::is_named_like_net;
use crate::{Control, Result};

/// A folder is read in runs of so many names, which threads share out in pieces.
const NAMES_A_RUN: usize = 1 << 13;
const NAMES_A_PIECE: usize = 1 << 9;

pub(super) struct Folder {
    pub path: PathBuf,
    /// Whether its path ends in a link, and whether it has one anywhere from the input on.
    pub is_link: bool,
    pub is_linked: bool,
    /// By name.
    pub entries: io::Result<Vec<Entry>>,
}

/// There is one for every file, so it is kept small.
pub(super) struct Entry {
    pub name: Box<OsStr>,
    pub kind: EntryKind,
}

pub(super) enum EntryKind {
    File {
        facts: FileFacts,
        is_link: bool,
    },
    /// Its `position` among the folders, unless it is listed under another name.
    Folder {
        identity: FileIdentity,
        is_link: bool,
        position: Option<usize>,
    },
    /// Hidden, a backup, or an earlier revision.
    Copy,
    /// A pipe or a device.
    Special,
    /// It may stand for a whole folder of nets, on a disk that is not mounted.
    DanglingLink,
    Failed(io::Error),
}

pub(super) struct FolderSearch<'a> {
    pub left_out: &'a HashSet<FileIdentity>,
    pub settled: Settled,
    pub control: &'a Control,
}

/// An entry, by the position of its folder and its own position there.
type EntryAt = (usize, usize);

impl FolderSearch<'_> {
    /// The folder `root` first, and each other once. Links wait, so that a folder is met under its own name first.
    pub fn run(&self, root: &Path, identity: FileIdentity) -> Result<Vec<Folder>> {
        let mut visited = HashSet::from_iter([identity]);
        let mut folders = vec![self.list(root.into(), root.is_symlink(), false)?];
        let mut links = VecDeque::new();
        let mut top = 0;
        loop {
            let mut level = top..folders.len();
            while !level.is_empty() {
                let below = level.clone().flat_map(|at| subfolders(&folders, at, false)).collect();
                self.enter(below, &mut folders, &mut visited)?;
                level = level.end..folders.len();
            }
            let mut unseen = Vec::from_iter(folders.get(top).map(|_| top));
            while let Some(at) = unseen.pop() {
                links.extend(subfolders(&folders, at, true));
                unseen.extend(folders[at].entries.iter().flatten().filter_map(Entry::position));
            }
            let Some(link) = links.pop_front() else { return Ok(folders) };
            top = folders.len();
            self.enter(vec![link], &mut folders, &mut visited)?;
        }
    }

    /// Adds the folders of those `entries` that have not been visited.
    fn enter(
        &self,
        entries: Vec<EntryAt>,
        folders: &mut Vec<Folder>,
        visited: &mut HashSet<FileIdentity>,
    ) -> Result<()> {
        let known = folders.len();
        let mut new = Vec::new();
        for (parent, at) in entries {
            let Folder { path, is_linked, entries: Ok(entries), .. } = &mut folders[parent] else { continue };
            let Entry { name, kind } = &mut entries[at];
            if let EntryKind::Folder { identity, is_link, position } = kind
                && visited.insert(*identity)
            {
                *position = Some(known + new.len());
                new.push((path.join(&**name), *is_link, *is_linked));
            }
        }
        let listed = new.into_par_iter().map(|(path, is_link, is_below_link)| self.list(path, is_link, is_below_link));
        folders.extend(listed.collect::<Result<Vec<_>>>()?);
        Ok(())
    }

    fn list(&self, path: PathBuf, is_link: bool, is_below_link: bool) -> Result<Folder> {
        let entries = self.entries(&path);
        self.control.check()?;
        Ok(Folder { path, is_link, is_linked: is_link || is_below_link, entries })
    }

    /// Ends early if the run is stopped.
    fn entries(&self, folder: &Path) -> io::Result<Vec<Entry>> {
        let mut children = fs::read_dir(folder)?.fuse();
        let mut entries = Vec::new();
        while self.control.check().is_ok() {
            let run = children.by_ref().take(NAMES_A_RUN).collect::<io::Result<Vec<_>>>()?;
            if run.is_empty() {
                break;
            }
            entries
                .par_extend(run.into_par_iter().with_min_len(NAMES_A_PIECE).filter_map(|child| self.examine(&child)));
        }
        drop(children);
        entries.shrink_to_fit();
        entries.par_sort_unstable_by(|a, b| a.name.cmp(&b.name));

        let revisions = Revisions::among(entries.iter().filter_map(|entry| entry.name.to_str()), false);
        let is_superseded = |entry: &Entry| entry.name.to_str().is_some_and(|name| revisions.is_superseded(name));
        let superseded: Vec<_> = (0..entries.len()).filter(|&at| is_superseded(&entries[at])).collect();
        superseded.into_iter().for_each(|at| entries[at].kind = EntryKind::Copy);
        Ok(entries)
    }

    /// None if it is left out.
    fn examine(&self, child: &DirEntry) -> Option<Entry> {
        let name = child.file_name().into_boxed_os_str();
        let is_link = child.file_type().is_ok_and(|kind| kind.is_symlink());
        let metadata = if is_link { fs::metadata(child.path()) } else { child.metadata() };
        let kind = match metadata {
            _ if is_clutter(&name.to_string_lossy(), metadata.as_ref().is_ok_and(Metadata::is_dir)) => EntryKind::Copy,
            Ok(metadata) if self.left_out.contains(&FileIdentity::of(&metadata)) => return None,
            Ok(metadata) if metadata.is_dir() => {
                EntryKind::Folder { identity: FileIdentity::of(&metadata), is_link, position: None }
            }
            Ok(metadata) if metadata.is_file() => {
                EntryKind::File { facts: FileFacts::of(&metadata, self.settled), is_link }
            }
            Ok(_) => EntryKind::Special,
            Err(_) if is_link && !is_named_like_net(&name.to_string_lossy()) => EntryKind::DanglingLink,
            Err(error) => EntryKind::Failed(error),
        };
        Some(Entry { name, kind })
    }
}

impl Entry {
    fn position(&self) -> Option<usize> {
        if let EntryKind::Folder { position, .. } = self.kind { position } else { None }
    }
}

/// The entries of a folder that are links to folders, or those that are folders themselves.
fn subfolders(folders: &[Folder], at: usize, are_links: bool) -> impl Iterator<Item = EntryAt> {
    let is_wanted =
        move |entry: &Entry| matches!(entry.kind, EntryKind::Folder { is_link, .. } if is_link == are_links);
    let entries = folders[at].entries.iter().flatten().enumerate();
    entries.filter(move |(_, entry)| is_wanted(entry)).map(move |(entry, _)| (at, entry))
}
