//! A piece of text that one thread turns into nets, and what else reading comes across.

use std::sync::Arc;

use super::encoding;
use crate::formats::{Caveat, Fault, InputFormat, Lines, Passage};
use crate::net::Net;
use crate::{Control, Error};

/// Something to be counted or reported, in input order.
pub(super) enum Event {
    /// A piece gave this many nets.
    Read {
        nets: u64,
        starts_file: bool,
        format: InputFormat,
    },
    PassedOver,
    /// A file is passed over that the user should hear of.
    Unusable {
        location: String,
        cause: String,
    },
    /// So many cases of a caveat, and the first of them.
    Caveat {
        caveat: Caveat,
        count: u64,
        example: String,
    },
    ReachedTwice,
    Warning(String),
    Failed(Error),
    EndOfInput,
}

/// What opening a file yields.
pub(super) enum Unpacked {
    Piece(TextPiece),
    Event(Event),
}

/// A whole file, or some consecutive nets of one.
pub(super) struct TextPiece {
    pub file: Arc<str>,
    pub format: InputFormat,
    /// Whether the file is an input itself.
    pub given: bool,
    pub bytes: Vec<u8>,
    /// Whether the bytes were recoded to UTF-8 already, which overrules a declaration in them.
    pub recoded: bool,
    pub line: u64,
    pub starts_file: bool,
    pub ends_file: bool,
}

/// What a batch of items comes to.
pub(super) struct ParsedBatch<'a> {
    pub control: &'a Control,
    pub nets: Vec<Net>,
    pub events: Vec<Event>,
}

impl ParsedBatch<'_> {
    pub fn add(&mut self, item: Unpacked) {
        match item {
            Unpacked::Piece(piece) => self.parse(&piece),
            Unpacked::Event(event) => self.events.push(event),
        }
    }

    fn parse(&mut self, piece: &TextPiece) {
        let &TextPiece { ref file, format, given, line, starts_file, ends_file, .. } = piece;
        let failure = |line: Option<u64>, cause, may_pass: bool| match line {
            _ if given || !may_pass => Event::Failed(Error::Invalid { file: file.to_string(), line, cause }),
            Some(line) => Event::Unusable { location: format!("{file}:{line}"), cause },
            None => Event::Unusable { location: file.to_string(), cause },
        };
        let decoded = match encoding::decode(&piece.bytes, piece.recoded) {
            Ok(decoded) => decoded,
            Err(cause) => return self.events.push(failure(None, cause, format.is_translated())),
        };
        // DOS marks the end of a text.
        let text = decoded.text.strip_suffix('\u{1a}').unwrap_or(&decoded.text);
        let passage = Passage { text, file, line, starts_file, ends_file, control: self.control };
        let mut findings = format.read(passage);
        let mut lines = Lines::of(passage);
        self.events.push(Event::Read { nets: findings.nets.len() as u64, starts_file, format });
        if decoded.guessed {
            self.events.push(Event::Warning(format!("{file}: not UTF-8, so read as Windows-1252")));
        }
        let mut located = |Fault { offset, cause }| format!("{file}:{}: {cause}", lines.at(offset));
        self.events.extend(findings.warnings.into_iter().map(|warning| Event::Warning(located(warning))));
        for (caveat, count, case) in findings.caveats {
            self.events.push(Event::Caveat { caveat, count, example: located(case) });
        }
        let is_suspect = decoded.guessed && format.is_json() && !findings.faults.is_empty();
        let misread = if is_suspect { encoding::lines_with_split_character(&piece.bytes) } else { Vec::new() };
        for Fault { offset, mut cause } in findings.faults {
            let at = lines.at(offset);
            if misread.binary_search(&(at - line)).is_ok() {
                cause = encoding::DOUBLE_BYTE.into();
            }
            self.events.push(failure(Some(at), cause, format.is_translated() || findings.is_other_xml));
        }
        self.nets.append(&mut findings.nets);
    }
}
