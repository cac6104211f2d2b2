//! Tests of reading: formats, encodings, folders, archives and bad input.

mod arc_weights;
mod archives;
mod bpmn;
mod copies;
mod damaged_archives;
mod encodings;
mod folders;
mod gspan;
mod info;
mod json;
mod messages;
mod mutations;
mod other_files;
mod pipes;
mod pnml;
mod pnml_refusals;
mod round_trip;
mod samples;
mod sbml;
mod signavio;
mod signavio_tables;
mod text_formats;
mod translated_files;

use std::fs;
use std::path::{Path, PathBuf};

use pspan::collection::Collection;
use pspan::input::{self, ReadOptions, ReadReport};
use pspan::mine::{SearchOptions, search};
use pspan::net::{ArcKind, Net};
use pspan::pattern::PatternId;
use pspan::{Control, Result};
use tempfile::TempDir;

/// A temporary folder of input files.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        if name.is_empty() { self.0.path().into() } else { self.0.path().join(name) }
    }

    /// Reads some of its paths. Names and messages come back without the folder's own path.
    fn read_paths(&self, names: &[&str], skip_invalid: bool) -> Result<(Vec<Net>, ReadReport), String> {
        self.read_with(names, |options| options.skip_invalid = skip_invalid)
    }

    fn read_with(&self, names: &[&str], set: impl FnOnce(&mut ReadOptions)) -> Result<(Vec<Net>, ReadReport), String> {
        let inputs: Vec<_> = names.iter().map(|name| self.path(name)).collect();
        let mut options = ReadOptions::default();
        set(&mut options);
        let (mut nets, mut report) =
            input::read(&inputs, &options, &Control::default()).map_err(|e| self.shorten(e))?;
        nets.iter_mut().for_each(|net| net.name = self.shorten(&net.name).into());
        report.warnings.iter_mut().for_each(|warning| *warning = self.shorten(&warning));
        Ok((nets, report))
    }

    fn read(&self) -> Result<(Vec<Net>, ReadReport), String> {
        self.read_paths(&[""], false)
    }

    /// The nets and the messages about what was skipped.
    fn read_skipping(&self) -> (Vec<Net>, Vec<String>) {
        let (nets, report) = self.read_paths(&[""], true).unwrap();
        (nets, report.skipped.iter().map(|error| self.shorten(error)).collect())
    }

    fn shorten(&self, text: impl ToString) -> String {
        text.to_string().replace(&Path::join(self.0.path(), "").display().to_string(), "")
    }
}

/// The nets of one file that is met in a folder.
#[track_caller]
fn nets_of(name: &str, content: impl AsRef<[u8]>) -> Vec<Net> {
    Folder::new().with(name, content).read().unwrap().0
}

fn names(nets: &[Net]) -> Vec<&str> {
    nets.iter().map(|net| net.name.as_str()).collect()
}

/// Asserts that a file holds one net, which is `notation` but for ids and order.
#[track_caller]
fn assert_reads(name: &str, content: impl AsRef<[u8]>, notation: &str) {
    let nets = nets_of(name, content);
    assert_eq!(nets.iter().map(shape).collect::<Vec<_>>(), [shape(&notation.parse().unwrap())], "{name}");
}

/// Asserts that a file stops the reading of a folder, with a message that starts at `location` and holds `cause`,
/// and that it is listed if bad files are skipped.
#[track_caller]
fn assert_refused(location: &str, content: impl AsRef<[u8]>, cause: &str) {
    let name = location.split(':').next().unwrap();
    let folder = Folder::new().with(name, content).with("good.tpn", samples::WOFLAN);
    let message = folder.read().map(|(nets, _)| nets).expect_err(cause);
    assert!(message.starts_with(&format!("{location}: ")) && message.contains(cause), "{message}");
    let (nets, skipped) = folder.read_skipping();
    assert!(names(&nets).contains(&"good.tpn") && skipped[0] == message, "{skipped:?}");
}

/// Asserts that a file is an error as an input, and is passed over in a folder, with this location and cause.
#[track_caller]
fn assert_passed_over(location: &str, content: impl AsRef<[u8]>, cause: &str) {
    let name = location.split(':').next().unwrap();
    let folder = Folder::new().with(name, content).with("good.tpn", samples::WOFLAN);
    let error = folder.read_paths(&[name], false).map(|(nets, _)| nets).expect_err(cause);
    assert!(error.starts_with(&format!("{location}: ")) && error.contains(cause), "{error}");
    let (nets, report) = folder.read().unwrap();
    assert_eq!((names(&nets), report.skipped.len(), report.passed_over), (vec!["good.tpn"], 0, 1));
    assert!(
        matches!(&report.warnings[..], [one] if one.starts_with("passed over 1 ") && one.ends_with(&error)),
        "{report:?}"
    );
}

/// Equal for connected nets exactly if they are isomorphic.
fn pattern_id(net: Net) -> PatternId {
    let nets = [net];
    search(&Collection::from_nets(&nets).unwrap(), &nets, &SearchOptions::default(), &Control::default()).unwrap()[0].id
}

type Surroundings = (String, Option<u64>, Vec<(String, ArcKind, u64)>);

/// Every node's label with its arcs and the labels at their other ends.
fn shape(net: &Net) -> [Vec<Surroundings>; 2] {
    let mut places: Vec<Surroundings> = net.places.iter().map(|p| (p.label.to_string(), p.capacity, vec![])).collect();
    let mut transitions: Vec<Surroundings> =
        net.transitions.iter().map(|t| (t.label.to_string(), None, vec![])).collect();
    for arc in &net.arcs {
        let (place, transition) = (&mut places[arc.place.index()], &mut transitions[arc.transition.index()]);
        place.2.push((transition.0.clone(), arc.kind, arc.weight));
        transition.2.push((place.0.clone(), arc.kind, arc.weight));
    }
    [places, transitions].map(|mut nodes| {
        nodes.iter_mut().for_each(|node| node.2.sort());
        nodes.sort();
        nodes
    })
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
