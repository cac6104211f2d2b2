//! A CSV file with one model a row, as SAP-SAM has them.
//!
//! Cells may hold line breaks, so a CSV parser has to start at the top, and one stray quote derails it for good.
//! But inside a cell quotes come in pairs, so `"{` after a delimiter can only open one. From there the quotes are
//! counted back to the start of the row. That cuts a file without parsing it, and confines a fault to its row.
//! The `csv` crate cannot read the cells either, as it takes a stray or an unclosed quote for text without a word.

use std::ops::Range;

use memchr::memmem;

use crate::formats::fault::{Fault, Parsed, Quoted};
use crate::formats::passage::Passage;

const OPENS_JSON: &[u8] = b"\"{";

/// How many lines of a `.csv` file may lie above its header: a title, or Excel's `sep=;`.
const TITLE_LINES: usize = 8;

/// What the header says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Columns {
    delimiter: u8,
    count: usize,
    id: usize,
    json: usize,
    namespace: Option<usize>,
}

impl Columns {
    /// `None` unless the text starts with the header of such a table.
    pub(in crate::formats) fn of(head: &str, extension: &str) -> Option<Self> {
        if head.starts_with(['<', '{', '[']) {
            return None;
        }
        let lines = head.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
        let mut lines = lines.take(if matches!(extension, "csv" | "tsv") { 1 + TITLE_LINES } else { 1 });
        lines.find_map(Self::of_header)
    }

    fn of_header(header: &str) -> Option<Self> {
        [b',', b';', b'\t'].into_iter().find_map(|delimiter| {
            let names = header.split(char::from(delimiter)).map(|name| name.trim().trim_matches('"').trim());
            let find = |wanted| names.clone().position(|name| is_heading(name, wanted));
            let (id, json) = (find("Model ID")?, find("Model JSON")?);
            Some(Self { delimiter, count: names.clone().count(), id, json, namespace: find("Namespace") })
        })
    }

    /// The last offset above 0 at which a row is known to start.
    pub(in crate::formats) fn last_boundary(self, bytes: &[u8]) -> Option<usize> {
        let mut openings =
            memmem::rfind_iter(bytes, OPENS_JSON).filter(|&quote| self.starts_cell(bytes, quote)).peekable();
        while let Some(quote) = openings.next() {
            if let Some(start) = row_start(bytes, openings.peek().copied().unwrap_or(0)..quote) {
                return Some(start);
            }
        }
        None
    }

    /// All offsets that [`Self::last_boundary`] could give, so that it makes no difference where a file was cut.
    fn boundaries(self, bytes: &[u8]) -> impl Iterator<Item = usize> {
        let openings = memmem::find_iter(bytes, OPENS_JSON).filter(move |&quote| self.starts_cell(bytes, quote));
        let mut previous = 0;
        openings.filter_map(move |quote| row_start(bytes, std::mem::replace(&mut previous, quote)..quote))
    }

    fn starts_cell(self, bytes: &[u8], offset: usize) -> bool {
        bytes[..offset].last().is_none_or(|&before| before == self.delimiter || before == b'\n')
    }
}

/// Data frames spell `Model ID` as `model_id`.
fn is_heading(name: &str, wanted: &str) -> bool {
    let plain = |byte: u8| if byte == b'_' { b' ' } else { byte.to_ascii_lowercase() };
    name.bytes().map(plain).eq(wanted.bytes().map(plain))
}

/// The offset after the last line break in `range` that lies in no cell, given that the range ends outside quotes.
fn row_start(bytes: &[u8], range: Range<usize>) -> Option<usize> {
    let mut quoted = false;
    let found = memchr::memrchr2_iter(b'"', b'\n', &bytes[range.clone()]).find(|&offset| {
        let is_quote = bytes[range.start + offset] == b'"';
        quoted ^= is_quote;
        !is_quote && !quoted
    });
    found.map(|line_break| range.start + line_break + 1)
}

/// The cells of one model.
pub(in crate::formats) struct Row<'r> {
    pub offset: usize,
    pub id: &'r str,
    pub json: &'r str,
    /// Empty if the table has no such column.
    pub namespace: &'r str,
}

impl Row<'_> {
    pub fn net_name(&self, file: &str) -> String {
        format!("{file}#{}", self.id)
    }
}

