//! JSON's values and syntax errors, with their positions in the text.

use std::borrow::Cow;

use serde_json::value::RawValue;

use crate::formats::fault::{At, Fault, Parsed, Quoted};

/// Values stay raw: that keeps numbers as they were written, and tells where each one lies.
pub(in crate::formats) type Field<'a> = Option<&'a RawValue>;

/// The text that raw values point into.
#[derive(Clone, Copy)]
pub(in crate::formats) struct RawText<'a>(pub &'a str);

impl<'a> RawText<'a> {
    pub fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.0.as_ptr().addr()
    }

    /// A string's content, or a number as written.
    pub fn scalar(&self, value: &'a RawValue) -> Parsed<Cow<'a, str>> {
        let raw = value.get();
        let scalar = match raw.as_bytes() {
            [b'"', content @ .., b'"'] if !content.contains(&b'\\') => Ok(raw[1..raw.len() - 1].into()),
            [b'"', ..] => serde_json::from_str(raw).map(Cow::Owned).map_err(|error| message(&error)),
            [b'-' | b'0'..=b'9', ..] => Ok(raw.into()),
            _ => Err(format!("expected a string or a number, found {}", Quoted(raw))),
        };
        scalar.at(self.offset(value))
    }

    pub fn or_empty(&self, field: Field<'a>) -> Parsed<Cow<'a, str>> {
        field.map_or(Ok("".into()), |value| self.scalar(value))
    }

    pub fn parsed<T>(&self, field: Field<'a>, parse: fn(&str) -> Result<T, String>) -> Parsed<Option<T>> {
        field.map(|value| parse(&self.scalar(value)?).at(self.offset(value))).transpose()
    }
}

/// The fault of the object at `start`, which was to be a `noun`.
pub(in crate::formats) fn syntax_fault(text: &str, start: usize, noun: &str, error: &serde_json::Error) -> Fault {
    if error.is_eof() {
        return Fault::new(text.trim_end().len(), format!("the {noun} is cut off: its JSON object is not closed"));
    }
    let line: usize = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    // The column is that of the last byte read, so column 0 is the line break before.
    let offset = (start + line + error.column()).saturating_sub(1).max(start);
    if error.is_syntax() && has_unbalanced_quote(text[start + line..].lines().next().unwrap_or_default()) {
        return Fault::new(offset, "bad JSON: a quote on this line is not closed");
    }
    if text.as_bytes().get(offset) == Some(&b'\n') && error.is_syntax() {
        return Fault::new(offset, format!("the {noun} is cut off: the line ends inside a JSON value"));
    }
    let kind = if error.is_data() { format!("not a {noun}") } else { "bad JSON".into() };
    let mut cause = format!("{kind}: {}", message(error));
    // It is a comment, `NaN` or the like, which the library does not show.
    if let Some(found) = text.get(offset..).filter(|_| cause.ends_with("expected value")) {
        cause +=
            &format!(", found {}", Quoted(found.split_inclusive([',', '}', '\n']).next().unwrap_or_default().trim()));
    }
    Fault::new(offset, cause)
}

/// Whether a line has an odd number of quotes, though it ends as a whole line of JSON does.
fn has_unbalanced_quote(line: &str) -> bool {
    let (mut quoted, mut escaped) = (false, false);
    for byte in line.bytes() {
        quoted ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
    }
    quoted && line.trim_end().ends_with(['}', ']', ',', '{', '['])
}

/// The error without its position, which counts from the object and not from the file.
fn message(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).chars().take(200).collect()
}
