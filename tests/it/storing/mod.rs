//! Shards, reservoirs and the frame of the command: nothing is lost, misread or left half written.

mod command;
mod crashes;
mod damage;
mod destinations;
mod format_1;
mod packing;
mod round_trip;
mod signals;
mod totals;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use pspan::collection::Collection;
use pspan::generate::{Class, Generator, Shape};
use pspan::input::ReadOptions;
use pspan::net::Net;
use pspan::output::{Format, RunInfo};
use pspan::reservoir::{Batch, IfExists, PackOptions, Summary, Writer};
use pspan::{Control, Result};

/// Small nets with weights and capacities, their arcs in stored order.
fn nets(count: u64, seed: u64) -> Vec<Net> {
    let mut shape = Shape::new(4, 3);
    shape.class = Class::PlaceTransition;
    let generator = Generator::new(shape, seed).unwrap();
    let mut nets: Vec<_> = (0..count).map(|index| generator.net(index)).collect();
    nets.iter_mut().for_each(Net::merge_parallel_arcs);
    nets
}

fn jsonl(nets: &[Net]) -> Vec<u8> {
    let mut writer = pspan::output::Writer::new(Vec::new(), Format::Jsonl, RunInfo::default()).unwrap();
    writer.nets(nets).unwrap();
    writer.finish().unwrap()
}

fn options(if_exists: IfExists, shard_size: usize) -> PackOptions {
    let mut options = PackOptions::default();
    (options.if_exists, options.shard_size) = (if_exists, shard_size);
    options
}

fn store(nets: &[Net], dir: &Path, if_exists: IfExists, shard_size: usize) -> Result<Summary> {
    let mut writer = Writer::create(dir, &options(if_exists, shard_size))?;
    writer.write(Batch::new(nets)?)?;
    writer.commit(&Control::default())
}

fn open(path: &Path) -> Result<Collection> {
    Collection::open(&[path.into()], &ReadOptions::default(), &Control::default())
}

fn nets_of(collection: &Collection) -> Result<Vec<Net>> {
    let mut all = Vec::new();
    let gather = |(first, nets): (u64, Vec<Net>)| {
        assert_eq!(first, all.len() as u64);
        all.extend(nets);
        Ok(())
    };
    collection.stream(&Control::default(), |first, nets| Ok((first, nets)), gather)?;
    Ok(all)
}

fn stored(dir: &Path) -> Vec<Net> {
    nets_of(&open(dir).unwrap()).unwrap()
}

/// The sorted names in a folder, if there is one.
fn names(dir: &Path) -> Vec<String> {
    let entries = fs::read_dir(dir).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn files(dir: &Path) -> BTreeMap<String, Vec<u8>> {
    names(dir).into_iter().map(|name| (name.clone(), fs::read(dir.join(name)).unwrap())).collect()
}

/// The deadline only turns a hang into a failure.
fn wait_until(mut done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !done() {
        assert!(Instant::now() < deadline, "gave up waiting");
        std::thread::sleep(Duration::from_micros(200));
    }
}

/// A folder to run the command in.
struct Sandbox(tempfile::TempDir);

impl Sandbox {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `nets` in `in.jsonl`.
    fn with(nets: &[Net]) -> Self {
        let sandbox = Self::new();
        sandbox.write("in.jsonl", jsonl(nets));
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        names(self.0.path())
    }

    /// Starts `pspan` with all three streams piped.
    fn spawn(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pspan"));
        command.args(arguments.split_terminator(' ')).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.spawn(arguments).wait_with_output().unwrap().into()
    }

    /// Runs a script in which `$0` is `pspan`.
    fn shell(&self, script: &str) -> Outcome {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_pspan")]).current_dir(&self.0).output().unwrap().into()
    }
}

#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    fn succeeds(self) -> Self {
        assert_eq!(self.status, Some(0), "{self:?}");
        self
    }

    #[track_caller]
    fn fails(self, status: i32, message: &str) -> Self {
        assert!(self.status == Some(status) && self.stderr.contains(message), "{self:?}");
        self
    }
}
