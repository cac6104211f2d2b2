//! CSV for spreadsheets: a row for each pattern, or for each pattern and net.

use std::io;

use super::escape::visible;
use super::item::CHANGE_NAMES;
use super::{Item, RunInfo, contrast, structure};
use crate::labels::text_cell;
use crate::net::Text;

/// Without it, Excel takes the text for a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) const PATTERN_FIGURES: &str = "support";
pub(super) const FRAGMENT_FIGURES: &str = "saving,uses,used_in";

/// Makes the columns fit the first item, for a caller who did not announce them.
pub(super) fn adapt(info: &mut RunInfo, first: Item<'_>) {
    info.names_nets |= first.occurrences.is_some();
    info.counts_occurrences |= first.listed().iter().any(|occurrence| occurrence.count.is_some());
}

pub(super) fn header(figures: &str, info: &RunInfo) -> String {
    let mut columns = vec!["id", figures, "size", "labels"];
    if info.comparison.is_some() {
        columns.extend(contrast::NAMES);
    }
    if info.lists_changes {
        columns.extend(CHANGE_NAMES);
    }
    if info.names_nets || info.counts_occurrences {
        columns.extend(["net", "transitions"]);
    }
    columns.extend(info.counts_occurrences.then_some("occurrences"));
    format!("{BYTE_ORDER_MARK}{},structure\n", columns.join(","))
}

pub(super) fn write(item: Item<'_>, info: &RunInfo, out: &mut Vec<u8>) {
    write_rows(item, info, out).expect("a vector takes whatever is written to it");
}

fn write_rows(item: Item<'_>, info: &RunInfo, out: &mut Vec<u8>) -> io::Result<()> {
    let Some((id, figures)) = item.figures else { return Ok(()) };
    let mut cells = vec![id.to_string()];
    cells.extend(figures.named().iter().map(|(_, figure)| figure.to_string()));
    cells.push(item.size().to_string());
    cells.push(list(item.net.transitions.iter().map(|transition| &transition.label)));
    cells.extend(figures.further().into_iter().map(|(_, value)| value));
    let structure = text(&structure::structure_line(item.net));

    // Many spreadsheets split at semicolons, and the crate quotes every cell that holds its comment sign.
    let mut rows = ::csv::WriterBuilder::new().comment(Some(b';')).buffer_capacity(512).from_writer(out);
    if !info.names_nets && !info.counts_occurrences {
        rows.write_record(cells.iter().chain([&structure]))?;
        return rows.flush();
    }
    // A pattern that no net holds any more is a change too.
    if info.lists_changes && item.listed().is_empty() {
        rows.write_record(cells.iter().map(String::as_str).chain(["", "", &structure]))?;
    }
    let shared = cells.len();
    for occurrence in item.listed() {
        cells.truncate(shared);
        cells.extend([text(&occurrence.name), list(&occurrence.transitions)]);
        if info.counts_occurrences {
            cells.push(occurrence.count.map(|count| count.occurrences.to_string()).unwrap_or_default());
        }
        rows.write_record(cells.iter().chain([&structure]))?;
    }
    rows.flush()
}

fn list<'a>(items: impl IntoIterator<Item = &'a Text>) -> String {
    text(&items.into_iter().map(Text::as_str).collect::<Vec<_>>().join(" | "))
}

fn text(cell: &str) -> String {
    text_cell(&visible(cell)).into_owned()
}
