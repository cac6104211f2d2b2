//! `pspan pack`.

use std::path::PathBuf;

use pspan::{Error, Result, reservoir};

use crate::context::{Context, nets_read, reservoir_size};
use crate::options::{InputArgs, ReservoirArgs};

const EXAMPLES: &str = "\
Examples:
  pspan pack models/ -o reservoir
  pspan pack tonight.jsonl.gz -o reservoir --append
  pspan pack reservoir -o reservoir --force      # merge the small shards of many appends";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The reservoir: a folder, which is created if need be
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,
    #[command(flatten)]
    reservoir: ReservoirArgs,
}

pub fn run(args: Args, context: &Context) -> Result<()> {
    if args.output.as_os_str() == "-" {
        return Err(Error::Settings("a reservoir is a folder and cannot go to standard output".into()));
    }
    let mut options = args.reservoir.pack_options();
    options.read = args.input.read_options();
    let (summary, report) = reservoir::pack(&args.input.inputs, &args.output, &options, &context.control)?;
    context.warn_of(&report);
    let (dir, size) = (args.output.display(), reservoir_size(&summary));
    context.conclude(format_args!("packed {} into {dir} (now {size})", nets_read(&report)));
    Ok(())
}
