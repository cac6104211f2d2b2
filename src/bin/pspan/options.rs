//! Groups of options that several commands share.

use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use pspan::collection::Collection;
use pspan::input::{ReadOptions, SbmlLabels};
use pspan::output::{Format, RunInfo, Writer};
use pspan::reservoir::{IfExists, PackOptions};
use pspan::{Control, Error, Result};

use crate::destination::Destination;
use crate::input_names::InputNames;
use crate::net_args::NetArgs;

/// What is read, and which of its nets are kept.
#[derive(clap::Args)]
pub struct InputArgs {
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    pub choice: NetArgs,
}

impl Deref for InputArgs {
    type Target = SourceArgs;

    fn deref(&self) -> &SourceArgs {
        &self.sources
    }
}

impl DerefMut for InputArgs {
    fn deref_mut(&mut self) -> &mut SourceArgs {
        &mut self.sources
    }
}

#[derive(clap::Args)]
pub struct SourceArgs {
    /// Files, folders, archives, reservoirs, or - for standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    /// Go on after a bad file, and list what was skipped
    #[arg(long)]
    pub skip_invalid: bool,
    /// What labels the species and reactions of SBML files; `compartments` writes `name [compartment]` [default: names]
    #[arg(long, value_name = "MODE")]
    #[arg(value_parser = one_of::<SbmlLabels>(&["names", "ids", "compartments"]))]
    pub sbml_labels: Option<SbmlLabels>,
    /// Read each edge of gSpan text as leading from its first vertex to its second
    #[arg(long)]
    pub directed: bool,
    #[command(flatten)]
    pub names: InputNames,
}

impl SourceArgs {
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.skip_invalid = self.skip_invalid;
        options.sbml_labels = self.sbml_labels.unwrap_or_default();
        options.directed = self.directed;
        options
    }

    /// What any output in `format` needs to know of the `collection` that these inputs gave.
    pub fn describe(&self, collection: &Collection, format: Format, control: &Control) -> Result<RunInfo> {
        let mut info = RunInfo::default();
        info.nets = collection.len();
        info.skipped = collection.report().skipped.len() as u64;
        if format == Format::Gspan {
            info.graphs = collection.graph_kind(self.directed, control)?;
        }
        Ok(info)
    }

    /// Adds the way out to the error of a bad file that lies within an input.
    pub fn advise(&self, mut error: Error) -> Error {
        let is_input = |file: &str| self.inputs.iter().any(|input| input == Path::new(file));
        if let Error::Invalid { file, cause, .. } = &mut error
            && !self.skip_invalid
            && !is_input(file)
            && self.inputs.iter().any(|input| Path::new(file).starts_with(input))
        {
            cause.push_str(" (--skip-invalid goes on without it)");
        }
        error
    }
}

/// Where nets go.
#[derive(clap::Args)]
pub struct OutputArgs {
    /// The format to write, if not the one that the extension of -o stands for
    #[arg(long, help_heading = "Output")]
    #[arg(value_parser = one_of::<Format>(&["text", "jsonl", "pnml", "dot", "svg", "netgraph", "gspan", "html"]))]
    pub format: Option<Format>,
    /// Write to this file, in the format of its extension
    ///
    /// The file is replaced whole or not at all.
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    /// `--format`, or else the extension of `-o`, or else `default`.
    pub fn format_or(&self, default: Format) -> Format {
        self.format.or_else(|| Format::of_path(self.output.as_ref()?)).unwrap_or(default)
    }

    /// Call this before the work, so that a wrong path fails early.
    pub fn destination(&self) -> Result<Destination> {
        self.output.as_deref().map_or_else(Destination::stdout, Destination::open)
    }
}

/// Where patterns or fragments go, and what is said of their nets.
#[derive(clap::Args)]
#[command(mut_arg("format", |format| format.value_parser(one_of::<Format>(RESULT_FORMATS))))]
pub struct ResultArgs {
    #[command(flatten)]
    file: OutputArgs,
    /// Name the nets where each result occurs, and its transitions there
    #[arg(long = "where", help_heading = "Output")]
    names_nets: bool,
    /// As --where, but list only the first N for each result, by name
    #[arg(long, value_name = "N", value_parser = from_one::<usize>(), help_heading = "Output")]
    pub examples: Option<usize>,
    /// Print the result as JSON Lines too, for the Python package to read
    #[arg(long, hide = true, requires = "output")]
    echo: bool,
}

pub const RESULT_FORMATS: &[&str] = &["text", "jsonl", "csv", "pnml", "dot", "svg", "netgraph", "gspan", "html"];

impl ResultArgs {
    pub fn format(&self) -> Format {
        self.file.format.or_else(|| Format::of_result_path(self.path()?)).unwrap_or(Format::Text)
    }

    /// What `--format` says, whatever the extension of `-o`.
    pub fn given_format(&self) -> Option<Format> {
        self.file.format
    }

    pub fn names_nets(&self) -> bool {
        self.names_nets || self.examples.is_some()
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.output.as_deref()
    }

    /// Call this before the work, so that a wrong path fails early.
    pub fn destination(&self) -> Result<Destination> {
        self.file.destination()
    }

    /// Has `fill` write the result to `out`, and to standard output if that is asked for.
    pub fn write(
        &self,
        out: Destination,
        info: RunInfo,
        fill: impl Fn(Writer<Destination>) -> Result<Destination>,
    ) -> Result<Destination> {
        self.echo(&info, &fill)?;
        fill(Writer::new(out, self.format(), info)?)
    }

    /// Has `fill` write the result to standard output, if that is asked for.
    pub fn echo(&self, info: &RunInfo, fill: impl Fn(Writer<Destination>) -> Result<Destination>) -> Result<()> {
        if !self.echo {
            return Ok(());
        }
        let mut info = info.clone();
        info.omits_nets = !(self.names_nets() || info.counts_occurrences);
        fill(Writer::new(Destination::stdout()?, Format::Jsonl, info)?)?.commit()
    }
}

#[derive(clap::Args)]
pub struct ReservoirArgs {
    /// Add to the reservoir if there is one; no shard is rewritten
    #[arg(long, conflicts_with = "force", help_heading = "Reservoir")]
    pub append: bool,
    /// Replace the reservoir if there is one; any other folder is still refused
    #[arg(long, help_heading = "Reservoir")]
    pub force: bool,
    /// The most nets in a shard
    #[arg(long, value_name = "NETS", default_value_t = PackOptions::default().shard_size, help_heading = "Reservoir")]
    #[arg(value_parser = from_one::<usize>())]
    pub shard_size: usize,
}

impl ReservoirArgs {
    pub fn pack_options(&self) -> PackOptions {
        let mut options = PackOptions::default();
        options.shard_size = self.shard_size;
        options.if_exists = match (self.append, self.force) {
            (true, _) => IfExists::Append,
            (_, true) => IfExists::Replace,
            _ => IfExists::Refuse,
        };
        options
    }
}

pub fn from_one<T: TryFrom<u64> + Clone + Send + Sync>() -> RangedU64ValueParser<T> {
    RangedU64ValueParser::new().range(1..)
}

/// Lists `names` in the help and in completions, and leaves the parsing to the library.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}
