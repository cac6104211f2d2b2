//! A piece of text that one thread turns into nets, and what else reading comes across.

use std::sync::Arc;

use super::encoding;
use crate::formats::{Caveat, Fault, InputFormat, Lines, Passage, SbmlLabels};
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
    /// So many cases of a caveat, and the first of them.
    Caveat {
        caveat: Caveat,
        count: u64,
        example: String,
    },
    ReachedTwice,
    /// A piece of this file is not UTF-8, and declares no other encoding.
    GuessedEncoding(Arc<str>),
    Failed(Failure),
    EndOfInput,
}

/// A file or net that could not be read.
pub(super) struct Failure {
    pub error: Error,
    /// Whether it is a BPMN, Signavio or SBML model in a folder or archive.
    pub is_model: bool,
    /// Whether some of its text was handed on before.
    pub is_kept: bool,
}

impl Event {
    pub fn failed(error: Error, is_model: bool) -> Self {
        Self::Failed(Failure { error, is_model, is_kept: false })
    }

    /// A file is passed over that the user should hear of.
    pub fn passed_over(caveat: Caveat, example: String) -> [Self; 2] {
        [Self::Caveat { caveat, count: 1, example }, Self::PassedOver]
    }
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
    pub sbml_labels: SbmlLabels,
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
        let invalid = |line, cause| Error::Invalid { file: file.to_string(), line, cause };
        let failure = |error| Event::failed(error, format.is_translated() && !given);
        let decoded = match encoding::decode(&piece.bytes, piece.recoded) {
            Ok(decoded) => decoded,
            Err(cause) => return self.events.push(failure(invalid(None, cause))),
        };
        // DOS marks the end of a text.
        let text = decoded.text.strip_suffix('\u{1a}').unwrap_or(&decoded.text);
        let passage = Passage { text, file, line, starts_file, ends_file, control: self.control };
        let mut findings = format.read(passage, self.sbml_labels);
        let mut lines = Lines::of(passage);
        self.events.push(Event::Read { nets: findings.nets.len() as u64, starts_file, format });
        if decoded.guessed {
            self.events.push(Event::GuessedEncoding(file.clone()));
        }
        let mut located = |Fault { offset, cause }| invalid(Some(lines.at(offset)), cause);
        for (caveat, count, case) in findings.caveats {
            self.events.push(Event::Caveat { caveat, count, example: located(case).to_string() });
        }
        match findings.no_net {
            Some((_, case)) if given => self.events.push(failure(located(case))),
            Some((caveat, case)) => self.events.extend(Event::passed_over(caveat, located(case).to_string())),
            None => {}
        }
        let is_suspect = decoded.guessed && format.is_json() && !findings.faults.is_empty();
        let misread = if is_suspect { encoding::lines_with_split_character(&piece.bytes) } else { Vec::new() };
        for Fault { offset, mut cause } in findings.faults {
            let at = lines.at(offset);
            if misread.binary_search(&(at - line)).is_ok() {
                cause = encoding::DOUBLE_BYTE.into();
            }
            self.events.push(failure(invalid(Some(at), cause)));
        }
        self.nets.append(&mut findings.nets);
    }
}
