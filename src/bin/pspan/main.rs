//! The `pspan` command: parses arguments, runs one command, and turns its outcome into an exit status.

mod allocator;
mod arguments;
mod commands;
mod context;
mod destination;
mod ending;
mod help;
mod input_names;
mod interruption;
mod label_args;
mod limit_args;
mod monitor;
mod net_args;
mod options;
mod outputs;
mod quantities;
mod record;
mod run;
mod settings;
mod shutdown;
mod signals;
mod terminal;
mod threads;
mod timings;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use commands::Command;
use context::Context;
use ending::Ending;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

const EXAMPLES: &str = "\
Examples:
  pspan summarize models/ -o summary.html
  pspan mine models/ --min-support 3 --closed -o report.html
  pspan compare last-year/ this-year/
  pspan pack models/ -o reservoir && pspan mine reservoir --min-support 5% --closed
  pspan search fragment.pnml reservoir --where

Exit status:
  0 done, 1 bad input or I/O failure, 2 wrong usage,
  3 stopped at a limit with partial results, 128 + the signal when interrupted";

/// Find the fragments that recur across a collection of Petri nets
#[derive(Parser)]
#[command(name = "pspan", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Work on this many threads [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
    /// Print hints in spite of --quiet; for the Python package
    #[arg(long, global = true, hide = true)]
    hints: bool,
}

fn parse() -> Result<(Cli, ArgMatches), clap::Error> {
    let matches = help::in_two_levels(Cli::command()).try_get_matches_from(arguments::all()?)?;
    Ok((Cli::from_arg_matches(&matches)?, matches))
}

fn run(command: Command, matches: &ArgMatches, mut context: Context) -> pspan::Result<()> {
    if let Some((name, arguments)) = matches.subcommand() {
        context.outputs = outputs::checked(name, arguments)?;
    }
    // The command runs on the pool, so that `--threads` is all the threads that compute.
    rayon::scope(|_| command.run(&context))
}

fn main() -> ExitCode {
    let (cli, matches) = parse().unwrap_or_else(|error| terminal::exit_with_usage(&error));
    // Such a run has little to do, and huge pages would be most of its heap.
    if cli.command.resumes() {
        allocator::save_memory();
    }
    let context = Context::new(cli.quiet, cli.hints);
    let started = signals::watch(&context.control).and_then(|()| threads::start(cli.threads.map(usize::from)));
    let ending = match started {
        Ok(()) => Ending::of(&run(cli.command, &matches, context)),
        Err(error) => Ending::Failed(format!("cannot start threads: {error}; try a lower --threads")),
    };
    terminal::clear_progress();
    ending.report();
    if let Ending::Interrupted(_) = ending {
        ending.end_process();
    }
    ending.status().into()
}
