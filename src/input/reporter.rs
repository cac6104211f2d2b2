//! Sums up events in input order, and decides which of them end the run.

use std::path::{Path, PathBuf};

use super::facts::path_key;
use super::options::ReadOptions;
use super::piece::{Event, Failure};
use super::repeats::{FirstNets, NetHash};
use super::report::{Inventory, OpenedFile, ReadReport};
use crate::formats::limits::SKIPPED;
use crate::formats::{Caveat, InputFormat};
use crate::{Error, Result};

pub(super) struct Reporter<'a> {
    inputs: &'a [PathBuf],
    options: &'a ReadOptions,
    report: ReadReport,
    finished_inputs: usize,
    input: CurrentInput,
    /// The file that is being read, after the archives and links that lead to it.
    open: Vec<OpenFile>,
    first_nets: FirstNets,
    inventory: Inventory,
    caveats: Caveats,
}

struct OpenFile {
    name: String,
    kind: OpenKind,
    has_nets: bool,
    /// Its number among the archives, once a member has given a net.
    archive: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum OpenKind {
    Link,
    File,
    Member,
}

#[derive(Default)]
struct CurrentInput {
    /// Whether it has led to anything but files that are not nets.
    counts: bool,
    translated_nets: u64,
    other_nets: u64,
    has_diagrams: bool,
    /// Whether it has files that count but are not read for it: another input has them, or their nets are known.
    has_unread_files: bool,
    caveats: Caveats,
}

/// Each caveat with its number of cases and the first of them, in order of appearance.
#[derive(Default)]
struct Caveats(Vec<(Caveat, u64, String)>);

impl Caveats {
    fn add(&mut self, caveat: Caveat, count: u64, example: String) {
        match self.0.iter_mut().find(|(known, ..)| *known == caveat) {
            Some((_, total, _)) => *total += count,
            None => self.0.push((caveat, count, example)),
        }
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(caveat, count, example)| {
            format!("{}{} {example}", caveat.describe(*count), if *count == 1 { ":" } else { ", such as" })
        })
    }
}

impl<'a> Reporter<'a> {
    pub fn new(inputs: &'a [PathBuf], options: &'a ReadOptions) -> Self {
        Self {
            inputs,
            options,
            report: ReadReport::default(),
            finished_inputs: 0,
            input: CurrentInput::default(),
            open: Vec::new(),
            first_nets: FirstNets::default(),
            inventory: Inventory::default(),
            caveats: Caveats::default(),
        }
    }

