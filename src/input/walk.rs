//! Lists the files that the inputs lead to, each once, in an order that does not depend on the file system.

use std::collections::VecDeque;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::copies::{Revisions, is_clutter};
use super::piece::Event;
use super::unpack::is_named_like_net;
use crate::formats::Caveat;
use crate::{Control, Error, Result};

/// Marks a folder as a reservoir.
pub(super) const MANIFEST: &str = "manifest.pspan";

/// A file to be read.
pub(super) struct InputFile {
    /// `-` is standard input.
    pub path: PathBuf,
    /// Unknown for a pipe.
    pub size: Option<u64>,
    /// Whether it is an input itself, and so has to hold nets.
    pub given: bool,
}

/// What a path turned out to be.
pub(super) enum PathOutcome {
    File(InputFile),
    Event(Event),
}

struct ListedPath {
    found: PathOutcome,
    identity: Option<FileIdentity>,
    linked: bool,
}

/// For each input, what it leads to, by path. The search of a folder does not see the paths in `leave_out`.
pub(super) fn list(inputs: &[PathBuf], leave_out: &[PathBuf], control: &Control) -> Result<Vec<Vec<PathOutcome>>> {
    let left_out: HashSet<_> =
        leave_out.iter().filter_map(|path| Some(identity(path, &fs::metadata(path).ok()?))).collect();
    let lists = inputs.iter().map(|input| list_input(input, &left_out, control)).collect::<Result<Vec<_>>>()?;

    // Of the ways to a file, the plainest names it, whichever input came first.
    let mut best = HashMap::default();
    for (input, list) in lists.iter().enumerate() {
        for (index, entry) in list.iter().enumerate() {
            if let (Some(identity), PathOutcome::File(InputFile { path, given, .. })) = (&entry.identity, &entry.found)
            {
                let way = ((!given, entry.linked, path.as_os_str().len(), path), (input, index));
                let known = best.entry(identity).or_insert(way);
                *known = way.min(*known);
            }
        }
    }
    let chosen: HashSet<(usize, usize)> = best.into_values().map(|(_, position)| position).collect();
    let resolve = |position, entry: ListedPath| match entry.identity {
        Some(_) if !chosen.contains(&position) => PathOutcome::Event(Event::ReachedTwice),
        _ => entry.found,
    };
    let resolve_all = |(input, list): (usize, Vec<ListedPath>)| {
        list.into_iter().enumerate().map(|(index, entry)| resolve((input, index), entry)).collect()
    };
    Ok(lists.into_iter().enumerate().map(resolve_all).collect())
}

fn list_input(input: &Path, left_out: &HashSet<FileIdentity>, control: &Control) -> Result<Vec<ListedPath>> {
    if input == Path::new("-") {
        let found = PathOutcome::File(InputFile { path: input.into(), size: None, given: true });
        return Ok(vec![ListedPath { found, identity: Some(FileIdentity::default()), linked: false }]);
    }
    let metadata = fs::metadata(input).map_err(Error::io(input))?;
    if !metadata.is_dir() {
        return Ok(vec![file(input.into(), &metadata, true, input.is_symlink())]);
    }
    let mut search = FolderSearch::default();
    search.folders.push_back((input.into(), identity(input, &metadata), input.is_symlink()));
    while let Some((folder, identity, linked)) = search.folders.pop_front() {
        if search.visited.insert(identity) {
            if linked && folder.is_symlink() {
                search.entries.push((folder.clone(), Entry::LinkedFolder));
            }
            search.visit(&folder, linked, left_out, control)?;
        }
    }
    Ok(search.into_list())
}

enum Entry {
    Listed(ListedPath),
    /// A link that is still there must be told from one that is gone, even if its folder is empty.
    LinkedFolder,
}

#[derive(Default)]
struct FolderSearch {
    /// Links wait at the back, so that a folder is met under its own name first.
    folders: VecDeque<(PathBuf, FileIdentity, bool)>,
    visited: HashSet<FileIdentity>,
    entries: Vec<(PathBuf, Entry)>,
}

