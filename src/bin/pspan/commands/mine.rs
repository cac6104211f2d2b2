//! `pspan mine`.

use std::io::{self, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueHint;
use indicatif::HumanCount;
use pspan::collection::Collection;
use pspan::labels::has_labelled_transitions;
use pspan::mine::cluster::Cluster;
use pspan::mine::{self, Algorithm, MineSummary, Options, Selection};
use pspan::net::LabelMode;
use pspan::output::{RunInfo, Writer, counted};
use pspan::since::{self, EarlierList};
use pspan::{Error, MinSupport, Result, reservoir};

use crate::context::{Context, nets_used};
use crate::destination::Destination;
use crate::label_args::{LabelArgs, ResolvedLabels};
use crate::options::{InputArgs, ResultArgs, from_one};
use crate::quantities;
use crate::run::{Run, RunArgs};
use crate::settings;
use crate::timings::Timings;

const EXAMPLES: &str = "\
The default format is text. -o also writes .html, .csv, .jsonl, .pnml and more.

Examples:
  pspan mine models/ --min-support 10% --closed
  pspan mine models/ --min-support 2 --labels transitions --maximal -o report.html
  pspan mine models/ --top 20 --min-labelled 3 --closed --examples 3
  pspan mine reservoir --min-support 10% --closed --since yesterday.jsonl -o changes.html
  pspan mine reservoir --min-support 1% --closed --state counts --time-limit 3600 -o out.csv";

/// With at least so many patterns in at most so many nets, a summary is likely what the user wants.
const MANY_PATTERNS: u64 = 2_000;
const FEW_NETS: u64 = 1_000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct MineCommand {
    #[command(flatten)]
    input: InputArgs,
    /// Report patterns that are in at least N nets, or in P% of them [default with --top: 1]
    #[arg(long, value_name = "N|P%", required_unless_present = "top", help_heading = "Patterns")]
    min_support: Option<MinSupport>,
    /// Hide patterns of fewer transitions
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Patterns")]
    min_size: usize,
    /// Hide patterns with fewer transitions that have a label
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, help_heading = "Patterns")]
    min_labelled: usize,
    /// Only patterns with a transition or place of this label, as it is after the label options
    #[arg(long, value_name = "LABEL", help_heading = "Patterns")]
    containing: Option<String>,
    /// Grow no pattern past this many transitions
    #[arg(long, value_name = "N", value_parser = from_one::<usize>(), help_heading = "Patterns")]
    max_size: Option<usize>,
    /// Only patterns that no larger one of the same support contains
    ///
    /// Without this, --maximal or --max-size, the list is often endless.
    #[arg(long, conflicts_with = "maximal", help_heading = "Patterns")]
    closed: bool,
    /// Only patterns that no larger frequent one contains
    #[arg(long, requires = "min_support", help_heading = "Patterns")]
    maximal: bool,
    /// Only the first K patterns, by falling support and then size
    #[arg(long, value_name = "K", value_parser = from_one::<u64>(), help_heading = "Patterns")]
    top: Option<u64>,
    /// Only patterns whose support differs from that in FILE, the JSON Lines of an earlier run with the same options
    ///
    /// They come with both supports, by falling difference. An empty file is an empty list.
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Patterns")]
    since: Option<PathBuf>,
    #[command(flatten)]
    labels: LabelArgs,
    #[command(flatten)]
    output: ResultArgs,
    /// Print only the number of patterns
    #[arg(long, help_heading = "Output")]
    count: bool,
    /// Keep counts in this folder, so that the next run on the reservoir counts only the nets that came or went
    ///
    /// A stopped run goes on from there. Use one folder for each set of label options, --max-size and chosen nets.
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Run")]
    pub state: Option<PathBuf>,
    /// The engine, or one of the paper's baselines: pspan, pspan2 or dspan
    #[arg(long, value_name = "NAME", default_value_t, help_heading = "Run")]
    algorithm: Algorithm,
    #[command(flatten)]
    run: RunArgs,
    /// Print the time of each phase and of its longest parallel task, in place of a progress bar
    #[arg(long, help_heading = "Run")]
    timings: bool,
    /// Have workers count, through the socket on standard input
    #[arg(long, hide = true, conflicts_with = "algorithm")]
    cluster: bool,
    #[arg(long, hide = true, value_parser = quantities::bytes, default_value = "1G")]
    gather_limit: u64,
}

/// What a run has written.
struct Delivered {
    summary: MineSummary,
    /// Its patterns, or those that have changed.
    results: u64,
    has_unlabelled_head: bool,
}

