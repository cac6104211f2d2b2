//! What every command is given: a control, and ways to talk to the user.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use indicatif::{DecimalBytes, HumanCount};
use pspan::collection::Collection;
use pspan::input::{ReadOptions, ReadReport};
use pspan::output::counted;
use pspan::reservoir::ReservoirSummary;
use pspan::{Control, Progress, Result};

use crate::options::{InputArgs, SourceArgs};
use crate::terminal;

pub struct Context {
    pub control: Control,
    /// The files and reservoirs that the run writes. They are not read where they lie in an input folder.
    pub outputs: Vec<PathBuf>,
    quiet: bool,
    pub gives_hints: bool,
    started: Instant,
}

impl Context {
    pub fn new(quiet: bool, keeps_hints: bool) -> Self {
        let gives_hints = keeps_hints || !quiet;
        let mut context =
            Self { control: Control::default(), outputs: Vec::new(), quiet, gives_hints, started: Instant::now() };
        if let Some(bars) = context.bars() {
            context.control = context.control.with_progress(bars);
        }
        context
    }

    /// The progress bar, if there is someone to see it.
    pub fn bars(&self) -> Option<Arc<dyn Progress>> {
        (!self.quiet && io::stderr().is_terminal()).then(|| Arc::new(terminal::Bars) as _)
    }

    /// Prints the closing summary, followed by the time that the run took.
    pub fn conclude(&self, text: impl Display) {
        if !self.quiet {
            terminal::say(format_args!("{text} in {:.2} s", self.started.elapsed().as_secs_f64()));
        }
    }

    pub fn hint(&self, text: impl Display) {
        if self.gives_hints {
            terminal::say(format_args!("hint: {text}"));
        }
    }

    pub fn warn(&self, text: impl Display) {
        terminal::say(format_args!("warning: {text}"));
    }

    pub fn read_options(&self, input: &SourceArgs) -> ReadOptions {
        let mut options = input.read_options();
        options.leave_out.clone_from(&self.outputs);
        options
    }

    /// Opens the chosen nets of the inputs, and warns of what was skipped or guessed.
    pub fn open(&self, input: &InputArgs) -> Result<Collection> {
        Ok(input.choice.choose(|| self.open_all(input, &self.control), &self.control, self)?.0)
    }

    pub fn open_all(&self, input: &SourceArgs, control: &Control) -> Result<Collection> {
        input.open(0..input.inputs.len(), &self.read_options(input), control)
    }

    pub fn warn_of(&self, report: &ReadReport) {
        report.warnings.iter().for_each(|warning| self.warn(warning));
        for (position, error) in report.skipped.iter().enumerate() {
            let is_kept = report.kept.binary_search(&position).is_ok();
            self.warn(format_args!("{} {error}", if is_kept { "kept what could be read of" } else { "skipped" }));
        }
    }
}

/// `20 nets (18 files read, 2 passed over, 1 skipped)`, or `20 nets` from a reservoir.
pub fn nets_read(report: &ReadReport) -> String {
    let damaged = report.kept.len() as u64;
    let skipped = (report.skipped.len() - report.kept.len()) as u64;
    let details = [
        (report.files, format!("{} read", counted(report.files, "file"))),
        (report.passed_over, format!("{} passed over", HumanCount(report.passed_over))),
        (skipped, format!("{} skipped", HumanCount(skipped))),
        (damaged, format!("{} damaged", HumanCount(damaged))),
    ];
    let details: Vec<_> = details.into_iter().filter(|(number, _)| *number > 0).map(|(_, text)| text).collect();
    let nets = counted(report.nets, "net");
    if details.is_empty() { nets } else { format!("{nets} ({})", details.join(", ")) }
}

/// As [`nets_read`], or `5 of 20 nets` where some were chosen.
pub fn nets_used(collection: &Collection) -> String {
    let read = nets_read(collection.report());
    if collection.len() < collection.report().nets {
        format!("{} of {read}", HumanCount(collection.len()))
    } else {
        read
    }
}

/// `20 nets, 1 shard, 9.10 kB`.
pub fn reservoir_size(summary: &ReservoirSummary) -> String {
    format!("{}, {}, {}", counted(summary.nets, "net"), counted(summary.shards, "shard"), DecimalBytes(summary.bytes))
}
