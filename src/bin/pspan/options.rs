//! Groups of options that several commands share.

use std::path::PathBuf;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use pspan::input::ReadOptions;
use pspan::output::Format;
use pspan::reservoir::{IfExists, PackOptions};
use pspan::{Error, Result};

use crate::destination::Destination;

#[derive(clap::Args)]
pub struct InputArgs {
    /// Files, folders, archives, reservoirs, or - for standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    /// Go on after a bad file, and list what was skipped
    #[arg(long)]
    pub skip_invalid: bool,
}

impl InputArgs {
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.skip_invalid = self.skip_invalid;
        options
    }
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// The format to write, if not the one that the extension of -o stands for
    #[arg(long, help_heading = "Output")]
    #[arg(value_parser = one_of::<Format>(&["text", "jsonl", "pnml", "dot", "svg", "netgraph", "gspan", "html"]))]
    pub format: Option<Format>,
    /// Write to this file, which is replaced only once the output is complete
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
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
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

/// Lists `names` in the help and in completions, and leaves the parsing to the library.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}