pub fn run(args: MineCommand, context: &Context) -> Result<()> {
    let timings = args.timings.then(|| Arc::new(Timings::default()));
    let work = |run: &mut Run| {
        let mut options = args.options()?;
        let rules = args.labels.rules(&args.input)?;
        args.check_reservoir()?;
        let destination = args.output.destination()?;
        let earlier = args.since.as_ref().map(|path| EarlierList::read(path, &context.control)).transpose()?;
        let collection = run.open(&args.input)?;
        run.record_min_support(options.min_support.of(collection.len()));
        let labels = rules.resolve(&collection, &[], &run.control, context)?;
        options.labels = labels.labels.clone();
        options.occurrences |= settings::report_names_nets(args.output.format(), &collection);

        let Delivered { summary, results, has_unlabelled_head } =
            args.mine(&collection, &options, earlier, &labels, run, destination)?;
        run.record_mining(summary.complete_to, summary.counted);
        summary.notes.iter().for_each(|note| context.warn(note));
        timings.iter().for_each(|timings| timings.print());
        let patterns = counted(results, if args.since.is_some() { "changed pattern" } else { "pattern" });
        let threshold = HumanCount(summary.min_support);
        let nets = nets_used(&collection);
        let merged = labels.merged_note();
        context.conclude(format_args!("{nets}{merged}, minimum support {threshold}: {patterns}"));
        args.advise(&summary, run, context);
        if has_unlabelled_head && has_labelled_transitions(&collection, &options.labels).unwrap_or(false) {
            context.hint("most of the first patterns have no labelled transition; --min-labelled 2 hides such ones");
        }
        labels.advise(&collection, context);
        run.finish(results, summary.stopped_at)
    };
    match &timings {
        Some(timings) => args.run.watch_with(Some(timings.clone()), context, work),
        None => args.run.watch(context, work),
    }
}

impl MineCommand {
    fn options(&self) -> Result<Options> {
        if self.cluster && self.input.inputs.len() > 1 {
            return Err(Error::Settings("a cluster mines one reservoir: pack the inputs together first".into()));
        }
        let mut options = Options::new(self.min_support.unwrap_or(MinSupport::nets(1)));
        options.min_size = self.min_size;
        options.min_labelled = self.min_labelled;
        options.containing.clone_from(&self.containing);
        options.max_size = self.max_size;
        options.selection = match (self.closed, self.maximal) {
            (true, _) => Selection::Closed,
            (_, true) => Selection::Maximal,
            _ => Selection::All,
        };
        options.top = self.top;
        options.occurrences = self.output.names_nets();
        options.examples = self.output.examples;
        options.algorithm = self.algorithm;
        options.state.clone_from(&self.state);
        options.validate()?;
        if self.since.is_some() {
            since::validate(&options)?;
        }
        Ok(options)
    }

    fn check_reservoir(&self) -> Result<()> {
        let path = &self.input.inputs[0];
        if !self.cluster || !path.exists() || reservoir::has_manifest(path) {
            return Ok(());
        }
        let cause = "not a reservoir; make one on shared storage with `pspan pack INPUT -o DIR`";
        Err(Error::Refused { path: path.clone(), cause: cause.into() })
    }

    fn cluster(&self) -> Result<Option<Cluster>> {
        if !self.cluster {
            return Ok(None);
        }
        let socket =
            io::stdin().as_fd().try_clone_to_owned().map_err(|source| Error::Io { path: "-".into(), source })?;
        Ok(Some(Cluster { runner: socket.into(), gather_limit: self.gather_limit }))
    }

