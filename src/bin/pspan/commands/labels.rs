//! `pspan labels`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use pspan::labels::{LabelMap, LabelTable};
use pspan::output::counted;
use pspan::{Error, Result};

use crate::context::{Context, nets_used};
use crate::destination::{Destination, holds_bytes};
use crate::label_args::RewriteArgs;
use crate::options::InputArgs;

const EXAMPLES: &str = "\
The table is CSV. Its column same_as names the commonest spelling of each group of similar labels.
Correct it in a spreadsheet and pass it to --label-map, or use --similar-labels to take it as it is.

Examples:
  pspan labels models/ -o labels.csv
  pspan mine models/ --min-support 5 --label-map labels.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct LabelsCommand {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    rewrite: RewriteArgs,
    /// Write to this file; a table that is there already keeps its rows, their same_as and further columns
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: Option<PathBuf>,
}

pub fn run(args: LabelsCommand, context: &Context) -> Result<()> {
    let labels = args.rewrite.labels()?;
    let mut destination = args.output.as_deref().map_or_else(Destination::stdout, Destination::open)?;
    let earlier = destination.file().filter(|file| holds_bytes(file)).map(earlier_table).transpose()?;
    let collection = context.open(&args.input)?;

    let table = match &earlier {
        Some(earlier) => LabelTable::revised(&collection, &labels, earlier, &context.control)?,
        None => LabelTable::similar(&collection, &labels, &[], &context.control)?,
    };
    table.warnings().iter().for_each(|warning| context.warn(warning));
    table.write_csv(&mut destination)?;
    destination.commit()?;

    let labels = counted(table.groups().iter().map(|group| group.spellings.len() as u64).sum(), "label");
    let groups = counted(table.groups().len() as u64, "group");
    context.conclude(format_args!("{}: {labels} in {groups}", nets_used(&collection)));
    Ok(())
}

/// One that cannot be read may still hold hours of typing.
fn earlier_table(file: &Path) -> Result<LabelMap> {
    LabelMap::read(file).map_err(|error| match error {
        Error::Invalid { file, line, cause } => {
            let cause = format!("{cause}; -o keeps the same_as of this table, so mend it or choose another path");
            Error::Invalid { file, line, cause }
        }
        other => other,
    })
}
