//! The columns that people add to a table of labels.

use std::io::{self, Write};

use foldhash::HashMap;

use super::cells::{cell_text, quoted};
use super::map::LabelMap;
use super::sheet::is_heading;
use crate::Result;
use crate::net::{Labels, Text, tidy};

/// Cells stay as they were typed, so a formula is still one.
#[derive(Clone, Debug, Default)]
pub(super) struct Notes {
    headings: Vec<String>,
    by_label: HashMap<Text, Vec<String>>,
    unlabelled: Vec<Vec<String>>,
}

impl Notes {
    /// Those of `table`, by its labels in the case that `labels` compares.
    pub fn of(table: &LabelMap, labels: &Labels) -> Result<Self> {
        let (headings, rows) = table.sheet().cells()?;
        let label_column = headings.iter().position(|heading| is_heading(heading, "label"));
        let label_column = label_column.expect("a map has the column label");
        let is_added = |&column: &usize| match &*headings[column] {
            "" => rows.iter().any(|row| !row[column].is_empty()),
            heading => !["label", "nets", "same_as"].iter().any(|own| is_heading(heading, own)),
        };
        let columns: Vec<_> = (0..headings.len()).filter(is_added).collect();

        let headings = columns.iter().map(|&column| headings[column].to_string()).collect();
        let mut notes = Self { headings, ..Self::default() };
        for row in rows.iter().filter(|row| columns.iter().any(|&column| !row[column].is_empty())) {
            let cells = columns.iter().map(|&column| &*row[column]);
            let label = labels.in_case(&tidy(&cell_text(&row[label_column])));
            if label.is_empty() {
                notes.unlabelled.push(cells.map(String::from).collect());
                continue;
            }
            let kept = notes.by_label.entry(label).or_insert_with(|| vec![String::new(); columns.len()]);
            kept.iter_mut().zip(cells).for_each(|(kept, cell)| join(kept, cell));
        }
        Ok(notes)
    }

    /// Ends the header.
    pub fn write_headings(&self, out: &mut impl Write) -> io::Result<()> {
        self.end_row(&self.headings, out)
    }

    /// Ends the row of `label`.
    pub fn write_cells(&self, label: &Text, out: &mut impl Write) -> io::Result<()> {
        self.end_row(self.by_label.get(label).map_or(&[], Vec::as_slice), out)
    }

    /// Writes the rows that have notes and no label.
    pub fn write_unlabelled(&self, out: &mut impl Write) -> io::Result<()> {
        self.unlabelled.iter().try_for_each(|cells| write!(out, ",,").and_then(|()| self.end_row(cells, out)))
    }

    fn end_row(&self, cells: &[String], out: &mut impl Write) -> io::Result<()> {
        for column in 0..self.headings.len() {
            write!(out, ",{}", quoted(cells.get(column).map_or("", String::as_str)))?;
        }
        writeln!(out)
    }
}

/// Several rows of one label become one, which keeps what each of them said.
fn join(kept: &mut String, cell: &str) {
    if !cell.is_empty() && kept != cell {
        kept.push_str(if kept.is_empty() { "" } else { " | " });
        kept.push_str(cell);
    }
}
