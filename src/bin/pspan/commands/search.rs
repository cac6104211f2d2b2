//! `pspan search`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use indicatif::HumanCount;
use pspan::collection::Collection;
use pspan::input::ReadOptions;
use pspan::mine::{SearchOptions, Searched, search_within_limits};
use pspan::net::Net;
use pspan::output::Writer;
use pspan::{Error, Result};

use crate::context::{Context, counted, nets_read};
use crate::label_args::LabelArgs;
use crate::options::{InputArgs, ResultArgs};
use crate::run::{Run, RunArgs, limit_flag};
use crate::settings;

const EXAMPLES: &str = "\
The default format is text. Patterns come in the order given, also those that no net contains.

Examples:
  pspan search fragment.pnml models/ --labels transitions --where
  pspan search fragment.pnml models/ --occurrences --time-limit 60 -o counts.csv
  pspan mine last-year/ --min-support 10% --format jsonl | pspan search - this-year/";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct SearchCommand {
    /// The connected nets to look for, in any form that an INPUT can have
    #[arg(value_name = "PATTERNS", value_hint = ValueHint::AnyPath)]
    patterns: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    labels: LabelArgs,
    #[command(flatten)]
    output: ResultArgs,
    /// As --where, and count how often each net holds the pattern, up to a million
    #[arg(long, help_heading = "Output")]
    occurrences: bool,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: SearchCommand, context: &Context) -> Result<()> {
    args.run.watch(context, &args.output, |run| search_and_write(&args, run, context))
}

fn search_and_write(args: &SearchCommand, run: &mut Run, context: &Context) -> Result<()> {
    if args.patterns == Path::new("-") && args.input.inputs.contains(&args.patterns) {
        return Err(Error::Settings("standard input can give the patterns or the nets, not both".into()));
    }
    let mut options = SearchOptions::default();
    let rules = args.labels.rules()?;
    let (format, destination) = (args.output.format(), args.output.destination()?);
    let wanted = read_patterns(&args.patterns, run, context)?;
    let collection = run.open(&args.input)?;
    let labels = rules.resolve(&collection, &wanted, &run.control, context)?;
    options.labels = labels.labels.clone();
    let names_nets = args.output.names_nets() || args.occurrences;
    options.occurrences = names_nets || settings::report_names_nets(format, &collection);
    (options.examples, options.count_occurrences) = (args.output.examples, args.occurrences);

    let searched = search_within_limits(&collection, &wanted, &options, &run.control);
    let Searched { patterns, unfinished, stopped_at, .. } = searched.map_err(|error| in_file(error, &args.patterns))?;
    let mut info = settings::run_info([("Patterns", Some("given".into()))], &labels);
    (info.nets, info.patterns, info.partial) = (collection.len(), patterns.len() as u64, stopped_at);
    (info.names_nets, info.counts_occurrences) = (names_nets, args.occurrences);
    let mut writer = Writer::new(destination, format, info)?;
    writer.patterns(&patterns)?;
    writer.containing_nets(&collection, &options.labels, &run.control)?;
    writer.finish()?.commit()?;

    let found = patterns.iter().filter(|pattern| pattern.support > 0).count();
    let given = counted(wanted.len() as u64, "pattern");
    context.conclude(format_args!(
        "{}{}: found {found} of {given}",
        nets_read(collection.report()),
        labels.merged_note()
    ));
    if let Some(limit) = stopped_at {
        let (unfinished, flag) = (HumanCount(unfinished), limit_flag(limit));
        context.warn(format_args!("left out {unfinished} of {given}, whose figures were not final; raise {flag}"));
    }
    run.finish(patterns.len() as u64, stopped_at)
}

/// `--skip-invalid` does not reach the patterns: the results would no longer line up with them.
fn read_patterns(path: &Path, run: &Run, context: &Context) -> Result<Vec<Net>> {
    let collection = Collection::open(&[path.to_owned()], &ReadOptions::default(), &run.control)?;
    context.warn_of(collection.report());
    let mut patterns = Vec::new();
    let keep = |nets| {
        patterns.extend(nets);
        Ok(())
    };
    collection.stream(&context.control, |_, nets| Ok(nets), keep)?;
    Ok(patterns)
}

/// The library knows a faulty pattern only by its name, which need not be its file's.
fn in_file(error: Error, path: &Path) -> Error {
    match error {
        Error::Invalid { file: name, line, cause } if !path.ends_with(&name) => {
            Error::Invalid { file: path.display().to_string(), line, cause: format!("{name}: {cause}") }
        }
        other => other,
    }
}