    pub fn add(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Entered { name, is_member: true } => self.enter(name, OpenKind::Member),
            Event::Entered { name, is_member: false } => {
                self.inventory.opened.push(OpenedFile::default());
                self.enter(name, OpenKind::File);
            }
            Event::EnteredLink { name } => self.enter(name, OpenKind::Link),
            Event::Left => self.leave(),
            Event::Known { nets } => {
                self.report.nets += nets;
                self.count_unread_file();
            }
            Event::Read { nets, first, format } => {
                self.count_file(first);
                self.opened_file().into_iter().for_each(|file| file.nets += nets);
                self.report.nets += nets;
                match format {
                    InputFormat::Gspan(_) => self.report.graphs += nets,
                    _ => self.report.has_other_nets = true,
                }
                self.input.counts = true;
                self.input.has_diagrams |= format.is_diagram();
                *if format.is_translated() { &mut self.input.translated_nets } else { &mut self.input.other_nets } +=
                    nets;
            }
            Event::LabelOptions(options) => *self.report.label_options.entry(options).or_default() += 1,
            Event::PassedOver => self.report.passed_over += 1,
            Event::Caveat { caveat, count, example } => self.input.caveats.add(caveat, count, example),
            Event::ReachedTwice => self.count_unread_file(),
            Event::Failed(Failure { error, is_kept }) => {
                self.input.counts = true;
                self.opened_file().into_iter().for_each(|file| file.has_failed = true);
                self.fail(error)?;
                self.report.kept.extend(is_kept.then(|| self.report.skipped.len() - 1));
            }
            Event::EndOfInput => self.finish_input()?,
        }
        Ok(())
    }

    fn enter(&mut self, name: String, kind: OpenKind) {
        self.open.push(OpenFile { name, kind, has_nets: false, archive: None });
    }

    fn leave(&mut self) {
        let OpenFile { name, kind, has_nets, .. } = self.open.pop().expect("a file is left after it was entered");
        let Inventory { barren_files, containers, opened, .. } = &mut self.inventory;
        match kind {
            _ if !has_nets => barren_files.push(name),
            OpenKind::Link => containers.push((path_key(&name), None)),
            OpenKind::Member => containers.push((path_key(&name), Some(opened.len() - 1))),
            OpenKind::File => {}
        }
    }

    /// The file on disk that is being read, if one is.
    fn opened_file(&mut self) -> Option<&mut OpenedFile> {
        let is_in_file = self.open.last().is_some_and(|open| open.kind != OpenKind::Link);
        self.inventory.opened.last_mut().filter(|_| is_in_file)
    }

    fn count_unread_file(&mut self) {
        self.input.counts = true;
        self.input.has_unread_files = true;
        self.open.iter_mut().for_each(|link| link.has_nets = true);
    }

    /// Counts the open file, unless an earlier piece of it gave a net.
    fn count_file(&mut self, first: NetHash) {
        let (file, around) = self.open.split_last_mut().expect("nets come from a file");
        if file.has_nets {
            return;
        }
        let archive = around.last_mut().filter(|_| file.kind == OpenKind::Member);
        let archive = archive.map(|open| *open.archive.get_or_insert_with(|| self.first_nets.add_archive(&open.name)));
        self.first_nets.add(first, archive);
        self.report.files += 1;
        self.open.iter_mut().for_each(|open| open.has_nets = true);
    }

    fn finish_input(&mut self) -> Result<()> {
        if !self.input.counts {
            self.fail(self.no_nets(self.finished_inputs))?;
        }
        let CurrentInput { translated_nets, other_nets, has_diagrams, has_unread_files, caveats, .. } =
            std::mem::take(&mut self.input);
        let path = &self.inputs[self.finished_inputs];
        if has_diagrams && path != Path::new("-") {
            self.report.diagram_inputs.push(path.clone());
        }
        if translated_nets + other_nets == 0 && !has_unread_files {
            self.inventory.barren_inputs.push(path.clone());
        }
        if translated_nets > 0 && other_nets > 0 {
            self.report.warnings.push(format!(
                "{}: {translated_nets} of its nets came from BPMN or SBML and {other_nets} from other formats; \
                 a model that is there in both forms counts twice",
                path.display()
            ));
        }
        caveats.0.into_iter().for_each(|(caveat, count, example)| self.caveats.add(caveat, count, example));
        self.finished_inputs += 1;
        Ok(())
    }

    fn fail(&mut self, error: Error) -> Result<()> {
        if !self.options.skip_invalid || matches!(error, Error::Cancelled | Error::Limit(_)) {
            return Err(error);
        }
        if self.report.skipped.len() >= SKIPPED {
            let cause = format!("more than the limit of {SKIPPED} files or nets are invalid, such as {error}");
            return Err(self.invalid(self.finished_inputs, cause));
        }
        self.report.skipped.push(error);
        Ok(())
    }

    /// An error takes the report's place, so it carries what the report would have said of this input.
    fn no_nets(&self, input: usize) -> Error {
        let path = &self.inputs[input];
        let reasons: Vec<_> = self.input.caveats.warnings().collect();
        if reasons.is_empty() {
            return Error::NoNets { path: path.clone() };
        }
        self.invalid(input, format!("no nets found; {}", reasons.join("; ")))
    }

    fn invalid(&self, input: usize, cause: String) -> Error {
        Error::Invalid { file: self.inputs[input].display().to_string(), line: None, cause }
    }

    pub fn finish(mut self) -> Result<(ReadReport, Inventory)> {
        assert_eq!(self.finished_inputs, self.inputs.len(), "the reading thread ended early");
        if self.report.nets > 0 || self.inputs.is_empty() {
            self.report.warnings.extend(self.caveats.warnings());
            self.report.warnings.extend(self.first_nets.warning());
            self.inventory.first_nets = self.first_nets.into_hashes();
            return Ok((self.report, self.inventory));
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
