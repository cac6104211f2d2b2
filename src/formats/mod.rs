//! From text to nets: one reader a format. Nothing here touches a file.

mod apt;
mod builder;
mod detect;
mod fault;
mod gspan;
mod ids;
mod json;
pub(crate) mod limits;
mod lola;
mod pnml;
mod scanner;
mod tina;
mod values;
mod woflan;

pub(crate) use detect::{HEAD, claims_to_be_net, detect, extension, suggested_by_name};
pub(crate) use fault::Fault;

use crate::Control;
use crate::net::Net;

/// A way of writing nets down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Pnml,
    Lola,
    Woflan,
    Tina,
    Apt,
    Gspan,
    /// JSON objects one after another: one a line, or pretty-printed.
    JsonObjects,
    JsonArray,
}

/// A whole file, or a part of one that was cut at a [`Format::last_boundary`].
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    pub text: &'a str,
    /// The file's name, from which its nets get theirs.
    pub file: &'a str,
    /// The line on which the text starts, from 1.
    pub line: u64,
    pub starts_file: bool,
    pub ends_file: bool,
    pub control: &'a Control,
}

/// What reading a passage gave. A fault costs one net in JSON and gSpan, and the whole file elsewhere.
#[derive(Default)]
pub(crate) struct Findings {
    pub nets: Vec<Net>,
    pub faults: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

impl Findings {
    /// Whether there are more faults than a run may skip.
    fn is_hopeless(&self) -> bool {
        self.faults.len() > limits::SKIPPED
    }

    fn add(&mut self, net: fault::Parsed<Net>) {
        match net {
            Ok(net) => self.nets.push(net),
            Err(fault) => self.faults.push(fault),
        }
    }
}

impl Format {
    /// Whether a file can be cut between its nets and read in parts.
    pub fn is_divisible(self) -> bool {
        matches!(self, Self::Gspan | Self::JsonObjects | Self::JsonArray)
    }

    /// The last offset above 0 at which a net starts, in bytes that start a file or a part of one.
    pub fn last_boundary(self, bytes: &[u8], starts_file: bool) -> Option<usize> {
        match self {
            Self::Gspan => gspan::last_boundary(bytes),
            Self::JsonObjects => json::objects::last_boundary(bytes),
            Self::JsonArray => json::array::last_boundary(bytes, starts_file),
            _ => None,
        }
    }

    pub fn read(self, passage: Passage) -> Findings {
        let mut findings = Findings::default();
        match self {
            Self::Gspan => gspan::read(passage, &mut findings),
            Self::JsonObjects => json::objects::read(passage, &mut findings),
            Self::JsonArray => json::array::read(passage, &mut findings),
            Self::Pnml => pnml::read(passage, &mut findings),
            Self::Lola => findings.add(lola::read(passage)),
            Self::Woflan => findings.add(woflan::read(passage)),
            Self::Tina => findings.add(tina::read(passage)),
            Self::Apt => findings.add(apt::read(passage)),
        }
        findings
    }
}

/// Turns offsets into line numbers, in linear time overall if the offsets rise.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: u64,
}

impl<'a> Lines<'a> {
    pub fn of(passage: Passage<'a>) -> Self {
        Self { text: passage.text.as_bytes(), offset: 0, line: passage.line }
    }

    pub fn at(&mut self, offset: usize) -> u64 {
        let offset = offset.min(self.text.len());
        if offset >= self.offset {
            self.line += count_lines(&self.text[self.offset..offset]);
        } else {
            self.line -= count_lines(&self.text[offset..self.offset]);
        }
        self.offset = offset;
        self.line
    }
}

pub(crate) fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
