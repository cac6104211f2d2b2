//! Standard error: messages, and the progress bar that they must not run into.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use pspan::{Phase, Progress};

static BAR: RwLock<Option<ProgressBar>> = RwLock::new(None);

/// What the progress of a phase is measured in.
#[derive(Clone, Copy)]
pub enum StepUnit {
    Byte,
    Counted(&'static str),
}

/// A phase's name, which is also its field in the run record, and its step.
pub fn describe(phase: Phase) -> (&'static str, StepUnit) {
    match phase {
        Phase::Reading => ("reading", StepUnit::Byte),
        Phase::Generating => ("generating", StepUnit::Counted("nets")),
        Phase::Scanning => ("scanning", StepUnit::Counted("nets")),
        Phase::Filtering => ("filtering", StepUnit::Counted("nets")),
        Phase::Growing => ("growing", StepUnit::Counted("patterns")),
        Phase::Summarizing => ("summarizing", StepUnit::Counted("nets")),
        Phase::Matching => ("matching", StepUnit::Counted("nets")),
        Phase::Counting => ("counting", StepUnit::Counted("nets")),
        Phase::Writing => ("writing", StepUnit::Counted("")),
        _ => ("working", StepUnit::Counted("")),
    }
}

/// Whether a phase goes chunk by chunk, so that its pace so far tells the time that is left.
pub fn is_even(phase: Phase) -> bool {
    matches!(phase, Phase::Counting | Phase::Matching)
}

/// Shows each phase as a bar, until the next phase or message.
pub struct Bars;

impl Progress for Bars {
    fn begin(&self, phase: Phase, steps: Option<u64>) {
        let (name, step) = describe(phase);
        let unit = match step {
            StepUnit::Byte => "{decimal_bytes}".into(),
            StepUnit::Counted(unit) => format!("{{human_pos}} {unit}"),
        };
        let gauge = if steps.is_some() { "[{bar:30}] {percent:>3}%" } else { "{spinner}" };
        let left = if is_even(phase) { ", {eta} left" } else { "" };
        let style = ProgressStyle::with_template(&format!("{name:<11} {gauge}  {unit}  {{elapsed}}{left}"));
        let bar = steps.map_or_else(ProgressBar::no_length, ProgressBar::new);
        bar.set_style(style.expect("the template is well formed").progress_chars("=> "));
        clear_progress();
        bar.enable_steady_tick(Duration::from_millis(100));
        *BAR.write().unwrap_or_else(PoisonError::into_inner) = Some(bar);
    }

    fn advance(&self, steps: u64) {
        if let Some(bar) = &*BAR.read().unwrap_or_else(PoisonError::into_inner) {
            bar.inc(steps);
        }
    }
}

pub fn clear_progress() {
    if BAR.read().unwrap_or_else(PoisonError::into_inner).is_some()
        && let Some(bar) = BAR.write().unwrap_or_else(PoisonError::into_inner).take()
    {
        bar.finish_and_clear();
    }
}

/// Prints one line. Names of files and labels come from anywhere, so nothing in it can steer the terminal.
pub fn say(message: impl Display) {
    clear_progress();
    // There is nowhere to report that standard error is closed.
    let _ = io::stderr().write_all((printable(&message.to_string()) + "\n").as_bytes());
}

/// Prints help, the version or a usage error, which may quote a file name that a wildcard brought in.
pub fn exit_with_usage(error: &clap::Error) -> ! {
    let mut arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
    if error.use_stderr() && arguments.any(|argument| printable(&argument) != argument) {
        error.to_string().lines().for_each(say);
        std::process::exit(error.exit_code());
    }
    error.exit()
}

/// Escapes what Rust's `{:?}` escapes, but for quotes and backslashes.
fn printable(text: &str) -> String {
    const KEPT: [char; 3] = ['"', '\'', '\\'];
    let mut shown = String::new();
    for piece in text.split_inclusive(KEPT) {
        let (rest, kept) = piece.split_at(piece.strip_suffix(KEPT).unwrap_or(piece).len());
        shown.extend(rest.escape_debug());
        shown.push_str(kept);
    }
    shown
}
