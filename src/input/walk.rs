//! Lists the files that the inputs lead to, each once, in an order that does not depend on the file system.

use std::fs;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::facts::{FileFacts, FileIdentity, Settled, Sighting};
use super::folders::{Entry, EntryKind, Folder, FolderSearch};
use super::piece::Event;
use crate::formats::Caveat;
use crate::{Control, Error, Result};

/// Marks a folder as a reservoir.
pub(crate) const MANIFEST: &str = "manifest.pspan";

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

/// For each input, what it leads to, by path.
pub(crate) struct Listing(pub(super) Vec<Vec<PathOutcome>>);

/// Is shown each file in turn. If it knows how many nets the file has, the file is not read.
pub(crate) type KnownNets<'a> = &'a mut dyn FnMut(Sighting<'_>) -> Option<u64>;

/// The search of a folder does not see the paths in `leave_out`.
pub(crate) fn list(
    inputs: &[PathBuf],
    leave_out: &[PathBuf],
    control: &Control,
    known: KnownNets<'_>,
) -> Result<Listing> {
    let left_out = leave_out.iter().filter_map(|path| Some(FileIdentity::of(&fs::metadata(path).ok()?))).collect();
    let search = FolderSearch { left_out: &left_out, settled: Settled::now(), control };
    let found = inputs.iter().map(|input| Found::at(input, &search)).collect::<Result<Vec<_>>>()?;
    let mut lister = Lister { plainest: plainest_ways(&found), known, outcomes: Vec::new() };
    Ok(Listing(found.into_iter().map(|found| lister.list(found)).collect()))
}

/// What one input is.
enum Found {
    File { way: Way, facts: FileFacts, size: Option<u64> },
    Folders(Vec<Folder>),
}

impl Found {
    fn at(input: &Path, search: &FolderSearch<'_>) -> Result<Self> {
        if input == Path::new("-") {
            return Ok(Self::File {
                way: Way::new(input.into(), true, false),
                facts: FileFacts::default(),
                size: None,
            });
        }
        let metadata = fs::metadata(input).map_err(Error::io(input))?;
        let facts = FileFacts::of(&metadata, search.settled);
        if metadata.is_dir() {
            return search.run(input, facts.identity).map(Self::Folders);
        }
        let way = Way::new(input.into(), true, input.is_symlink());
        Ok(Self::File { way, facts, size: metadata.is_file().then_some(facts.size) })
    }

    /// Shows `visit` each file, with a function that spells the way to it.
    fn for_each_file(&self, mut visit: impl FnMut(FileIdentity, &dyn Fn() -> Way)) {
        match self {
            Self::File { way, facts, .. } => visit(facts.identity, &|| way.clone()),
            Self::Folders(folders) => {
                for folder in folders {
                    for Entry { name, kind } in folder.entries.iter().flatten() {
                        let &EntryKind::File { facts, is_link } = kind else { continue };
                        visit(facts.identity, &|| {
                            Way::new(folder.path.join(&**name), false, folder.is_linked || is_link)
                        });
                    }
                }
            }
        }
    }
}

/// A path to a file. The plainest is the least.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    is_in_folder: bool,
    is_linked: bool,
    length: usize,
    path: PathBuf,
}

impl Way {
    fn new(path: PathBuf, is_given: bool, is_linked: bool) -> Self {
        Self { is_in_folder: !is_given, is_linked, length: path.as_os_str().len(), path }
    }
}

/// For each file that may be reached more than once, the way that names it, whichever input came first.
fn plainest_ways(found: &[Found]) -> HashMap<FileIdentity, Option<Way>> {
    // The walk holds most now, so the list is made to measure, and has only inodes.
    let mut files = 0;
    found.iter().for_each(|found| found.for_each_file(|_, _| files += 1));
    let mut inodes = Vec::with_capacity(files);
    found.iter().for_each(|found| found.for_each_file(|identity, _| inodes.push(identity.inode)));
    inodes.par_sort_unstable();
    let repeated: HashSet<_> = inodes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
    let mut plainest = HashMap::<_, Option<Way>>::default();
    for found in found.iter().filter(|_| !repeated.is_empty()) {
        found.for_each_file(|identity, way| {
            if repeated.contains(&identity.inode) {
                let best = plainest.entry(identity).or_default();
                *best = best.take().into_iter().chain([way()]).min();
            }
        });
    }
    plainest
}

