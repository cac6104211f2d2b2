//! Shards, reservoirs and the frame of the command: nothing is lost, misread or left half written.

mod command;
mod crashes;
mod damage;
mod destinations;
mod format_1;
mod indexing;
mod outputs;
mod packing;
mod round_trip;
pub mod sandbox;
mod signals;
mod skipping;
mod syncing;
mod totals;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Child;
use std::time::{Duration, Instant};

use pspan::collection::Collection;
use pspan::generate::{Class, Generator, Shape};
use pspan::input::ReadOptions;
use pspan::net::Net;
use pspan::output::{Format, RunInfo};
use pspan::reservoir::{Batch, IfExists, PackOptions, ReservoirSummary, ReservoirWriter};
use pspan::{Control, Result};
use sandbox::{Outcome, Sandbox};

/// Small nets with weights and capacities, their arcs in stored order.
pub fn nets(count: u64, seed: u64) -> Vec<Net> {
    let mut shape = Shape::new(4, 3);
    shape.class = Class::PlaceTransition;
    let generator = Generator::new(shape, seed).unwrap();
    let mut nets: Vec<_> = (0..count).map(|index| generator.net(index)).collect();
    nets.iter_mut().for_each(Net::merge_parallel_arcs);
    nets
}

pub fn jsonl(nets: &[Net]) -> Vec<u8> {
    let mut writer = pspan::output::Writer::new(Vec::new(), Format::Jsonl, RunInfo::default()).unwrap();
    writer.nets(nets).unwrap();
    writer.finish().unwrap()
}

fn options(if_exists: IfExists, shard_size: usize) -> PackOptions {
    let mut options = PackOptions::default();
    (options.if_exists, options.shard_size) = (if_exists, shard_size);
    options
}

fn store(nets: &[Net], dir: &Path, if_exists: IfExists, shard_size: usize) -> Result<ReservoirSummary> {
    let mut writer = ReservoirWriter::create(dir, &options(if_exists, shard_size))?;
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

/// For comparing nets whatever their order.
fn sorted(nets: &[Net]) -> Vec<String> {
    let mut lines: Vec<_> = String::from_utf8(jsonl(nets)).unwrap().lines().map(String::from).collect();
    lines.sort();
    lines
}

/// The sorted names in a folder, if there is one.
pub fn names(dir: &Path) -> Vec<String> {
    let entries = fs::read_dir(dir).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn files(dir: &Path) -> BTreeMap<String, Vec<u8>> {
    names(dir).into_iter().map(|name| (name.clone(), fs::read(dir.join(name)).unwrap())).collect()
}

/// Waits until the last change in `dir` lies far enough back for a sync to trust the times of its files.
pub fn settle(dir: &Path) {
    let has_fractions = std::os::unix::fs::MetadataExt::ctime_nsec(&dir.metadata().unwrap()) > 0;
    std::thread::sleep(Duration::from_millis(if has_fractions { 60 } else { 2100 }));
}

/// The deadline only turns a hang into a failure.
pub fn wait_until(mut done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !done() {
        assert!(Instant::now() < deadline, "gave up waiting");
        std::thread::sleep(Duration::from_micros(200));
    }
}
