//! The hidden commands that serve the Python package.

use pspan::Result;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer, structure_line};

use super::search::patterns::{GivenPatterns, read_options};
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
    let collection =
        args.input.open(0..args.input.inputs.len(), &read_options(&args.input, context), &context.control)?;
    let given = GivenPatterns::of(&collection, context)?;
    given.check_agreement(&args.labels, || Ok(args.labels.rules(&args.input)?.options))?;

    let mut info = RunInfo::default();
    info.label_options = given.shared_options().cloned().unwrap_or_default();
    let mut writer = Writer::new(Destination::stdout()?, Format::Jsonl, info)?;
    writer.nets(&given.nets)?;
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
