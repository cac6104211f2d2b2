//! `pspan search`.

pub(super) mod patterns;

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::HumanCount;
use pspan::collection::Collection;
use pspan::mine::{Row, SearchOptions, search, search_for_writing, search_rows};
use pspan::net::Net;
use pspan::output::{Format, counted, write_svmlight};
use pspan::pattern::Pattern;
use pspan::{Error, Limit, Result};

use self::patterns::{GivenPatterns, in_file};
use crate::context::{Context, nets_used};
use crate::destination::Destination;
use crate::label_args::{LabelArgs, ResolvedLabels};
use crate::options::{InputArgs, RESULT_FORMATS, ResultArgs};
use crate::run::{Run, RunArgs};
use crate::settings;

const EXAMPLES: &str = "\
The default format is text. Patterns come in the order given, also those that no net contains.
svmlight has a line for each net instead, with the patterns that it holds, counted from 1.
Results of pspan bring their label options, which apply unless others are given. A --label-map
must be given again.

Examples:
  pspan search fragment.pnml models/ --labels transitions --where
  pspan search fragment.pnml models/ --occurrences --time-limit 60 -o counts.csv
  pspan search findings.jsonl models/ --format svmlight -o features.svmlight
  pspan mine last-year/ --min-support 10% --closed --labels transitions --format jsonl |
      pspan search - this-year/";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("format", |format| format.value_parser(formats())))]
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

fn formats() -> impl TypedValueParser<Value = Format> {
    let names = RESULT_FORMATS.iter().copied().chain([Format::Svmlight.name()]);
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

pub fn run(mut args: SearchCommand, context: &Context) -> Result<()> {
    args.run.clone().watch(context, |run| search_and_write(&mut args, run, context))
}

fn search_and_write(args: &mut SearchCommand, run: &mut Run, context: &Context) -> Result<()> {
    if args.patterns == Path::new("-") && args.input.inputs.contains(&args.patterns) {
        return Err(Error::Settings("standard input can give the patterns or the nets, not both".into()));
    }
    let mut options = SearchOptions::default();
    let format = args.format();
    let destination = args.output.destination()?;
    let given = GivenPatterns::read(&args.patterns, &args.input, run, context)?;
    let rules = given.label_rules(&mut args.labels, &mut args.input, context)?;
    let wanted = given.nets;
    let collection = run.open(&args.input)?;
    let labels = rules.resolve(&collection, &wanted, &run.control, context)?;
    options.labels = labels.labels.clone();
    options.count_occurrences = args.occurrences;

    let job = Search { collection: &collection, wanted: &wanted, options, run };
    let outcome = match format {
        Format::Svmlight => job.write_matrix(destination).and_then(|outcome| {
            // At a limit, no support is final.
            let finished = if outcome.stopped_at.is_none() { &outcome.patterns[..] } else { &[] };
            let mut info = args.input.describe(&collection, format, &run.control)?;
            settings::add(&mut info, [], &labels);
            args.output.echo(&info, |mut writer| writer.patterns(finished).and_then(|()| writer.finish()))?;
            Ok(outcome)
        }),
        _ => job.write_patterns(format, &args.input, &args.output, &labels, destination),
    };
    let Outcome { patterns, stopped_at, left_out } = outcome.map_err(|error| in_file(error, &args.patterns))?;
    let found = patterns.iter().filter(|pattern| pattern.support > 0).count();
    let nets = nets_used(&collection);
    let given = counted(wanted.len() as u64, "pattern");
    context.conclude(format_args!("{nets}{}: found {found} of {given}", labels.merged_note()));
    if let Some(limit) = stopped_at {
        context.warn(format_args!("left out {left_out}, whose figures were not final; {}", run.remedy(limit)));
    }
    labels.explain_misses(&patterns, &collection, &run.control, context);
    run.finish(patterns.len() as u64, stopped_at)
}

impl SearchCommand {
    fn format(&self) -> Format {
        let extension = self.output.path().and_then(Path::extension);
        let is_matrix = extension.is_some_and(|extension| extension.eq_ignore_ascii_case(Format::Svmlight.name()));
        self.output.given_format().or(is_matrix.then_some(Format::Svmlight)).unwrap_or_else(|| self.output.format())
    }
}

struct Search<'a> {
    collection: &'a Collection,
    wanted: &'a [Net],
    options: SearchOptions,
    run: &'a Run<'a>,
}

