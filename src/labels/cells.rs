//! Text in a CSV cell, which neither a spreadsheet nor a terminal may take for a command.

use std::borrow::Cow;

use crate::util::is_hidden;

/// A finished cell, which [`cell_text`] reads back.
pub(super) fn csv_cell(text: &str) -> String {
    quoted(&text_cell(&spelt_out(text)))
}

/// A cell, in quotes if it needs them.
pub(crate) fn quoted(cell: &str) -> String {
    // Spreadsheets split at what their locale prescribes, and the rest of `a;=1+1` would be a formula.
    const QUOTED: [char; 6] = [',', ';', '\t', '"', '\n', '\r'];
    if cell.contains(QUOTED) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.into() }
}

/// Puts a `'` before a text that looks like a formula.
pub(crate) fn text_cell(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// The text that [`csv_cell`] was given, from what stood between the quotes.
pub(super) fn cell_text(cell: &str) -> Cow<'_, str> {
    let mut rest = cell.strip_prefix('\'').filter(|text| looks_like_formula(text)).unwrap_or(cell);
    if !rest.contains('\\') {
        return rest.into();
    }
    let mut text = String::new();
    while let Some(at) = rest.find('\\') {
        text.push_str(&rest[..at]);
        let (character, after) = escape_at(&rest[at..]).unwrap_or(('\\', &rest[at + 1..]));
        text.push(character);
        rest = after;
    }
    (text + rest).into()
}

/// `'=x` does too, or it would read back as `=x`.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Writes hidden characters as in `\u{1b}`, and likewise a backslash that would be read as the start of one.
fn spelt_out(text: &str) -> Cow<'_, str> {
    let needs_escape = |(at, character): (usize, char)| is_hidden(character) || escape_at(&text[at..]).is_some();
    if !text.char_indices().any(needs_escape) {
        return text.into();
    }
    let mut shown = String::new();
    for (at, character) in text.char_indices() {
        if needs_escape((at, character)) { shown.extend(character.escape_unicode()) } else { shown.push(character) }
    }
    shown.into()
}

/// The character that `text` begins by spelling out, and what follows.
fn escape_at(text: &str) -> Option<(char, &str)> {
    let rest = text.strip_prefix("\\u{")?;
    let (digits, rest) = rest.split_at(rest.find(|digit: char| !digit.is_ascii_hexdigit())?);
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    (is_hidden(character) || character == '\\').then_some((character, rest.strip_prefix('}')?))
}
