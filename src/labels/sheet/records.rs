//! Cuts CSV into rows and cells, as spreadsheets and people write it.
//!
//! The `csv` crate will not do: it keeps a quote that follows a space as text, and lets one stray
//! quote silently swallow the rows after it.

use std::borrow::Cow;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// What is wrong with a table, and on which line.
pub(super) type SheetError = (Option<u64>, String);

pub(super) type Row<'a> = Vec<Cow<'a, str>>;

pub(super) struct Records<'a> {
    rest: &'a str,
    delimiter: char,
    /// The line on which the next row begins.
    pub line: u64,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: char) -> Self {
        Self { rest: text, delimiter, line: 1 }
    }

    /// Hands each cell of the next row to `visit`, trimmed and with its column. Returns their number: 0 at the end.
    pub fn read_row(&mut self, mut visit: impl FnMut(usize, Cow<'a, str>)) -> Result<usize, &'static str> {
        let mut cells = 0;
        let mut has_more = !self.rest.is_empty();
        while has_more {
            visit(cells, self.read_cell()?);
            cells += 1;
            has_more = self.rest.starts_with(self.delimiter);
            self.skip_separator();
        }
        self.line += 1;
        Ok(cells)
    }

    /// The next line, whatever quotes it holds.
    pub fn take_line(&mut self) -> Option<&'a str> {
        if self.rest.is_empty() {
            return None;
        }
        let line;
        (line, self.rest) = self.rest.split_at(self.rest.find(LINE_ENDS).unwrap_or(self.rest.len()));
        self.skip_separator();
        self.line += 1;
        Some(line)
    }

    #[must_use]
    pub fn with_delimiter(self, delimiter: char) -> Self {
        Self { delimiter, ..self }
    }

    fn skip_separator(&mut self) {
        self.rest = self.rest.strip_prefix("\r\n").or(self.rest.get(1..)).unwrap_or_default();
    }

    fn read_cell(&mut self) -> Result<Cow<'a, str>, &'static str> {
        let (plain, after_plain) = self.split_at_separator(self.rest);
        if plain.trim_start().starts_with('"') {
            let (content, after_quote) = split_at_closing_quote(&self.rest.trim_start()[1..])?;
            let (trailer, rest) = self.split_at_separator(after_quote);
            if trailer.trim().is_empty() {
                self.rest = rest;
                self.line += (content.matches(LINE_ENDS).count() - content.matches("\r\n").count()) as u64;
                let content = content.trim();
                return Ok(if content.contains('"') { content.replace("\"\"", "\"").into() } else { content.into() });
            }
            // In `a, "best" offer` the quotes are text.
            if plain.starts_with('"') || after_quote.len() < after_plain.len() {
                return Err("text follows a closing quote: put the whole cell in quotes, and double those inside it");
            }
        }
        self.rest = after_plain;
        Ok(plain.trim().into())
    }

    fn split_at_separator(&self, text: &'a str) -> (&'a str, &'a str) {
        text.split_at(memchr::memchr3(self.delimiter as u8, b'\n', b'\r', text.as_bytes()).unwrap_or(text.len()))
    }
}

fn split_at_closing_quote(text: &str) -> Result<(&str, &str), &'static str> {
    let mut rest = text;
    loop {
        (_, rest) = rest.split_once('"').ok_or("a quote is never closed")?;
        match rest.strip_prefix('"') {
            Some(after_doubled) => rest = after_doubled,
            None => return Ok((&text[..text.len() - rest.len() - 1], rest)),
        }
    }
}