struct Outcome {
    patterns: Vec<Pattern>,
    stopped_at: Option<Limit>,
    /// What that limit has cost.
    left_out: String,
}

impl Search<'_> {
    fn write_patterns(
        self,
        format: Format,
        input: &InputArgs,
        output: &ResultArgs,
        labels: &ResolvedLabels<'_>,
        out: Destination,
    ) -> Result<Outcome> {
        let Self { collection, wanted, mut options, run } = self;
        let names_nets = output.names_nets() || options.count_occurrences;
        options.occurrences = names_nets || settings::report_names_nets(format, collection);
        options.examples = output.examples;
        let found = search_for_writing(collection, wanted, &options, &run.control)?;
        let patterns = found.patterns().to_vec();
        let stopped_at = found.stopped_at;
        run.deliver(out, stopped_at, |out| {
            let mut info = input.describe(collection, format, &run.control)?;
            settings::add(&mut info, [("Patterns", Some("given".into()))], labels);
            info.patterns = patterns.len() as u64;
            info.partial = stopped_at;
            info.names_nets = names_nets;
            info.counts_occurrences = options.count_occurrences;
            output.write(out, info, |mut writer| {
                writer.found(&found)?;
                writer.containing_nets(collection, &options.labels, &run.control)?;
                writer.finish()
            })
        })?;
        let left_out = format!("{} of {}", HumanCount(found.unfinished), counted(wanted.len() as u64, "pattern"));
        Ok(Outcome { patterns, stopped_at, left_out })
    }

    fn write_matrix(self, mut out: Destination) -> Result<Outcome> {
        // A stream cannot take rows back, so they wait in a file until it is known that they are all.
        let waits = out.is_stream() && self.run.withholds(Some(Limit::Time));
        let failed = |source| Error::Io { path: std::env::temp_dir(), source };
        let mut waiting = waits.then(tempfile::tempfile).transpose().map_err(failed)?;
        let outcome = match &mut waiting {
            Some(file) => self.write_rows(file)?,
            None => self.write_rows(&mut out)?,
        };
        self.run.deliver(out, outcome.stopped_at, |mut out| {
            if let Some(mut file) = waiting {
                file.rewind().map_err(failed)?;
                io::copy(&mut file, &mut out).map_err(Error::Output)?;
            }
            Ok(out)
        })?;
        Ok(outcome)
    }

    fn write_rows(&self, mut out: impl Write + Send) -> Result<Outcome> {
        let Self { collection, wanted, options, run } = self;
        // The patterns as they are compared, with supports of 0 for the rows to add to.
        let mut patterns = search(&Collection::from_nets(&[])?, wanted, options, &run.control)?;
        let mut nets_left = collection.len();
        let ending = search_rows(collection, wanted, options, &run.control, |rows| {
            let held = rows.iter().flat_map(|row| &row.patterns);
            held.for_each(|&(position, _)| patterns[position as usize].support += 1);
            let (first, rest) = rows.split_at(usize::from(nets_left == collection.len()).min(rows.len()));
            nets_left -= rows.len() as u64;
            first.iter().try_for_each(|row| write_svmlight(&[at_full_width(row, wanted.len())], &mut out))?;
            write_svmlight(rest, &mut out)
        });
        let stopped_at = match ending {
            Err(Error::Limit(limit)) => Some(limit),
            other => other.map(|()| None)?,
        };
        let left_out = format!("the last {} of {}", HumanCount(nets_left), counted(collection.len(), "net"));
        Ok(Outcome { patterns, stopped_at, left_out })
    }
}

/// Readers of svmlight take the highest column that they see for the width, so one row must name the last.
fn at_full_width(row: &Row, columns: usize) -> Row {
    let mut row = row.clone();
    let last = columns.saturating_sub(1) as u32;
    if row.patterns.last().is_none_or(|&(position, _)| position < last) {
        row.patterns.push((last, 0));
    }
    row
}
