//! A piece of text that one thread turns into nets, and what else reading comes across.

use std::sync::Arc;

use super::encoding;
use crate::formats::{Fault, Format, Lines, Passage};
use crate::net::Net;
use crate::{Control, Error};

/// Something to be counted or reported, in input order.
pub(super) enum Event {
    /// A piece gave this many nets.
    Read {
        nets: u64,
        starts_file: bool,
    },
    PassedOver,
    ReachedTwice,
    Warning(String),
    Failed(Error),
    EndOfInput,
}

/// What opening a file yields.
pub(super) enum Item {
    Piece(Piece),
    Event(Event),
}

/// A whole file, or some consecutive nets of one.
pub(super) struct Piece {
    pub file: Arc<str>,
    pub format: Format,
    pub bytes: Vec<u8>,
    /// Whether the bytes were recoded to UTF-8 already, which overrules a declaration in them.
    pub recoded: bool,
    pub line: u64,
    pub starts_file: bool,
    pub ends_file: bool,
}

/// What a batch of items comes to.
pub(super) struct Harvest<'a> {
    pub control: &'a Control,
    pub nets: Vec<Net>,
    pub events: Vec<Event>,
}

impl Harvest<'_> {
    pub fn add(&mut self, item: Item) {
        match item {
            Item::Piece(piece) => self.parse(&piece),
            Item::Event(event) => self.events.push(event),
        }
    }

    fn parse(&mut self, piece: &Piece) {
        let &Piece { ref file, line, starts_file, ends_file, .. } = piece;
        let invalid = |line, cause| Event::Failed(Error::Invalid { file: file.to_string(), line, cause });
        let decoded = match encoding::decode(&piece.bytes, piece.recoded) {
            Ok(decoded) => decoded,
            Err(cause) => return self.events.push(invalid(None, cause)),
        };
        // DOS marks the end of a text.
        let text = decoded.text.strip_suffix('\u{1a}').unwrap_or(&decoded.text);
        let passage = Passage { text, file, line, starts_file, ends_file, control: self.control };
        let mut findings = piece.format.read(passage);
        let mut lines = Lines::of(passage);
        self.events.push(Event::Read { nets: findings.nets.len() as u64, starts_file });
        if decoded.guessed {
            self.events.push(Event::Warning(format!("{file}: not UTF-8, so read as Windows-1252")));
        }
        for Fault { offset, cause } in findings.warnings {
            self.events.push(Event::Warning(format!("{file}:{}: {cause}", lines.at(offset))));
        }
        self.events.extend(findings.faults.into_iter().map(|fault| invalid(Some(lines.at(fault.offset)), fault.cause)));
        self.nets.append(&mut findings.nets);
    }
}
