//! `pspan generate`, and what `plant` shares with it.

mod shape;
mod target;

use clap::Arg;
use pspan::generate::{Generator, ProcessGenerator};
use pspan::output::counted;
use pspan::{Error, Result};

pub use shape::ShapeArgs;
pub use target::{NetSource, TargetArgs};

use crate::context::Context;

const EXAMPLES: &str = "\
Examples:
  pspan generate --model process --nets 100000 --seed 1 -o processes
  pspan generate --nets 1000 --transitions 6 --degree 8 --seed 1 -o hosts
  pspan generate --nets 5 --transitions 9 --degree 3 --class free-choice --seed 1 -o nets.jsonl";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args(optional_unless_paper))]
pub struct GenerateCommand {
    /// The paper's random nets (the default), or workflow nets built from a shared library of blocks
    #[arg(long, value_name = "MODEL")]
    model: Option<NetModel>,
    /// The number of nets
    #[arg(long, value_name = "N")]
    nets: u64,
    /// The same seed gives the same nets, on any number of threads
    #[arg(long, value_name = "S")]
    seed: u64,
    #[command(flatten)]
    shape: Option<ShapeArgs>,
    #[command(flatten)]
    target: TargetArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum NetModel {
    Paper,
    Process,
}

/// `plant` always needs these two.
fn optional_unless_paper(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "transitions" | "degree" => {
            arg.required(false).required_unless_present("model").required_if_eq("model", "paper")
        }
        _ => arg,
    }
}

pub fn run(args: GenerateCommand, context: &Context) -> Result<()> {
    let GenerateCommand { model, nets, seed, shape, target } = args;
    if nets == 0 {
        return Err(Error::Settings("a collection needs a net: set --nets to 1 or more".into()));
    }
    let source = match (model, shape) {
        (Some(NetModel::Process), Some(_)) => {
            let advice = "process nets have a shape of their own: leave out --transitions, --degree and the like";
            return Err(Error::Settings(advice.into()));
        }
        (_, Some(shape)) => NetSource::Paper { generator: Generator::new(shape.shape()?, seed)?, nets },
        (_, None) => NetSource::Process { generator: ProcessGenerator::new(seed), nets },
    };
    let outcome = target.open()?.fill(&source, &context.control)?.commit(context)?;
    context.conclude(format_args!("generated {} into {outcome}", counted(nets, "net")));
    Ok(())
}
