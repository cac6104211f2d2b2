//! Sums up events in input order, and decides which of them end the run.

use std::path::PathBuf;

use super::piece::Event;
use super::{ReadOptions, ReadReport};
use crate::formats::limits::SKIPPED;
use crate::{Error, Result};

pub(super) struct Tally<'a> {
    inputs: &'a [PathBuf],
    options: &'a ReadOptions,
    report: ReadReport,
    finished_inputs: usize,
    /// Whether the current input has led to anything but files that are not nets.
    input_counts: bool,
    file_counted: bool,
}

impl<'a> Tally<'a> {
    pub fn new(inputs: &'a [PathBuf], options: &'a ReadOptions) -> Self {
        let report = ReadReport::default();
        Self { inputs, options, report, finished_inputs: 0, input_counts: false, file_counted: false }
    }

    pub fn add(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Read { nets, starts_file } => {
                self.file_counted &= !starts_file;
                if nets > 0 {
                    self.report.nets += nets;
                    self.report.files += u64::from(!self.file_counted);
                    (self.file_counted, self.input_counts) = (true, true);
                }
            }
            Event::PassedOver => self.report.passed_over += 1,
            Event::ReachedTwice => self.input_counts = true,
            // Every piece of a file may give the same one.
            Event::Warning(warning) if self.report.warnings.last() == Some(&warning) => {}
            Event::Warning(warning) => self.report.warnings.push(warning),
            Event::Failed(error) => {
                self.input_counts = true;
                self.fail(error)?;
            }
            Event::EndOfInput => {
                if !std::mem::take(&mut self.input_counts) {
                    self.fail(self.no_nets(self.finished_inputs))?;
                }
                self.finished_inputs += 1;
            }
        }
        Ok(())
    }

    fn fail(&mut self, error: Error) -> Result<()> {
        if !self.options.skip_invalid || matches!(error, Error::Cancelled | Error::Limit(_)) {
            return Err(error);
        }
        if self.report.skipped.len() == SKIPPED {
            let cause = format!("more than the limit of {SKIPPED} files or nets are invalid, such as {error}");
            return Err(self.invalid(self.finished_inputs, cause));
        }
        self.report.skipped.push(error);
        Ok(())
    }

    /// An error takes the report's place, so it carries what the report would have said of this input.
    fn no_nets(&self, input: usize) -> Error {
        let path = &self.inputs[input];
        match self.report.warnings.last().filter(|warning| warning.starts_with(&*path.to_string_lossy())) {
            Some(warning) => self.invalid(input, format!("no nets found; {warning}")),
            None => Error::NoNets { path: path.clone() },
        }
    }

    fn invalid(&self, input: usize, cause: String) -> Error {
        Error::Invalid { file: self.inputs[input].display().to_string(), line: None, cause }
    }

    pub fn finish(mut self) -> Result<ReadReport> {
        assert_eq!(self.finished_inputs, self.inputs.len(), "the reading thread ended early");
        if self.report.nets > 0 || self.inputs.is_empty() {
            return Ok(self.report);
        }
        Err(match &self.report.skipped[..] {
            [] => self.no_nets(0),
            [_] => self.report.skipped.remove(0),
            all @ [first, ..] => {
                self.invalid(0, format!("no nets found: all {} were skipped, such as {first}", all.len()))
            }
        })
    }
}
