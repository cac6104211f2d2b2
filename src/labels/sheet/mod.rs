//! A table as spreadsheets save it and people edit it: any common delimiter, with a header somewhere near the top.

mod header;
mod records;

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use header::SheetHeader;
pub(super) use header::is_heading;
use records::{Records, Row, SheetError};

use super::cells::cell_text;
use crate::formats::count_lines;
use crate::util::encoding::{self, Undecodable};
use crate::{Control, Error, Result};

/// A CSV file that has `N` columns of given names, among others.
#[derive(Clone, Debug)]
pub(crate) struct Sheet<const N: usize> {
    file: String,
    columns: [&'static str; N],
    text: String,
}

impl<const N: usize> Sheet<N> {
    /// Refuses a file of more than `most_bytes`. Nothing but its text is held.
    pub fn read(path: &Path, columns: [&'static str; N], most_bytes: u64) -> Result<Self> {
        Self::parse(bytes_of(path, &columns, most_bytes)?, &path.display().to_string(), columns)
    }

    /// Errors and warnings call the table `file`.
    pub fn parse(bytes: Vec<u8>, file: &str, columns: [&'static str; N]) -> Result<Self> {
        let sheet = Self::unchecked(bytes, file, columns)?;
        sheet.rows(&Control::default(), |_, _| Ok(()))?;
        Ok(sheet)
    }

    fn unchecked(bytes: Vec<u8>, file: &str, columns: [&'static str; N]) -> Result<Self> {
        let text = text_of(bytes).map_err(|(line, cause)| Error::Invalid { file: file.into(), line, cause })?;
        Ok(Self { file: file.into(), columns, text })
    }

    /// An error for a row.
    pub fn invalid(&self, line: u64, cause: impl Into<String>) -> Error {
        Error::Invalid { file: self.file.clone(), line: Some(line), cause: cause.into() }
    }

    /// One warning for all rows with the same flaw, which `describe`s the first.
    pub fn warning<T>(&self, rows: FlawedRows<T>, describe: impl FnOnce(T) -> String) -> Option<String> {
        let (line, first) = rows.first?;
        let others = match rows.count - 1 {
            0 => String::new(),
            1 => " (and 1 more such row)".into(),
            others => format!(" (and {others} more such rows)"),
        };
        Some(format!("{}:{line}: {}{others}", self.file, describe(first)))
    }

    pub fn file(&self) -> &str {
        &self.file
    }

    fn header(&self) -> Result<(SheetHeader<'_, N>, Records<'_>)> {
        SheetHeader::find(&self.text, self.columns).map_err(|(line, cause)| Error::Invalid {
            file: self.file.clone(),
            line,
            cause,
        })
    }

    /// The headings of all columns, and the rows as they were typed, each with a cell for every heading.
    pub fn cells(&self) -> Result<(Row<'_>, Vec<Row<'_>>)> {
        let (SheetHeader { headings, .. }, mut records) = self.header()?;
        let mut rows = Vec::new();
        loop {
            let line = records.line;
            let mut row = Vec::new();
            if records.read_row(|_, cell| row.push(cell)).map_err(|cause| self.invalid(line, cause))? == 0 {
                return Ok((headings, rows));
            }
            row.resize(headings.len(), Cow::Borrowed(""));
            if row != headings {
                rows.push(row);
            }
        }
    }

    /// Shows `visit` the line and the wanted cells of each row in which they are not all empty. Returns warnings.
    pub fn rows(&self, control: &Control, mut visit: impl FnMut(u64, [&str; N]) -> Result<()>) -> Result<Vec<String>> {
        let (header, mut records) = self.header()?;
        let mut short_rows = FlawedRows::default();
        loop {
            control.check()?;
            let (line, mut cells, mut filled) = (records.line, [const { Cow::Borrowed("") }; N], 0);
            let width = records.read_row(|position, cell| {
                filled = if cell.is_empty() { filled } else { position + 1 };
                if let Some(column) = header.positions.iter().position(|&wanted| wanted == position) {
                    cells[column] = cell;
                }
            });
            let width = width.map_err(|cause| self.invalid(line, cause))?;
            if width == 0 {
                break;
            }
            if filled > header.headings.len() {
                let cause = "the row has more cells than the header: put quotes around a text that holds the delimiter";
                return Err(self.invalid(line, cause));
            }
            if let Some(column) = header.positions.iter().position(|&position| filled > 0 && position >= width) {
                short_rows.add(line, self.columns[column]);
            }
            // Tables that were joined end to end repeat their header.
            let is_header = cells.iter().zip(self.columns).all(|(cell, column)| is_heading(cell, column));
            if !is_header && cells.iter().any(|cell| !cell.is_empty()) {
                visit(line, cells.each_ref().map(|cell| cell_text(cell)).each_ref().map(|text| &**text))?;
            }
        }
        let describe = |column| format!("the row has fewer cells than the header, and so no {column}");
        Ok(Vec::from_iter(self.warning(short_rows, describe)))
    }
}

impl Sheet<1> {
    /// Shows `visit` each filled cell of a table's `column`, or each filled line of a file that has no such heading.
    pub fn read_list(
        path: &Path,
        column: &'static str,
        most_bytes: u64,
        control: &Control,
        mut visit: impl FnMut(&str),
    ) -> Result<()> {
        let sheet = Self::unchecked(bytes_of(path, &[column], most_bytes)?, &path.display().to_string(), [column])?;
        let mut lines = sheet.text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).peekable();
        // Further down, `net` is a name like any other. An error with a line is about a header that was found.
        if lines.peek().is_none_or(|first| matches!(SheetHeader::find(first, [column]), Err((None, _)))) {
            lines.for_each(visit);
            return Ok(());
        }
        let visit_row = |_, [cell]: [&str; 1]| {
            visit(cell);
            Ok(())
        };
        sheet.rows(control, visit_row).map(drop)
    }
}

fn bytes_of(path: &Path, columns: &[&str], most_bytes: u64) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(Error::io(path))?;
    // A pipe has no length to go by.
    let len = file.metadata().map_err(Error::io(path))?.len();
    if len <= most_bytes {
        let mut bytes = Vec::with_capacity(len as usize);
        if file.take(most_bytes + 1).read_to_end(&mut bytes).map_err(Error::io(path))? as u64 <= most_bytes {
            return Ok(bytes);
        }
    }
    let (limit, columns) = (most_bytes >> 20, columns.join(" and "));
    let cause = format!("it is larger than the limit of {limit} MiB for a table with the columns {columns}");
    Err(Error::Invalid { file: path.display().to_string(), line: None, cause })
}

fn text_of(mut bytes: Vec<u8>) -> Result<String, SheetError> {
    if let [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] = bytes[..] {
        return Err((None, "this is a workbook: save the sheet as CSV".into()));
    }
    match encoding::decode(&bytes) {
        Ok(Cow::Owned(text)) => Ok(text),
        // A table may be huge, so it is not copied to lose its mark.
        Ok(Cow::Borrowed(text)) => {
            bytes.drain(..bytes.len() - text.len());
            Ok(String::from_utf8(bytes).expect("borrowed text is UTF-8"))
        }
        Err(Undecodable { offset, cause }) => Err((offset.map(|offset| 1 + count_lines(&bytes[..offset])), cause)),
    }
}

/// The number of rows with one flaw, and the line and the facts of the first.
pub(crate) struct FlawedRows<T> {
    count: u64,
    first: Option<(u64, T)>,
}

impl<T> Default for FlawedRows<T> {
    fn default() -> Self {
        Self { count: 0, first: None }
    }
}

impl<T> FlawedRows<T> {
    pub fn add(&mut self, line: u64, facts: T) {
        self.count += 1;
        if self.first.as_ref().is_none_or(|&(first, _)| line < first) {
            self.first = Some((line, facts));
        }
    }
}
