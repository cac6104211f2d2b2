//! `pspan compare`.

use std::collections::HashMap;
use std::iter::repeat_n;
use std::path::PathBuf;

use clap::ValueHint;
use indicatif::HumanCount;
use pspan::collection::Collection;
use pspan::compare::{CompareOptions, GroupTable, Groups, Side, Verdict, compare};
use pspan::net::LabelMode;
use pspan::output::{RunInfo, counted};
use pspan::{Error, MinSupport, Result};

use crate::context::{Context, nets_used};
use crate::label_args::{LabelArgs, ResolvedLabels};
use crate::options::{InputArgs, ResultArgs, from_one};
use crate::run::{Run, RunArgs};
use crate::settings;

const USAGE: &str =
    "pspan compare [OPTIONS] <FIRST> <SECOND>\n       pspan compare [OPTIONS] <INPUT>... --groups <FILE>";

const EXAMPLES: &str = "\
Each closed pattern gets Fisher's exact test, corrected for the number of tests by Tarone's rule.
The test takes nets as independent, so copies inflate it. It shows association, not cause.

Examples:
  pspan compare last-year/ this-year/
  pspan compare models/ --groups outcomes.csv --labels transitions -o report.html
  pspan compare sound/ unsound/ --labels none --max-size 4 --alpha 0.01 -o findings.csv";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct CompareCommand {
    #[command(flatten)]
    input: InputArgs,
    /// Take the two groups from this CSV file, with the columns `net` (a name, or its end after a /) and `group`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    groups: Option<PathBuf>,
    /// Take so many inputs as FIRST, and the rest as SECOND; for the Python package
    #[arg(long, hide = true, value_name = "N", value_parser = from_one::<usize>(), conflicts_with = "groups")]
    first_inputs: Option<usize>,
    /// Allow this chance of any false finding
    #[arg(long, value_name = "A", default_value_t = CompareOptions::default().alpha, help_heading = "Patterns")]
    #[arg(allow_negative_numbers = true)]
    alpha: f64,
    /// Test no pattern that is in fewer than N nets, or P% of them, in both groups together
    ///
    /// The default is 1% of the nets or a tenth of the smaller group, whichever is less.
    #[arg(long, value_name = "N|P%", help_heading = "Patterns")]
    min_support: Option<MinSupport>,
    /// Hide findings of fewer transitions
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Patterns")]
    min_size: usize,
    /// Grow no pattern past this many transitions
    #[arg(long, value_name = "N", value_parser = from_one::<usize>(), help_heading = "Patterns")]
    max_size: Option<usize>,
    /// List only the first K findings [default: 5 of each side in text, else all]
    #[arg(long, value_name = "K", value_parser = from_one::<u64>(), help_heading = "Patterns")]
    top: Option<u64>,
    #[command(flatten)]
    labels: LabelArgs,
    #[command(flatten)]
    output: ResultArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: CompareCommand, context: &Context) -> Result<()> {
    args.run.watch(context, |run| {
        let mut options = args.options()?;
        let rules = args.labels.rules(&args.input)?;
        let format = args.output.format();
        let destination = args.output.destination()?;
        let (collection, groups) = args.open(run, context)?;
        let named = groups.both().clone().map(|group| (group.name, group.nets));
        let labels = rules.resolve(&collection, &[], &run.control, context)?;
        options.labels = labels.labels.clone();
        options.occurrences |= settings::report_names_nets(format, &collection);

        let comparison = compare(&collection, &groups, &options, &run.control)?;
        let verdict = comparison.verdict();
        verdict.min_support.into_iter().for_each(|nets| run.record_min_support(nets));
        run.record_comparison(named, verdict.tested);
        let mut info = args.input.describe(&collection, format, &run.control)?;
        args.add_settings(&mut info, verdict, &labels);
        run.deliver(destination, verdict.stopped_at, |out| {
            args.output.write(out, info, |writer| writer.comparison(&comparison))
        })?;

        let nets = nets_used(&collection);
        let merged = labels.merged_note();
        let tested = counted(verdict.tested, "pattern");
        let significant = HumanCount(verdict.significant);
        context.conclude(format_args!("{nets}{merged}: {tested} tested, {significant} significant"));
        args.advise(verdict, run, context);
        labels.advise(&collection, context);
        run.finish(verdict.findings(), verdict.stopped_at)
    })
}

