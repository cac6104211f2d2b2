//! Finds the row that names the columns, and with it the delimiter.

use super::records::{Records, Row, SheetError};

/// A title takes a few lines. Searching all of some other, huge file would take long.
const BYTES_SEARCHED: usize = 1 << 18;

pub(super) struct SheetHeader<'a, const N: usize> {
    /// Where each wanted column stands.
    pub positions: [usize; N],
    pub headings: Row<'a>,
}

impl<'a, const N: usize> SheetHeader<'a, N> {
    /// The header, and the rows below it.
    pub fn find(text: &'a str, columns: [&str; N]) -> Result<(Self, Records<'a>), SheetError> {
        let (mut records, mut searched) = (Records::new(text, ','), 0);
        while let Some(line) = records.take_line() {
            searched += line.len() + 1;
            if searched > BYTES_SEARCHED {
                break;
            }
            for delimiter in [',', ';', '\t', '|'] {
                let mut found = columns.map(|_| Vec::new());
                let mut headings = Vec::new();
                let width = Records::new(line, delimiter).read_row(|position, cell| {
                    if let Some(column) = columns.iter().position(|column| is_heading(&cell, column)) {
                        found[column].push(position);
                    }
                    headings.push(cell);
                });
                if width.is_err() || found.iter().any(Vec::is_empty) {
                    continue;
                }
                if found.iter().any(|at| at.len() > 1) {
                    return Err((Some(records.line - 1), "the header names a column twice".into()));
                }
                let header = Self { positions: found.map(|at| at[0]), headings };
                return Ok((header, records.with_delimiter(delimiter)));
            }
        }
        Err((None, format!("no header row has the columns {}", columns.join(" and "))))
    }
}

/// `Same As` is `same_as`.
pub(crate) fn is_heading(cell: &str, column: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        text.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
    }
    letters(cell).eq(letters(column))
}
