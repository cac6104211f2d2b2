//! Any bytes, as the one shard of a reservoir, give an error or can be summed up and mined.
//! A fuzzing build compares no checksums, so the checks behind them are reached.
//!
//! `pspan pack tests/it/reading/fixtures --shard-size 2 -o fuzz/corpus/shard && cargo fuzz run -s none shard`

#![no_main]

use std::fs;
use std::sync::LazyLock;

use pspan::collection::Collection;
use pspan::input::ReadOptions;
use pspan::{Control, mine, reservoir};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    TempDir::new().unwrap()
});

/// A manifest of format 1 that lists one shard, with checksums of 0.
fn manifest(nets: &[u8], length: usize) -> Vec<u8> {
    let (version, shards, length) = (1u32.to_le_bytes(), 1u64.to_le_bytes(), (length as u64).to_le_bytes());
    [b"PSPANMAN", &version[..], &shards, nets, &length, &[0; 16]].concat()
}

libfuzzer_sys::fuzz_target!(|shard: &[u8]| {
    let Some(nets) = shard.get(16..20) else { return };
    let (folder, control) = (FOLDER.path(), Control::default());
    fs::write(folder.join("manifest.pspan"), manifest(nets, shard.len())).unwrap();
    fs::write(folder.join("000000-0000000000000000.shard"), shard).unwrap();

    let is_sound = reservoir::verify(folder, &control).is_ok();
    let mut options = mine::Options::new("1".parse().unwrap());
    options.max_size = Some(2);
    let used = Collection::open(&[folder.into()], &ReadOptions::default(), &control).and_then(|collection| {
        mine::count(&collection, &options, &control)?;
        collection.totals(&control)
    });
    assert!(!is_sound || used.is_ok(), "a shard passed `verify` but cannot be used: {:?}", used.err());
});
