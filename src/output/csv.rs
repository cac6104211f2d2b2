//! CSV for spreadsheets: a row for each pattern, or for each pattern and net.

use super::escape::{Plain, visible};
use super::item::CHANGE_NAMES;
use super::{Item, RunInfo, contrast, jsonl, structure};
use crate::labels::{quoted, text_cell};

/// Without it, Excel takes the text for a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

const SEPARATOR: &str = " | ";

pub(super) const PATTERN_FIGURES: &str = "support";
pub(super) const FRAGMENT_FIGURES: &str = "saving,uses,used_in";

/// Makes the columns fit the first item, for a caller who did not announce them.
pub(super) fn adapt(info: &mut RunInfo, first: Item<'_>) {
    info.names_nets |= first.occurrences.is_some();
    first.listed().first(1).for_each(|entry| info.counts_occurrences |= entry.count.is_some());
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
    let Some((id, figures)) = item.figures else { return };
    let mut cells = vec![id.to_string()];
    cells.extend(figures.named().iter().map(|(_, figure)| figure.to_string()));
    cells.push(item.size().to_string());
    let labels: Vec<_> = item.net.transitions.iter().map(|transition| transition.label.as_str()).collect();
    cells.push(cell(&labels.join(SEPARATOR)));
    cells.extend(figures.further().into_iter().map(|(_, value)| value));
    let opening = cells.join(",");
    let closing = format!(",{}\n", cell(&structure::structure_line(item.net)));

    if !info.names_nets && !info.counts_occurrences {
        if item.listed().opens() {
            out.extend_from_slice((opening + &closing).as_bytes());
        }
        return;
    }
    // A pattern that no net holds any more is a change too.
    if info.lists_changes && item.listed().total() == 0 {
        out.extend_from_slice(format!("{opening},,{closing}").as_bytes());
    }
    item.listed().for_each(|entry| {
        out.extend_from_slice(opening.as_bytes());
        out.push(b',');
        write_list(|| std::iter::once(entry.name), out);
        out.push(b',');
        if !entry.transitions.join_plain(b"", SEPARATOR.as_bytes(), out) {
            write_list(|| entry.transitions.iter(), out);
        }
        if info.counts_occurrences {
            out.push(b',');
            entry.count.iter().for_each(|count| jsonl::number(b"", count.occurrences, out));
        }
        out.extend_from_slice(closing.as_bytes());
    });
}

/// Appends the [`cell`] of `texts`. Most need no quotes, and cannot pass for a formula.
#[inline(always)]
fn write_list<'a, I: Iterator<Item = &'a str>>(texts: impl Fn() -> I, out: &mut Vec<u8>) {
    const PLAIN: Plain = Plain::all_but(b",;\"");
    let start = out.len();
    let mut is_plain = true;
    for (at, text) in texts().enumerate() {
        if at > 0 {
            out.extend_from_slice(SEPARATOR.as_bytes());
        }
        is_plain &= PLAIN.copy(text, out);
    }
    if !is_plain || matches!(out.get(start), Some(b'\'' | b'=' | b'+' | b'-' | b'@')) {
        out.truncate(start);
        out.extend_from_slice(cell(&texts().collect::<Vec<_>>().join(SEPARATOR)).as_bytes());
    }
}

fn cell(text: &str) -> String {
    quoted(&text_cell(&visible(text)))
}
