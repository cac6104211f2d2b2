//! `pspan convert`.

use pspan::Result;
use pspan::net::Net;
use pspan::output::{Format, Writer};

use crate::context::{Context, nets_used};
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
    let rules = args.labels.rules(&args.input)?;
    let format = args.output.format_or(Format::Jsonl);
    let destination = args.output.destination()?;
    let collection = context.open(&args.input)?;
    let labels = rules.resolve(&collection, &[], &context.control, context)?;

    let mut info = args.input.describe(&collection, format, &context.control)?;
    // Results stay fit for a search, as long as nothing else is done to their labels.
    match &collection.report().label_options()[..] {
        [options] if !args.labels.are_given() => info.label_options = options.clone(),
        [_, _, ..] if !args.labels.are_given() => {
            context.warn("the nets were found with different label options, so the output has none");
        }
        _ => {}
    }
    let mut writer = Writer::new(destination, format, info)?;
    let relabel = |net: &mut Net| {
        if args.labels.are_given() {
            labels.labels.apply(net);
        }
    };
    writer.collection(&collection, relabel, &context.control)?;
    let destination = writer.finish()?;
    destination.size_warning(format).iter().for_each(|warning| context.warn(warning));
    destination.commit()?;
    context.conclude(format_args!("converted {} to {format}{}", nets_used(&collection), labels.merged_note()));
    Ok(())
}
