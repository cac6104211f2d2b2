//! A table as spreadsheets save it and people edit it: any common encoding and delimiter, with a
//! header somewhere near the top.

mod encoding;
mod header;
mod records;

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding::SheetText;
use header::{SheetHeader, is_heading};

use super::cells::cell_text;
use crate::{Control, Error, Result};

/// What is wrong with a table, and on which line.
type SheetError = (Option<u64>, String);

/// A CSV file that has `N` columns of given names, among others.
#[derive(Clone, Debug)]
pub(crate) struct Sheet<const N: usize> {
    file: String,
    columns: [&'static str; N],
    delimiter: char,
    text: SheetText,
}

impl<const N: usize> Sheet<N> {
    /// Refuses a file of more than `most_bytes`. Nothing but its text is held.
    pub fn read(path: &Path, columns: [&'static str; N], most_bytes: u64) -> Result<Self> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(Error::io(path))?;
        // A pipe has no length to go by.
        let len = file.metadata().map_err(Error::io(path))?.len();
        if len <= most_bytes {
            let mut bytes = Vec::with_capacity(len as usize);
            if file.take(most_bytes + 1).read_to_end(&mut bytes).map_err(Error::io(path))? as u64 <= most_bytes {
                return Self::parse(bytes, &name, columns);
            }
        }
        let (limit, columns) = (most_bytes >> 20, columns.join(" and "));
        let cause = format!("it is larger than the limit of {limit} MiB for a table with the columns {columns}");
        Err(Error::Invalid { file: name, line: None, cause })
    }

    /// Errors and warnings call the table `file`. The rows of a legacy code page are checked only once that is known.
    pub fn parse(bytes: Vec<u8>, file: &str, columns: [&'static str; N]) -> Result<Self> {
        let invalid = |(line, cause)| Error::Invalid { file: file.into(), line, cause };
        let text = SheetText::of(bytes).map_err(invalid)?;
        let head = match &text {
            SheetText::Unicode(text) => text.into(),
            SheetText::Legacy(text) => text.head(header::BYTES_SEARCHED),
        };
        let delimiter = SheetHeader::find(&head, columns).map_err(invalid)?.0.delimiter;
        let sheet = Self { file: file.into(), columns, delimiter, text };
        if let SheetText::Unicode(text) = &sheet.text {
            sheet.rows_of(text, &Control::default(), |_, _| Ok(()))?;
        }
        Ok(sheet)
    }

    /// What [`Self::rows`] will ask `is_known` about: nothing, unless the file is in a legacy code page.
    pub fn doubtful_cells(&self) -> Vec<String> {
        let SheetText::Legacy(text) = &self.text else { return Vec::new() };
        text.readings(self.delimiter).into_iter().flat_map(|(_, cells)| cells).collect()
    }

    /// Shows `visit` the line and the wanted cells of each row in which they are not all empty. Returns warnings.
    ///
    /// Of the legacy code pages, the one is taken in which `is_known` accepts most cells.
    pub fn rows(
        &self,
        is_known: impl Fn(&str) -> bool,
        control: &Control,
        visit: impl FnMut(u64, [&str; N]) -> Result<()>,
    ) -> Result<Vec<String>> {
        let (guess, text) = match &self.text {
            SheetText::Unicode(text) => (None, text.into()),
            SheetText::Legacy(text) => {
                let (code_page, text) = text.decode(self.delimiter, is_known);
                (Some(format!("{}: not UTF-8, so read as {}", self.file, code_page.name())), text)
            }
        };
        Ok(guess.into_iter().chain(self.rows_of(&text, control, visit)?).collect())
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

    fn rows_of(
        &self,
        text: &str,
        control: &Control,
        mut visit: impl FnMut(u64, [&str; N]) -> Result<()>,
    ) -> Result<Option<String>> {
        let (header, mut records) = SheetHeader::find(text, self.columns).map_err(|(line, cause)| Error::Invalid {
            file: self.file.clone(),
            line,
            cause,
        })?;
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
            if filled > header.width {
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
        Ok(self.warning(short_rows, |column| format!("the row has fewer cells than the header, and so no {column}")))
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
