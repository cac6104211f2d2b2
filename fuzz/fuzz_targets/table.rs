//! Any bytes, as the rows of a table of Signavio models, give the same nets and faults wherever the table is cut.
//!
//! `mkdir -p fuzz/corpus/table && cp tests/it/reading/fixtures/cafe.csv fuzz/corpus/table && cargo fuzz run -s none table`

#![no_main]

use std::fs;
use std::sync::LazyLock;

use pspan::Control;
use pspan::input::{self, ReadOptions};
use pspan::net::Net;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    TempDir::new().unwrap()
});

/// The size of the pieces that a small file is cut into.
const PIECE: usize = 16 << 10;

/// Reads `rows` after two sound rows with some `padding` bytes.
fn read(padding: usize, rows: &[u8]) -> (Vec<Net>, Vec<String>) {
    let task = r#"{""resourceId"":""a"",""stencil"":{""id"":""Task""}}"#;
    let json = format!(r#"{{""stencil"":{{""id"":""BPMNDiagram""}},""childShapes"":[{task}]}}"#);
    // A bad byte in what is no row of its own costs the row before it, so there are two.
    let row = |padding: usize| format!("{},first,\"{json}\",,\n", "r".repeat(padding));
    let start = format!("Revision ID,Model ID,Model JSON,Description,Namespace\n{}{}", row(padding), row(1));
    let path = FOLDER.path().join("models.csv");
    fs::write(&path, [start.as_bytes(), rows].concat()).unwrap();
    let mut options = ReadOptions::default();
    options.skip_invalid = true;
    let (nets, report) = input::read(&[path], &options, &Control::default()).expect("the first row is sound");
    (nets, report.skipped.iter().map(ToString::to_string).collect())
}

libfuzzer_sys::fuzz_target!(|rows: &[u8]| {
    // A zero byte near the start marks a file as binary, so there is always some padding.
    assert_eq!(read(512, rows), read(PIECE - 400 - (rows.len() / 2).min(PIECE / 2), rows));
});
