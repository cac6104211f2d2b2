//! A piece of text that one thread turns into nets, and what else reading comes across.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::options::ReadOptions;
use super::repeats::NetHash;
use crate::formats::{Caveat, Fault, InputFormat, Lines, Passage, count_lines};
use crate::labels::LabelOptions;
use crate::net::Net;
use crate::util::encoding::{self, Undecodable};
use crate::{Control, Error};

/// The text of nets that are parsed before the first of them is handed on.
const STRETCH_BYTES: usize = 64 << 10;

/// Something to be counted or reported, in input order.
pub(super) enum Event {
    /// The events up to the matching [`Self::Left`] come from this file or member.
    Entered {
        name: String,
        is_member: bool,
    },
    /// The same for a link to a folder or to nowhere, or a pipe in a folder. None of them is opened as a file.
    EnteredLink {
        name: String,
    },
    Left,
    /// Files that are not read, as their nets are stored, have this many. It is one or more.
    Known {
        nets: u64,
    },
    /// A piece gave this many nets, one or more.
    Read {
        nets: u64,
        first: NetHash,
        format: InputFormat,
    },
    /// One of those nets is a result that was found with these options.
    LabelOptions(Arc<LabelOptions>),
    PassedOver,
    /// So many cases of a caveat, and the first of them.
    Caveat {
        caveat: Caveat,
        count: u64,
        example: String,
    },
    ReachedTwice,
    Failed(Failure),
    EndOfInput,
}

/// A file or net that could not be read.
pub(super) struct Failure {
    pub error: Error,
    /// Whether some of its text was handed on before.
    pub is_kept: bool,
}

impl Event {
    pub fn failed(error: Error) -> Self {
        Self::Failed(Failure { error, is_kept: false })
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

/// Bytes that are cut without being copied.
#[derive(Clone)]
pub(super) struct SharedBytes {
    buffer: Arc<Vec<u8>>,
    range: Range<usize>,
}

impl From<Vec<u8>> for SharedBytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self { range: 0..bytes.len(), buffer: Arc::new(bytes) }
    }
}

impl Deref for SharedBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.buffer[self.range.clone()]
    }
}

/// A whole file, or some consecutive nets of one.
#[derive(Clone)]
pub(super) struct TextPiece {
    pub file: Arc<str>,
    pub format: InputFormat,
    /// Whether the file is an input itself.
    pub given: bool,
    pub bytes: SharedBytes,
    pub line: u64,
    pub starts_file: bool,
    pub ends_file: bool,
}

impl TextPiece {
    /// The same text in pieces whose nets fit in a core's cache, where a format is cheap to cut.
    pub fn into_stretches(self) -> impl Iterator<Item = Self> {
        let is_cut = matches!(self.format, InputFormat::Gspan(_) | InputFormat::JsonObjects);
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let whole = rest.as_mut()?;
            let lengths = std::iter::successors(is_cut.then_some(STRETCH_BYTES), |length| Some(2 * length));
            let mut windows = lengths.map_while(|length| whole.bytes.get(..length));
            match windows.find_map(|window| whole.format.last_boundary(window, whole.starts_file)) {
                Some(boundary) => Some(whole.take_before(boundary)),
                None => rest.take(),
            }
        })
    }

    /// Moves its earlier nets, about half of them, to a piece of their own.
    fn split(&mut self) -> Option<Self> {
        let Self { format, starts_file, .. } = *self;
        // A piece may end at a boundary, which would split nothing off.
        let ends = [self.bytes.len() / 2, self.bytes.len().saturating_sub(1)];
        let boundary = ends.into_iter().find_map(|end| format.last_boundary(&self.bytes[..end], starts_file))?;
        Some(self.take_before(boundary))
    }

    fn take_before(&mut self, boundary: usize) -> Self {
        let mut earlier = Self { ends_file: false, ..self.clone() };
        self.bytes.range.start += boundary;
        earlier.bytes.range.end = self.bytes.range.start;
        self.line += count_lines(&earlier.bytes);
        self.starts_file = false;
        earlier
    }
}

/// What the items of a batch have come to so far.
pub(super) struct ParsedBatch<'a> {
    pub control: &'a Control,
    pub options: &'a ReadOptions,
    pub nets: Vec<Net>,
    pub events: Vec<Event>,
}

impl ParsedBatch<'_> {
    pub fn add(&mut self, item: Unpacked) {
        match item {
            Unpacked::Piece(piece) => self.decode(piece),
            Unpacked::Event(event) => self.events.push(event),
        }
    }

    /// Bytes that are no text cost only the net that they lie in, wherever its file was cut.
    fn decode(&mut self, mut piece: TextPiece) {
        let Undecodable { offset, cause } = match encoding::decode(&piece.bytes) {
            Ok(text) => return self.parse(&piece, &text),
            Err(error) => error,
        };
        if let Some(earlier) = piece.split() {
            self.decode(earlier);
            return self.decode(piece);
        }
        let start = piece.format.is_divisible().then_some(0);
        let line = offset.or(start).map(|offset| piece.line + count_lines(&piece.bytes[..offset]));
        self.events.push(Event::failed(Error::Invalid { file: piece.file.to_string(), line, cause }));
    }

    fn parse(&mut self, piece: &TextPiece, text: &str) {
        let &TextPiece { ref file, format, given, line, starts_file, ends_file, .. } = piece;
        // DOS marks the end of a text.
        let text = text.strip_suffix('\u{1a}').unwrap_or(text);
        let passage = Passage { text, file, line, starts_file, ends_file, control: self.control };
        let mut findings = format.read(passage, self.options.for_formats());
        let mut lines = Lines::of(passage);
        let count = findings.nets.len() as u64;
        match (self.events.last_mut(), findings.nets.first()) {
            // No file has begun since, so this piece goes on with the same.
            (Some(Event::Read { nets, .. }), _) => *nets += count,
            (_, Some(first)) => self.events.push(Event::Read { nets: count, first: NetHash::of(first), format }),
            (_, None) => {}
        }
        let mut located = |fault: Fault| {
            let line = Some(lines.at(fault.offset()));
            Error::Invalid { file: file.to_string(), line, cause: fault.into_cause() }
        };
        for (caveat, count, case) in findings.caveats {
            self.events.push(Event::Caveat { caveat, count, example: located(case).to_string() });
        }
        match findings.no_net {
            Some((_, case)) if given => self.events.push(Event::failed(located(case))),
            Some((caveat, case)) => self.events.extend(Event::passed_over(caveat, located(case).to_string())),
            None => {}
        }
        self.events.extend(findings.faults.into_iter().map(located).map(Event::failed));
        self.events.extend(findings.nets.iter().filter_map(|net| net.label_options.clone()).map(Event::LabelOptions));
        self.nets.append(&mut findings.nets);
    }
}
