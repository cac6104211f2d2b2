//! `pspan part`: what a cluster's worker runs in each round.

use std::io::{self, Read, Write};
use std::path::PathBuf;

use pspan::mine::cluster::serve;
use pspan::{Error, Limits, Result};

use crate::context::Context;

#[derive(clap::Args)]
pub struct PartCommand {
    reservoir: PathBuf,
    /// This part's number, from 0
    #[arg(long)]
    index: usize,
    /// The number of parts
    #[arg(long)]
    of: usize,
}

pub fn run(args: PartCommand, context: &Context) -> Result<()> {
    if args.index >= args.of {
        return Err(Error::Settings("--index must be less than --of".into()));
    }
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input).map_err(|source| Error::Io { path: "-".into(), source })?;
    let control = context.control.clone().with_limits(Limits::of_machine());
    let output = serve(&args.reservoir, args.index, args.of, &input, &control)?;
    let mut stdout = io::stdout();
    stdout.write_all(&output).and_then(|()| stdout.flush()).map_err(Error::Output)
}