impl FolderSearch {
    fn visit(
        &mut self,
        folder: &Path,
        linked: bool,
        left_out: &HashSet<FileIdentity>,
        control: &Control,
    ) -> Result<()> {
        let mut children = match fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
            Ok(children) => children,
            Err(error) => {
                self.note(folder, Event::failed(Error::io(folder)(error)));
                return Ok(());
            }
        };
        children.sort_by_cached_key(fs::DirEntry::file_name);
        let names: Vec<_> = children.iter().map(|child| child.file_name().to_string_lossy().into_owned()).collect();
        let revisions = Revisions::among(names.iter().map(String::as_str), false);
        for (child, name) in children.iter().zip(&names) {
            control.check()?;
            let path = child.path();
            let is_link = child.file_type().is_ok_and(|kind| kind.is_symlink());
            let metadata = if is_link { fs::metadata(&path) } else { child.metadata() };
            let is_folder = metadata.as_ref().is_ok_and(Metadata::is_dir);
            match metadata {
                _ if is_clutter(name, is_folder) || revisions.is_superseded(name) => {
                    self.note(&path, Event::PassedOver)
                }
                Ok(metadata) if left_out.contains(&identity(&path, &metadata)) => {}
                Ok(metadata) if metadata.is_dir() => {
                    let identity = identity(&path, &metadata);
                    let push = if is_link { VecDeque::push_back } else { VecDeque::push_front };
                    push(&mut self.folders, (path, identity, linked || is_link));
                }
                Ok(metadata) if metadata.is_file() => {
                    self.entries.push((path.clone(), Entry::Listed(file(path, &metadata, false, linked || is_link))));
                }
                Err(error) if !is_link || is_named_like_net(name) => {
                    self.note(&path, Event::failed(Error::io(&path)(error)));
                }
                // It may stand for a whole folder of nets, on a disk that is not mounted.
                Err(_) => self.note_barren(&path, Event::passed_over(Caveat::DanglingLink, path.display().to_string())),
                // A pipe or a device.
                Ok(_) => self.note_barren(&path, [Event::PassedOver]),
            }
        }
        Ok(())
    }

    fn note(&mut self, path: &Path, event: Event) {
        self.entries.push((path.into(), Entry::Listed(event.into())));
    }

    /// For what stands where a file of nets could.
    fn note_barren(&mut self, path: &Path, events: impl IntoIterator<Item = Event>) {
        let events = [entered(path)].into_iter().chain(events).chain([Event::Left]);
        events.for_each(|event| self.note(path, event));
    }

    /// Sorts the entries, and puts what each linked folder holds between the events that mark it.
    fn into_list(mut self) -> Vec<ListedPath> {
        self.entries.sort_by(|a, b| a.0.cmp(&b.0));
        let mut list = Vec::with_capacity(self.entries.len());
        let mut links = Vec::<PathBuf>::new();
        for (path, entry) in self.entries {
            while links.pop_if(|link| !path.starts_with(link)).is_some() {
                list.push(Event::Left.into());
            }
            match entry {
                Entry::Listed(listed) => list.push(listed),
                Entry::LinkedFolder => {
                    list.push(entered(&path).into());
                    links.push(path);
                }
            }
        }
        list.extend(links.iter().map(|_| Event::Left.into()));
        list
    }
}

impl From<Event> for ListedPath {
    fn from(event: Event) -> Self {
        Self { found: PathOutcome::Event(event), identity: None, linked: false }
    }
}

fn entered(path: &Path) -> Event {
    Event::Entered { name: path.to_string_lossy().into_owned(), is_member: false }
}

fn file(path: PathBuf, metadata: &Metadata, given: bool, linked: bool) -> ListedPath {
    let identity = Some(identity(&path, metadata));
    let size = metadata.is_file().then_some(metadata.len());
    ListedPath { found: PathOutcome::File(InputFile { path, size, given }), identity, linked }
}

/// Equal for all paths to one file. Its default stands for standard input.
#[derive(Default, PartialEq, Eq, Hash)]
struct FileIdentity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

#[cfg(unix)]
fn identity(_: &Path, metadata: &Metadata) -> FileIdentity {
    use std::os::unix::fs::MetadataExt;
    FileIdentity((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path, _: &Metadata) -> FileIdentity {
    FileIdentity(fs::canonicalize(path).unwrap_or_else(|_| path.into()))
}
