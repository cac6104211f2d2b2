//! Where `generate` and `plant` write their nets.

use std::path::{Path, PathBuf};

use pspan::collection::Collection;
use pspan::generate::{Generator, Planting, ProcessGenerator};
use pspan::net::Net;
use pspan::output::{self, Format, RunInfo};
use pspan::reservoir::{Batch, ReservoirWriter};
use pspan::{Control, Error, Result};

use crate::context::{Context, reservoir_size};
use crate::destination::Destination;
use crate::options::ReservoirArgs;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct TargetArgs {
    /// A file with the extension of a format, - for standard output, or else a reservoir
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::AnyPath)]
    output: PathBuf,
    /// Write a file in this format of `convert`, whatever the extension of OUT
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    reservoir: ReservoirArgs,
}

impl TargetArgs {
    /// Call this before the work, so that a wrong path fails early.
    pub fn open(&self) -> Result<NetTarget<'_>> {
        let path = self.output.as_path();
        let is_stream =
            path == Path::new("-") || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
        // Meant as a file, which `Destination` refuses with advice.
        let is_compressed = path.extension().is_some_and(|end| end == "gz" || end == "zst" || end == "zip");
        let format =
            self.format.or_else(|| Format::of_path(path)).or((is_stream || is_compressed).then_some(Format::Jsonl));
        let store = match format {
            Some(_) if self.reservoir.append => {
                return Err(Error::Settings(
                    "only a reservoir can be appended to: drop --append, or give -o a folder".into(),
                ));
            }
            Some(format) => NetStore::File(Destination::open(path)?, format),
            None => NetStore::Reservoir(ReservoirWriter::create(path, &self.reservoir.pack_options())?),
        };
        Ok(NetTarget { path, store })
    }
}

/// Where made nets come from.
pub enum NetSource<'a> {
    Paper { generator: Generator, nets: u64 },
    Process { generator: ProcessGenerator, nets: u64 },
    Planted { hosts: &'a Collection, planting: &'a Planting },
}

impl NetSource<'_> {
    fn len(&self) -> u64 {
        match *self {
            Self::Paper { nets, .. } | Self::Process { nets, .. } => nets,
            Self::Planted { hosts, .. } => hosts.len(),
        }
    }

    fn stream<T: Send>(
        &self,
        control: &Control,
        prepare: fn(Vec<Net>) -> Result<T>,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        match *self {
            Self::Paper { ref generator, nets } => generator.stream(nets, control, prepare, consume),
            Self::Process { ref generator, nets } => generator.stream(nets, control, prepare, consume),
            Self::Planted { hosts, planting } => {
                let plant = |first: u64, mut nets: Vec<Net>| {
                    nets.iter_mut().zip(first..).for_each(|(net, index)| planting.apply(index, net));
                    prepare(nets)
                };
                hosts.stream(control, plant, consume)
            }
        }
    }
}

/// Where made nets go. Nothing is changed there unless all of them arrive.
pub struct NetTarget<'a> {
    path: &'a Path,
    store: NetStore,
}

enum NetStore {
    File(Destination, Format),
    Reservoir(ReservoirWriter),
}

impl NetTarget<'_> {
    /// Writes the nets of `source`.
    pub fn fill(self, source: &NetSource<'_>, control: &Control) -> Result<Self> {
        let store = match self.store {
            NetStore::File(destination, format) => {
                let mut info = RunInfo::default();
                info.nets = source.len();
                let mut writer = output::Writer::new(destination, format, info)?;
                source.stream(control, Ok, |batch| writer.nets(&batch))?;
                NetStore::File(writer.finish()?, format)
            }
            NetStore::Reservoir(mut writer) => {
                source.stream(control, |batch| Batch::new(&batch), |batch| writer.write(batch))?;
                NetStore::Reservoir(writer)
            }
        };
        Ok(Self { store, ..self })
    }

    /// Shows them to readers, and says where they went.
    pub fn commit(self, context: &Context) -> Result<String> {
        match self.store {
            NetStore::File(destination, format) => {
                destination.size_warning(format).iter().for_each(|warning| context.warn(warning));
                destination.commit()?;
                Ok(if self.path == Path::new("-") { "standard output".into() } else { self.path.display().to_string() })
            }
            NetStore::Reservoir(writer) => {
                Ok(format!("{} (now {})", self.path.display(), reservoir_size(&writer.commit(&context.control)?)))
            }
        }
    }
}
