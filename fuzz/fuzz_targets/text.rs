//! Any bytes, as a file, give an error or nets that survive being written and read again.
//!
//! `mkdir -p fuzz/corpus/text && cargo fuzz run -s none text fuzz/corpus/text tests/it/reading/fixtures`

#![no_main]

use std::fs;
use std::sync::LazyLock;

use pspan::Control;
use pspan::input::{self, ReadOptions, SbmlLabels};
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    TempDir::new().unwrap()
});

/// The extension picks the reader where the content does not.
const EXTENSIONS: [&str; 11] = ["pnml", "bpmn", "sbml", "lola", "tpn", "net", "apt", "gspan", "json", "xml", "txt"];
const SBML_LABELS: [SbmlLabels; 3] = [SbmlLabels::Names, SbmlLabels::Ids, SbmlLabels::Compartments];

fn read(extension: &str, bytes: &[u8]) -> pspan::Result<Vec<Net>> {
    let path = FOLDER.path().join("input").with_extension(extension);
    fs::write(&path, bytes).unwrap();
    let mut options = ReadOptions::default();
    options.skip_invalid = true;
    options.sbml_labels = SBML_LABELS[bytes.len() % SBML_LABELS.len()];
    options.directed = bytes.len().is_multiple_of(2);
    input::read(&[path], &options, &Control::default()).map(|(nets, _)| nets)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(nets) = read(EXTENSIONS[bytes.len() % EXTENSIONS.len()], bytes) else { return };
    let mut writer = Writer::new(Vec::new(), Format::Jsonl, RunInfo::default()).unwrap();
    writer.nets(&nets).unwrap();
    assert_eq!(read("jsonl", &writer.finish().unwrap()).unwrap(), nets);
});
