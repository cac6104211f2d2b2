//! `pspan generate`, and what `plant` shares with it.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pspan::collection::Collection;
use pspan::generate::{Class, Generator, Planting, Shape};
use pspan::net::Net;
use pspan::output::{self, Format, RunInfo};
use pspan::reservoir::{self, Batch};
use pspan::{Control, Error, Result};

use crate::context::{Context, counted, reservoir_size};
use crate::destination::Destination;
use crate::options::ReservoirArgs;

const EXAMPLES: &str = "\
Examples:
  pspan generate --nets 1000 --transitions 6 --degree 8 --seed 1 -o hosts
  pspan generate --nets 5 --transitions 9 --degree 3 --class free-choice --seed 1 -o nets.jsonl";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of nets
    #[arg(long, value_name = "N")]
    nets: u64,
    /// The same seed gives the same nets, on any number of threads
    #[arg(long, value_name = "S")]
    seed: u64,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    target: TargetArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    if args.nets == 0 {
        return Err(Error::Settings("a collection needs a net: set --nets to 1 or more".into()));
    }
    let generator = Generator::new(args.shape.shape()?, args.seed)?;
    let source = Source::Generated { generator: &generator, nets: args.nets };
    let outcome = args.target.open()?.fill(&source, &context.control)?;
    context.conclude(format_args!("generated {} into {outcome}", counted(args.nets, "net")));
    Ok(())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Random nets")]
pub struct ShapeArgs {
    /// The most transitions of a net
    #[arg(long, value_name = "U")]
    transitions: u32,
    /// The most places of a transition
    #[arg(long, value_name = "H")]
    degree: u32,
    /// Give every net exactly U transitions
    #[arg(long)]
    fixed_transitions: bool,
    /// Give every transition exactly H places
    #[arg(long)]
    fixed_degree: bool,
    /// The number of different transition labels
    #[arg(long, value_name = "A", default_value_t = Shape::DEFAULT_LABELS)]
    transition_labels: u32,
    /// The number of different place labels
    #[arg(long, value_name = "B", default_value_t = Shape::DEFAULT_LABELS)]
    place_labels: u32,
    /// The class of the nets; ce is pure condition/event nets, and pt has weights and capacities
    #[arg(long, default_value_t, value_parser = class_parser())]
    class: Class,
}

fn class_parser() -> impl TypedValueParser<Value = Class> {
    PossibleValuesParser::new(Class::ALL.iter().map(|class| class.name())).try_map(|name| name.parse())
}

impl ShapeArgs {
    pub fn shape(&self) -> Result<Shape> {
        let mut shape = Shape::new(self.transitions, self.degree);
        shape.fixed_transitions = self.fixed_transitions;
        shape.fixed_degree = self.fixed_degree;
        shape.transition_labels = self.transition_labels;
        shape.place_labels = self.place_labels;
        shape.class = self.class;
        shape.validate().map(|()| shape)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct TargetArgs {
    /// A file with the extension of a format, - for standard output, or else a reservoir
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::AnyPath)]
    pub output: PathBuf,
    /// Write a file in this format of `convert`, whatever the extension of OUT
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    reservoir: ReservoirArgs,
}

impl TargetArgs {
    /// Call this before the work, so that a wrong path fails early.
    pub fn open(&self) -> Result<Target<'_>> {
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
            Some(format) => Store::File(Destination::open(path)?, format),
            None => Store::Reservoir(reservoir::Writer::create(path, &self.reservoir.pack_options())?),
        };
        Ok(Target { path, store })
    }
}

/// Where made nets come from.
pub enum Source<'a> {
    Generated { generator: &'a Generator, nets: u64 },
    Planted { hosts: &'a Collection, planting: &'a Planting },
}

impl Source<'_> {
    fn len(&self) -> u64 {
        match *self {
            Self::Generated { nets, .. } => nets,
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
            Self::Generated { generator, nets } => generator.stream(nets, control, prepare, consume),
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
pub struct Target<'a> {
    path: &'a Path,
    store: Store,
}

enum Store {
    File(Destination, Format),
    Reservoir(reservoir::Writer),
}

impl Target<'_> {
    /// Writes the nets of `source`, and says where they went.
    pub fn fill(self, source: &Source<'_>, control: &Control) -> Result<String> {
        match self.store {
            Store::File(destination, format) => {
                let mut info = RunInfo::default();
                info.nets = source.len();
                let mut writer = output::Writer::new(destination, format, info)?;
                source.stream(control, Ok, |batch| writer.nets(&batch))?;
                writer.finish()?.commit()?;
                Ok(if self.path == Path::new("-") { "standard output".into() } else { self.path.display().to_string() })
            }
            Store::Reservoir(mut writer) => {
                source.stream(control, |batch| Batch::new(&batch), |batch| writer.write(batch))?;
                Ok(format!("{} (now {})", self.path.display(), reservoir_size(&writer.commit(control)?)))
            }
        }
    }
}