impl CompareCommand {
    fn options(&self) -> Result<CompareOptions> {
        let mut options = CompareOptions::default();
        options.alpha = self.alpha;
        options.min_support = self.min_support.unwrap_or(options.min_support);
        options.min_size = self.min_size;
        options.max_size = self.max_size;
        options.top = self.top;
        options.occurrences = self.output.names_nets();
        options.examples = self.output.examples;
        options.validate()?;
        Ok(options)
    }

    fn open(&self, run: &mut Run, context: &Context) -> Result<(Collection, Groups)> {
        if let Some(path) = &self.groups {
            let table = GroupTable::read(path, &run.control)?;
            let collection = run.open(&self.input)?;
            let (groups, warnings) = table.assign(&collection, &run.control)?;
            warnings.iter().for_each(|warning| context.warn(warning));
            return Ok((collection, groups));
        }
        let inputs = self.two_sides()?;
        let (collection, sizes) = run.open_apart(&self.input, inputs[0].len())?;
        if let Some(empty) = sizes.iter().position(|&nets| nets == 0) {
            return Err(Error::NoNets { path: inputs[empty][0].clone() });
        }
        let sides = Side::BOTH.into_iter().flat_map(|side| repeat_n(Some(side), sizes[side.index()] as usize));
        let [first, second] = match self.first_inputs {
            Some(_) => ["first".into(), "second".into()],
            None => inputs.map(|paths| paths[0].to_string_lossy()),
        };
        Ok((collection, Groups::new([&first, &second], sides)?))
    }

    fn two_sides(&self) -> Result<[&[PathBuf]; 2]> {
        let inputs = &self.input.inputs;
        let Some(first) = self.first_inputs.or((inputs.len() == 2).then_some(1)).filter(|&first| first < inputs.len())
        else {
            let given = counted(inputs.len() as u64, "input");
            return Err(Error::Settings(format!(
                "a comparison needs two groups, and got {given}: give FIRST and SECOND, or --groups"
            )));
        };
        let sides: [_; 2] = inputs.split_at(first).into();
        let whole = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        for [inner, outer] in [sides, [sides[1], sides[0]]] {
            let outer: HashMap<_, _> = outer.iter().map(|path| (whole(path), path)).collect();
            for path in inner {
                if let Some(holder) = whole(path).ancestors().find_map(|folder| outer.get(folder)) {
                    let cause = format!("its nets would be in both groups, as {} holds them too", holder.display());
                    return Err(Error::Invalid { file: path.display().to_string(), line: None, cause });
                }
            }
        }
        Ok(sides)
    }

    fn add_settings(&self, info: &mut RunInfo, verdict: &Verdict, labels: &ResolvedLabels<'_>) {
        let own = [
            ("Alpha", Some(self.alpha.to_string())),
            ("Minimum support", verdict.min_support.map(|nets| counted(nets, "net"))),
            ("Top", self.top.map(|top| top.to_string())),
            ("Least size", (self.min_size > 1).then(|| self.min_size.to_string())),
            ("Greatest size", self.max_size.map(|size| size.to_string())),
        ];
        settings::add(info, own, labels);
    }

    fn advise(&self, verdict: &Verdict, run: &Run, context: &Context) {
        let mode = self.labels.rewrite.mode();
        if let Some(limit) = verdict.stopped_at {
            let reach = match verdict.min_support {
                Some(nets) => format!("it uses the lowest threshold that was completed, {}", counted(nets, "net")),
                None => "no threshold was completed, so nothing was tested".into(),
            };
            let remedy = run.remedy(limit);
            context.warn(format_args!(
                "the comparison is partial: {reach}; raise --min-support, set a lower --max-size, or {remedy}"
            ));
        } else if verdict.is_too_small {
            context.hint("the groups are too small for any finding; give more nets, or a higher --alpha");
        } else if verdict.tested == 0 && mode != LabelMode::None {
            let fewer = if mode == LabelMode::All { "transitions" } else { "none" };
            context.hint(format_args!("no pattern is frequent enough to be tested; try --labels {fewer}"));
        } else if let Some(threshold) = verdict.min_support.filter(|_| verdict.significant == 0)
            && let Some(group) = verdict.groups.iter().find(|group| group.nets < threshold)
        {
            let name = &group.name;
            let nets = counted(group.nets, "net");
            context.hint(format_args!(
                "the threshold of {threshold} is above the {nets} of {name:?}, so nothing was tested that only they have"
            ));
        }
    }
}
