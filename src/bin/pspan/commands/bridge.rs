//! The hidden commands that serve the Python package.

use pspan::Result;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer, structure_line};

use super::search::patterns::{check_agreement, read_options};
use crate::context::Context;
use crate::destination::Destination;
use crate::label_args::LabelArgs;
use crate::options::InputArgs;

#[derive(clap::Args)]
pub struct JoinPatternsCommand {
    #[command(flatten)]
    input: InputArgs,
    /// Those of the search to come. They are not applied.
    #[command(flatten)]
    labels: LabelArgs,
}

pub fn join_patterns(args: JoinPatternsCommand, context: &Context) -> Result<()> {
    let options = read_options(&args.input, context);
    let collection = args.input.open(0..args.input.inputs.len(), &options, &context.control)?;
    context.warn_of(collection.report());
    let found_with = collection.report().label_options();
    check_agreement(&found_with, &args.labels, &args.input)?;

    let mut info = RunInfo::default();
    if let [shared] = &found_with[..] {
        info.label_options = shared.clone();
    }
    let mut writer = Writer::new(Destination::stdout()?, Format::Jsonl, info)?;
    collection.stream(&context.control, |_, nets| Ok(nets), |nets| writer.nets(&nets))?;
    writer.finish()?.commit()
}

pub fn structures(input: &InputArgs, context: &Context) -> Result<()> {
    let describe = |_, nets: Vec<Net>| Ok(nets.iter().map(|net| structure_line(net) + "\n").collect::<String>());
    let mut lines = String::new();
    context.open(input)?.stream(&context.control, describe, |batch| {
        lines.push_str(&batch);
        Ok(())
    })?;
    Destination::stdout()?.deliver(lines)
}
