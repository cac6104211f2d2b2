//! Text in a CSV cell that a spreadsheet must not take for a formula.

use std::borrow::Cow;

/// Puts a `'` before a text that looks like a formula.
pub(crate) fn text_cell(text: &str) -> Cow<'_, str> {
    if needs_quote(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`text_cell`].
pub(super) fn cell_text(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_quote(text)).unwrap_or(cell)
}

/// `'=x` needs one too, or it would read back as `=x`.
fn needs_quote(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}
