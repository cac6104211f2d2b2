//! `pspan labels`.

use std::path::PathBuf;

use clap::ValueHint;
use pspan::Result;
use pspan::labels::LabelTable;

use crate::context::{Context, counted, nets_read};
use crate::destination::Destination;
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
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: Option<PathBuf>,
}

pub fn run(args: LabelsCommand, context: &Context) -> Result<()> {
    let labels = args.rewrite.labels()?;
    let mut destination = args.output.as_deref().map_or_else(Destination::stdout, Destination::open)?;
    let collection = context.open(&args.input)?;

    let table = LabelTable::similar(&collection, &labels, &[], &context.control)?;
    table.write_csv(&mut destination)?;
    destination.commit()?;

    let groups = table.groups().len() as u64;
    let (labels, groups) = (counted(groups + table.merged(), "label"), counted(groups, "group"));
    context.conclude(format_args!("{}: {labels} in {groups}", nets_read(collection.report())));
    Ok(())
}
