//! `pspan verify`.

use std::path::PathBuf;

use pspan::{Result, reservoir};

use crate::context::{Context, reservoir_size};

const EXAMPLES: &str = "\
Examples:
  pspan verify reservoir
  pspan verify reservoir --quiet || echo 'restore it from the backup'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct VerifyCommand {
    /// The reservoir
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    dir: PathBuf,
}

pub fn run(args: VerifyCommand, context: &Context) -> Result<()> {
    let summary = reservoir::verify(&args.dir, &context.control)?;
    if summary.has_damaged_index {
        let dir = args.dir.display();
        context.warn(format_args!("{dir}: its index of files is missing or damaged; the next --sync makes a new one"));
    }
    context.conclude(format_args!("{} is intact: checked {}", args.dir.display(), reservoir_size(&summary)));
    Ok(())
}
