//! Whatever happens to the files of a state, mining with it gives the patterns that mining without it does.
//!
//! `cargo fuzz run -s none state -- -len_control=0 -max_len=64`

#![no_main]

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use pspan::collection::Collection;
use pspan::input::ReadOptions;
use pspan::mine::{Options, mine};
use pspan::net::Net;
use pspan::pattern::Pattern;
use pspan::reservoir::{Batch, PackOptions, ReservoirWriter};
use pspan::{Control, MinSupport};
use tempfile::TempDir;

const NETS: usize = 12;
const MIN_SUPPORT: u64 = 3;

/// A reservoir that was mined with a state.
struct Night {
    folder: TempDir,
    collection: Collection,
    /// The state's files as that run left them.
    files: Vec<(PathBuf, Vec<u8>)>,
}

impl Night {
    /// The nets are chains of three steps, out of so many `labels`.
    fn new(labels: usize, min_support: u64) -> Self {
        let (folder, control) = (TempDir::new().unwrap(), Control::default());
        let chain = |index: usize| format!("t{}(-a,+b) t{}(-b,+c) end(-c)", index % labels, index % 2);
        let nets: Vec<Net> = (0..NETS).map(|index| chain(index).parse().unwrap()).collect();
        let reservoir = folder.path().join("nets");
        let mut writer = ReservoirWriter::create(&reservoir, &PackOptions::default()).unwrap();
        writer.write(Batch::new(&nets).unwrap()).unwrap();
        writer.commit(&control).unwrap();
        let collection = Collection::open(&[reservoir], &ReadOptions::default(), &control).unwrap();

        let mut night = Self { folder, collection, files: Vec::new() };
        night.mine(min_support, Some(&night.state()));
        let paths = fs::read_dir(night.state()).unwrap().map(|entry| entry.unwrap().path());
        night.files = paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect();
        night.files.sort();
        assert_eq!(night.mine(min_support, Some(&night.state())).1, 0, "a sound state is used");
        night
    }

    fn state(&self) -> PathBuf {
        self.folder.path().join("state")
    }

    /// The patterns, and the nets that had to be counted.
    fn mine(&self, min_support: u64, state: Option<&Path>) -> (Vec<Pattern>, u64) {
        let mut options = Options::new(MinSupport::nets(min_support));
        options.state = state.map(Path::to_owned);
        let mined = mine(&self.collection, &options, &Control::default()).unwrap();
        (mined.to_vec().unwrap(), mined.summary().counted)
    }
}

struct Setting {
    night: Night,
    expected: Vec<Pattern>,
    /// Sound files of this state, and of states of other nets and thresholds.
    donors: Vec<Vec<u8>>,
}

static SETTING: LazyLock<Setting> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let night = Night::new(3, MIN_SUPPORT);
    let others = [Night::new(2, MIN_SUPPORT), Night::new(3, 1), Night::new(3, 2 * MIN_SUPPORT)];
    let donors = others.iter().chain([&night]).flat_map(|one| &one.files).map(|(_, bytes)| bytes.clone()).collect();
    Setting { expected: night.mine(MIN_SUPPORT, None).0, night, donors }
});

libfuzzer_sys::fuzz_target!(|mishaps: Vec<(u8, u8, u16, u8)>| {
    let Setting { night, expected, donors } = &*SETTING;
    let mut contents: Vec<_> = night.files.iter().map(|(_, bytes)| Some(bytes.clone())).collect();
    for (kind, file, position, byte) in mishaps {
        let (content, position) = (&mut contents[usize::from(file) % night.files.len()], usize::from(position));
        match (kind % 5, content) {
            (0, content) => *content = None,
            (1, Some(bytes)) => bytes.truncate(position % (bytes.len() + 1)),
            (2, Some(bytes)) => bytes.insert(position % (bytes.len() + 1), byte),
            (3, Some(bytes)) if !bytes.is_empty() => {
                let position = position % bytes.len();
                bytes[position] = byte;
            }
            (_, content) => *content = Some(donors[position % donors.len()].clone()),
        }
    }
    fs::remove_dir_all(night.state()).unwrap();
    fs::create_dir(night.state()).unwrap();
    for ((path, _), content) in night.files.iter().zip(contents) {
        content.into_iter().for_each(|bytes| fs::write(path, bytes).unwrap());
    }
    // The second run reads what the first has mended.
    for _ in 0..2 {
        assert_eq!(&night.mine(MIN_SUPPORT, Some(&night.state())).0, expected);
    }
});