struct Lister<'a> {
    /// A way is taken out as its file is listed.
    plainest: HashMap<FileIdentity, Option<Way>>,
    known: KnownNets<'a>,
    outcomes: Vec<PathOutcome>,
}

impl Lister<'_> {
    fn list(&mut self, found: Found) -> Vec<PathOutcome> {
        match found {
            Found::File { way, facts, size } => self.add_file(way, facts, size),
            Found::Folders(folders) => self.add_folders(folders),
        }
        std::mem::take(&mut self.outcomes)
    }

    /// Depth first. Each folder's memory is freed as it is left.
    fn add_folders(&mut self, folders: Vec<Folder>) {
        let mut folders: Vec<_> = folders.into_iter().map(Some).collect();
        let mut open = Vec::from_iter(folders[0].take().map(|root| self.enter(root)));
        while let Some((folder, entries)) = open.last_mut() {
            let Some(Entry { name, kind }) = entries.next() else {
                self.note(folder.is_link.then_some(Event::Left));
                open.pop();
                continue;
            };
            let path = folder.path.join(&*name);
            match kind {
                EntryKind::File { facts, is_link } => {
                    self.add_file(Way::new(path, false, folder.is_linked || is_link), facts, Some(facts.size));
                }
                EntryKind::Folder { position, .. } => {
                    open.extend(position.and_then(|at| folders[at].take()).map(|folder| self.enter(folder)));
                }
                EntryKind::Copy => self.note([Event::PassedOver]),
                EntryKind::Special => self.note_barren(&path, [Event::PassedOver]),
                EntryKind::DanglingLink => {
                    self.note_barren(&path, Event::passed_over(Caveat::DanglingLink, path.display().to_string()));
                }
                EntryKind::Failed(error) => self.note([Event::failed(Error::io(path)(error))]),
            }
        }
    }

    /// Takes the entries out of `folder`.
    fn enter(&mut self, mut folder: Folder) -> (Folder, std::vec::IntoIter<Entry>) {
        // A link that is still there must be told from one that is gone, even if its folder is empty.
        self.note(folder.is_link.then(|| entered(&folder.path)));
        let entries = std::mem::replace(&mut folder.entries, Ok(Vec::new())).unwrap_or_else(|error| {
            self.note([Event::failed(Error::io(&folder.path)(error))]);
            Vec::new()
        });
        (folder, entries.into_iter())
    }

    fn add_file(&mut self, way: Way, facts: FileFacts, size: Option<u64>) {
        let plainest = self.plainest.get_mut(&facts.identity);
        if plainest.is_some_and(|plainest| plainest.take_if(|plainest| *plainest == way).is_none()) {
            return self.note([Event::ReachedTwice]);
        }
        let given = !way.is_in_folder;
        let known = (self.known)(Sighting { path: &way.path, is_given: given, status: facts.status });
        match (known, self.outcomes.last_mut()) {
            (None, _) => self.outcomes.push(PathOutcome::File(InputFile { path: way.path, size, given })),
            (Some(0), _) => {}
            (Some(more), Some(PathOutcome::Event(Event::Known { nets }))) => *nets += more,
            (Some(nets), _) => self.note([Event::Known { nets }]),
        }
    }

    fn note(&mut self, events: impl IntoIterator<Item = Event>) {
        self.outcomes.extend(events.into_iter().map(PathOutcome::Event));
    }

    /// For what stands where a file of nets could.
    fn note_barren(&mut self, path: &Path, events: impl IntoIterator<Item = Event>) {
        self.note([entered(path)].into_iter().chain(events).chain([Event::Left]));
    }
}

fn entered(path: &Path) -> Event {
    Event::EnteredLink { name: path.to_string_lossy().into_owned() }
}
