//! `pspan convert`.

use pspan::Result;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};

use crate::context::{Context, nets_read};
use crate::label_args::LabelArgs;
use crate::options::{InputArgs, OutputArgs};

const EXAMPLES: &str = "\
The default format is jsonl.

Examples:
  pspan convert models/ -o models.jsonl
  pspan convert order.lola --format dot | dot -Tpdf > order.pdf
  pspan convert reservoir --labels transitions -o graphs.gspan";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ConvertCommand {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    labels: LabelArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: ConvertCommand, context: &Context) -> Result<()> {
    let rules = args.labels.rules()?;
    let format = args.output.format_or(Format::Jsonl);
    let destination = args.output.destination()?;
    let collection = context.open(&args.input)?;
    let labels = rules.resolve(&collection, &[], &context.control, context)?;

    let mut info = RunInfo::default();
    info.nets = collection.len();
    info.skipped = collection.report().skipped.len() as u64;
    let mut writer = Writer::new(destination, format, info)?;
    let relabel = |_, mut nets: Vec<Net>| {
        if !args.labels.are_default() {
            nets.iter_mut().for_each(|net| labels.labels.apply(net));
        }
        Ok(nets)
    };
    collection.stream(&context.control, relabel, |nets| writer.nets(&nets))?;
    writer.finish()?.commit()?;
    context.conclude(format_args!("converted {} to {format}{}", nets_read(collection.report()), labels.merged_note()));
    Ok(())
}
