//! `pspan summarize`.

use pspan::Result;
use pspan::net::LabelMode;
use pspan::output::{Format, counted};
use pspan::summarize::{Coverage, SummarizeOptions, summarize};

use crate::context::{Context, nets_used};
use crate::label_args::LabelArgs;
use crate::options::{InputArgs, ResultArgs, from_one};
use crate::run::{Run, RunArgs};
use crate::settings;

const EXAMPLES: &str = "\
The default format is text. The choice of fragments is a heuristic; every figure and every use is exact.

Examples:
  pspan summarize models/
  pspan summarize models/ --labels transitions -o report.html
  pspan summarize diagrams/ --blocks
  pspan summarize large-net.pnml --labels none --min-size 5
  pspan summarize reservoir --where -o uses.csv";

/// The uses of each fragment that text lists unasked.
const TEXT_EXAMPLES: usize = 3;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct SummarizeCommand {
    #[command(flatten)]
    input: InputArgs,
    /// Use only blocks: parts with one way in and one way out, which could become subprocesses
    #[arg(long, help_heading = "Fragments")]
    blocks: bool,
    /// Choose no fragment of fewer transitions
    #[arg(long, value_name = "N", default_value_t = 2, help_heading = "Fragments")]
    min_size: usize,
    /// List only the first K fragments; the totals still count all [default: 10 in text, else all]
    #[arg(long, value_name = "K", value_parser = from_one::<u64>(), help_heading = "Fragments")]
    top: Option<u64>,
    #[command(flatten)]
    labels: LabelArgs,
    #[command(flatten)]
    output: ResultArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: SummarizeCommand, context: &Context) -> Result<()> {
    args.run.watch(context, |run| {
        let mut options = args.options();
        let rules = args.labels.rules(&args.input)?;
        let destination = args.output.destination()?;
        let collection = run.open(&args.input)?;
        let labels = rules.resolve(&collection, &[], &run.control, context)?;
        options.labels = labels.labels.clone();

        let summary = summarize(&collection, &options, &run.control)?;
        let own = [
            ("Uses", args.blocks.then(|| "blocks only".into())),
            ("Top", args.top.map(|top| top.to_string())),
            ("Least size", (args.min_size > 2).then(|| args.min_size.to_string())),
        ];
        let mut info = args.input.describe(&collection, args.output.format(), &run.control)?;
        settings::add(&mut info, own, &labels);
        let coverage = summary.coverage();
        run.deliver(destination, coverage.stopped_at, |out| {
            args.output.write(out, info, |writer| writer.summary(&summary))
        })?;

        let fragments = counted(coverage.fragments, "fragment");
        let saving = counted(coverage.saving, "transition");
        context.conclude(format_args!(
            "{}{}: {fragments}, saving {saving}",
            nets_used(&collection),
            labels.merged_note()
        ));
        args.advise(coverage, run, context);
        labels.advise(&collection, context);
        run.finish(summary.listed(), coverage.stopped_at)
    })
}

impl SummarizeCommand {
    fn options(&self) -> SummarizeOptions {
        let format = self.output.format();
        let mut options = SummarizeOptions::default();
        options.blocks = self.blocks;
        options.min_size = self.min_size;
        options.top = self.top;
        options.occurrences = self.output.names_nets() || matches!(format, Format::Text | Format::Html);
        options.examples = if self.output.names_nets() { self.output.examples } else { Some(TEXT_EXAMPLES) };
        options.only_examples = format != Format::Html;
        options
    }

    fn advise(&self, coverage: &Coverage, run: &Run, context: &Context) {
        if let Some(limit) = coverage.stopped_at {
            let remedy = run.remedy(limit);
            context.warn(format_args!("the summary is exact, but smaller than it could be; {remedy}"));
        } else if coverage.fragments == 0 {
            let has_labels = self.labels.rewrite.mode() != LabelMode::None;
            let tries = [
                (self.blocks, "without --blocks"),
                (self.min_size > 2, "a lower --min-size"),
                (self.labels.rewrite.mode() == LabelMode::All, "--labels transitions"),
                (has_labels, "--relabel to strip model names or numbers from labels"),
                (has_labels, "--labels none to compare structure alone"),
                (true, "more nets"),
            ];
            let tries: Vec<_> = tries.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect();
            context
                .hint(format_args!("nothing repeats often enough to save a transition; try {}", tries.join(", or ")));
        }
    }
}