/// Visits the rows that are not blank, in order.
pub(in crate::formats) fn each_row(passage: Passage, columns: Columns, mut visit: impl FnMut(Parsed<Row>)) {
    let bytes = passage.text.as_bytes();
    let mut start = if passage.starts_file { end_of_header(passage.text) } else { 0 };
    let mut cells = Cells::default();
    for end in columns.boundaries(bytes).chain([bytes.len()]) {
        while start < end {
            let offset = start;
            let length = cells.read(&bytes[start..end], columns.delimiter);
            start = length.map_or(end, |length| start + length);
            let ends_early = start == bytes.len() && !bytes.ends_with(b"\n") && cells.ends.len() < columns.count;
            let fault = match length {
                Ok(_) if cells.are_blank() => continue,
                _ if ends_early && length != Err(STRAY_QUOTE) => Some("the file is cut off inside its row"),
                Err(cause) => Some(cause),
                Ok(_) if cells.get(columns.id).trim().is_empty() => Some("its `Model ID` is empty"),
                Ok(_) if cells.get(columns.json).trim().is_empty() => Some("its `Model JSON` is empty"),
                Ok(_) => None,
            };
            let (id, namespace) =
                (cells.get(columns.id).trim(), columns.namespace.map_or("", |at| cells.get(at).trim()));
            visit(match fault {
                None => Ok(Row { offset, id, json: cells.get(columns.json), namespace }),
                Some(cause) if id.is_empty() => Err(Fault::new(offset, format!("a model: {cause}"))),
                Some(cause) => Err(Fault::new(offset, format!("the model {}: {cause}", Quoted(id)))),
            });
        }
    }
}

fn end_of_header(text: &str) -> usize {
    let mut end = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        end += line.len();
        if Columns::of_header(line).is_some() {
            break;
        }
    }
    end
}

const OPEN_QUOTE: &str = "its row is cut off, or a quote in it is not closed";
const STRAY_QUOTE: &str = "a quote inside one of its cells is not doubled";

/// The cells of one row, without their quotes.
#[derive(Default)]
struct Cells {
    /// Their content, end to end, and then what is left of longer rows.
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Cells {
    /// Reads the row that `text` starts with, and returns its length. After a fault, the cells before it remain.
    fn read(&mut self, text: &[u8], delimiter: u8) -> Result<usize, &'static str> {
        self.ends.clear();
        self.bytes.resize(self.bytes.len().max(text.len()), 0);
        let (mut rest, mut filled) = (text, 0);
        loop {
            let room = &mut self.bytes[filled..];
            let (used, length) = match rest {
                [b'"', content @ ..] => {
                    unquote(content, room).map(|(used, length)| (used + 1, length)).ok_or(OPEN_QUOTE)?
                }
                _ => {
                    let length = memchr::memchr2(delimiter, b'\n', rest).unwrap_or(rest.len());
                    room[..length].copy_from_slice(&rest[..length]);
                    (length, length)
                }
            };
            (rest, filled) = (&rest[used..], filled + length);
            let ends_row = match rest {
                [next, ..] if *next == delimiter => None,
                [] => Some(0),
                [b'\n', ..] | [b'\r'] => Some(1),
                [b'\r', b'\n', ..] => Some(2),
                _ => return Err(STRAY_QUOTE),
            };
            self.ends.push(filled);
            match ends_row {
                Some(line_break) => return Ok(text.len() - rest.len() + line_break),
                None => rest = &rest[1..],
            }
        }
    }

    /// Empty if the row has no such cell.
    fn get(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let bytes = &self.bytes[self.ends[..column].last().copied().unwrap_or(0)..end];
        str::from_utf8(bytes).expect("text was parted at ASCII only")
    }

    fn are_blank(&self) -> bool {
        self.bytes[..self.ends.last().copied().unwrap_or(0)].trim_ascii_start().is_empty()
    }
}

/// Copies `text` up to its first quote that is not doubled. Returns the bytes that it used, with that quote, and wrote.
fn unquote(text: &[u8], room: &mut [u8]) -> Option<(usize, usize)> {
    let (mut length, mut after_lone_quote) = (0, false);
    // In JSON every few bytes are a quote, so the loop does not branch on them.
    for (used, &byte) in text.iter().enumerate() {
        let is_quote = byte == b'"';
        if after_lone_quote & !is_quote {
            return Some((used, length));
        }
        after_lone_quote ^= is_quote;
        room[length] = byte;
        length += usize::from(!after_lone_quote);
    }
    after_lone_quote.then_some((text.len(), length))
}
