//! `pspan plant`.

use std::path::PathBuf;

use pspan::generate::Planting;
use pspan::output::{Format, RunInfo, Writer, counted};
use pspan::{Error, MinSupport, Result};

use super::generate::{NetSource, ShapeArgs, TargetArgs};
use crate::context::{Context, nets_read};
use crate::destination::Destination;
use crate::options::SourceArgs;

const EXAMPLES: &str = "\
Example:
  pspan plant hosts --patterns 10 --transitions 5 --degree 8 --min-support 10% \\
      --seed 1 --truth truth.jsonl -o planted
  pspan mine planted --min-support 10%";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct PlantCommand {
    #[command(flatten)]
    input: SourceArgs,
    /// The number of random nets to plant
    #[arg(long, value_name = "N")]
    patterns: u32,
    /// Each is planted in more nets than this
    #[arg(long, value_name = "N|P%")]
    min_support: MinSupport,
    /// The same seed gives the same result, on any number of threads
    #[arg(long, value_name = "S")]
    seed: u64,
    /// Gets the planted nets as JSON Lines, each with its number of copies as `support`
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    truth: PathBuf,
    #[command(flatten)]
    shape: ShapeArgs,
    #[command(flatten)]
    target: TargetArgs,
}

pub fn run(args: PlantCommand, context: &Context) -> Result<()> {
    let shape = args.shape.shape()?;
    if args.patterns == 0 {
        return Err(Error::Settings("there is nothing to plant: set --patterns to 1 or more".into()));
    }
    let truth = Destination::open(&args.truth)?;
    let hosts = context.open_all(&args.input, &context.control)?;
    context.warn_of(hosts.report());
    let planting = Planting::new(args.patterns, &shape, args.min_support, hosts.len(), args.seed, &context.control)?;
    let target = args.target.open()?;

    // Written first and committed last, so that a failed run leaves no truth.
    let mut truth = Writer::new(truth, Format::Jsonl, RunInfo::default())?;
    truth.patterns(planting.truth())?;
    let truth = truth.finish()?;
    let target = target.fill(&NetSource::Planted { hosts: &hosts, planting: &planting }, &context.control)?;
    let read = nets_read(hosts.report());
    // They may lie in the target, which would keep its old shards for this reader.
    drop(hosts);
    let outcome = target.commit(context)?;
    truth.commit()?;

    let copies = planting.truth().iter().map(|pattern| pattern.support).sum();
    let patterns = counted(args.patterns.into(), "pattern");
    let times = counted(copies, "time");
    context.conclude(format_args!("planted {patterns} {times} in {read} and wrote {outcome}"));
    Ok(())
}