    /// Mines and writes the result.
    fn mine(
        &self,
        collection: &Collection,
        options: &Options,
        earlier: Option<EarlierList>,
        labels: &ResolvedLabels<'_>,
        run: &Run,
        out: Destination,
    ) -> Result<Delivered> {
        let cluster = self.cluster()?;
        let control = &run.control;
        let miner = |options: &Options| match &cluster {
            Some(cluster) => cluster.mine(collection, options, control),
            None => mine::mine(collection, options, control),
        };
        let deliver = |summary: &MineSummary, results: u64, add: &dyn Fn(&mut Writer<Destination>) -> Result<()>| {
            run.deliver(out, summary.stopped_at, |mut out| {
                if self.count {
                    return writeln!(out, "{results}").map(|()| out).map_err(Error::Output);
                }
                let mut info = self.input.describe(collection, self.output.format(), control)?;
                self.add_settings(&mut info, summary, labels);
                info.patterns = results;
                info.partial = summary.stopped_at;
                info.complete_to = summary.complete_to;
                info.names_nets = self.output.names_nets();
                self.output.write(out, info, |mut writer| {
                    add(&mut writer)?;
                    writer.containing_nets(collection, &options.labels, control)?;
                    writer.finish()
                })
            })?;
            Ok(Delivered { summary: summary.clone(), results, has_unlabelled_head: false })
        };
        if let Some(earlier) = earlier {
            earlier.check_label_options(&labels.options)?;
            let (changes, summary) = since::mine_with(miner, earlier, collection, options, control)?;
            return deliver(&summary, changes.len() as u64, &|writer| writer.changes(&changes));
        }
        if self.count {
            let summary = match &cluster {
                Some(cluster) => cluster.count(collection, options, control)?,
                None => mine::count(collection, options, control)?,
            };
            return deliver(&summary, summary.patterns, &|_| Ok(()));
        }
        let mined = miner(options)?;
        let delivered = deliver(mined.summary(), mined.summary().patterns, &|writer| writer.mined(&mined))?;
        // The result is written, so a failure here costs only the hint.
        Ok(Delivered { has_unlabelled_head: mined.has_unlabelled_head().unwrap_or(false), ..delivered })
    }

    fn add_settings(&self, info: &mut RunInfo, summary: &MineSummary, labels: &ResolvedLabels<'_>) {
        let share = self.min_support.map(|given| given.to_string()).filter(|given| given.ends_with('%'));
        let support =
            counted(summary.min_support, "net") + &share.map(|share| format!(" ({share})")).unwrap_or_default();
        let selection = if self.closed {
            "closed"
        } else if self.maximal {
            "maximal"
        } else {
            "all frequent"
        };
        let own = [
            ("Minimum support", Some(support)),
            ("Patterns", Some(selection.to_owned())),
            ("Since", self.since.as_ref().map(|path| path.display().to_string())),
            ("Top", self.top.map(|top| top.to_string())),
            ("Least size", (self.min_size > 1).then(|| self.min_size.to_string())),
            ("Least labelled", (self.min_labelled > 0).then(|| self.min_labelled.to_string())),
            ("Containing", self.containing.clone()),
            ("Greatest size", self.max_size.map(|size| size.to_string())),
        ];
        settings::add(info, own, labels);
    }

    fn advise(&self, summary: &MineSummary, run: &Run, context: &Context) {
        if let Some(limit) = summary.stopped_at {
            let remedy = run.remedy(limit);
            let condense = if self.closed || self.maximal { "" } else { " use --closed," };
            let (reach, threshold) = summary.complete_to.map_or((String::new(), String::new()), |nets| {
                let share = 100.0 * nets as f64 / summary.nets as f64;
                let digits = (1.0 - share.log10().floor()).clamp(0.0, 6.0) as usize;
                (
                    format!(" and it is complete down to {} ({share:.digits$}%)", counted(nets, "net")),
                    format!(" to {nets}"),
                )
            });
            context.warn(format_args!(
                "the list is partial, though each support in it is exact{reach}; \
                 raise --min-support{threshold}, set a lower --max-size,{condense} or {remedy}; \
                 `pspan summarize` gives a short answer and always finishes"
            ));
        } else if summary.min_support > summary.nets {
            context.hint(format_args!("the input has only {}; lower --min-support", counted(summary.nets, "net")));
        } else if summary.patterns == 0 {
            let tries = [
                (summary.min_support > 1, "a lower --min-support"),
                (self.min_size > 1, "a lower --min-size"),
                (self.min_labelled > 0, "a lower --min-labelled"),
                (self.containing.is_some(), "another label for --containing"),
                (self.labels.rewrite.mode() == LabelMode::All, "--labels transitions"),
                (
                    self.labels.rewrite.mode() != LabelMode::None,
                    "--relabel to strip model names or numbers from labels",
                ),
                (self.labels.rewrite.mode() != LabelMode::None, "--labels none to compare structure alone"),
            ];
            let tries: Vec<_> = tries.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect();
            let tries = if tries.is_empty() { "nets that have transitions".into() } else { tries.join(", or ") };
            context.hint(format_args!("no pattern was found; try {tries}"));
        } else if summary.patterns >= MANY_PATTERNS && summary.nets <= FEW_NETS && self.top.is_none() {
            context.hint("so many patterns in so few nets mostly overlap; `pspan summarize` picks a few that do not");
        }
    }
}
