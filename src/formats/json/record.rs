//! One JSON object, in any layout, as a net.

use std::borrow::Cow;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::unread_fields::{self, ListLengths};
use crate::formats::builder::Builder;
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::values;
use crate::net::Net;

/// Values stay raw: that keeps numbers as they were written, and tells where each one lies.
type Field<'a> = Option<&'a RawValue>;

#[derive(Deserialize)]
#[serde(expecting = "a net: an object with places, transitions and arcs")]
struct NetObject<'a> {
    #[serde(borrow)]
    name: Field<'a>,
    id: Field<'a>,
    places: Option<Vec<NodeObject<'a>>>,
    transitions: Option<Vec<NodeObject<'a>>>,
    arcs: Option<Vec<ArcObject<'a>>>,
}

impl NetObject<'_> {
    fn list_lengths(&self) -> ListLengths {
        [self.places.as_ref().map(Vec::len), self.transitions.as_ref().map(Vec::len), self.arcs.as_ref().map(Vec::len)]
    }
}

#[derive(Deserialize)]
#[serde(expecting = "an object with an id")]
struct NodeObject<'a> {
    #[serde(borrow)]
    id: &'a RawValue,
    /// A `null` is not absent: it is how a dump of pm4py's nets marks a silent transition, beside its `name`.
    #[serde(default, deserialize_with = "present")]
    label: Option<Field<'a>>,
    name: Field<'a>,
    capacity: Field<'a>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a source and a target")]
struct ArcObject<'a> {
    #[serde(borrow)]
    source: &'a RawValue,
    target: &'a RawValue,
    weight: Field<'a>,
    #[serde(alias = "type")]
    kind: Field<'a>,
}

fn present<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<Field<'a>>, D::Error> {
    Field::deserialize(deserializer).map(Some)
}

/// The net of the object at `start`, its `id` if it has one, and the offset after it.
pub(super) fn read<'a>(
    text: &'a str,
    start: usize,
    mut builder: Builder,
) -> Parsed<(Net, Option<Cow<'a, str>>, usize)> {
    let mut stream = serde_json::Deserializer::from_str(&text[start..]).into_iter::<NetObject>();
    let record = stream.next().ok_or_else(|| Fault::new(start, "expected a net"))?;
    let record = record.map_err(|error| syntax_fault(text, start, &error))?;
    let (source, end) = (RawText(text), start + stream.byte_offset());

    if record.places.is_none() || record.transitions.is_none() {
        // The arcs will lack their ends, and a misspelt list is the better explanation.
        unread_fields::check_lists(&text[start..end], &record.list_lengths()).at(start)?;
    }
    for place in record.places.iter().flatten() {
        let capacity = source.parsed(place.capacity, values::capacity)?.flatten();
        let (id, label) = (source.scalar(place.id)?, source.or_empty(place.label.unwrap_or(place.name))?);
        builder.add_place(&id, &label, capacity).at(source.offset(place.id))?;
    }
    for transition in record.transitions.iter().flatten() {
        let (id, label) =
            (source.scalar(transition.id)?, source.or_empty(transition.label.unwrap_or(transition.name))?);
        builder.add_transition(&id, &label).at(source.offset(transition.id))?;
    }
    for arc in record.arcs.iter().flatten() {
        let special = source.parsed(arc.kind, values::arc_kind)?.flatten();
        let weight = source.parsed(arc.weight, values::weight)?.unwrap_or(1);
        let (from, to) = (source.scalar(arc.source)?, source.scalar(arc.target)?);
        builder.connect(&from, &to, special, weight).at(source.offset(arc.source))?;
    }
    let net = builder.finish(&source.or_empty(record.name)?).at(start)?;
    unread_fields::check(&text[start..end], &record.list_lengths(), &net).at(start)?;
    Ok((net, record.id.and_then(|id| source.scalar(id).ok()), end))
}

/// The offset after the JSON value at `start`, net or not, or else the offset at which its syntax breaks.
pub(super) fn end(text: &str, start: usize) -> Result<usize, usize> {
    let mut stream = serde_json::Deserializer::from_str(&text[start..]).into_iter::<IgnoredAny>();
    match stream.next() {
        Some(Err(error)) => Err(syntax_fault(text, start, &error).offset),
        // What follows a bare number or string on its line belongs to the same fault.
        _ if !text[start..].starts_with(['{', '[']) => Err(start),
        _ => Ok(start + stream.byte_offset()),
    }
}

/// The text that raw values point into.
struct RawText<'a>(&'a str);

impl<'a> RawText<'a> {
    fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.0.as_ptr().addr()
    }

    /// A string's content, or a number as written.
    fn scalar(&self, value: &'a RawValue) -> Parsed<Cow<'a, str>> {
        let raw = value.get();
        let scalar = match raw.as_bytes() {
            [b'"', content @ .., b'"'] if !content.contains(&b'\\') => Ok(raw[1..raw.len() - 1].into()),
            [b'"', ..] => serde_json::from_str(raw).map(Cow::Owned).map_err(|error| message(&error)),
            [b'-' | b'0'..=b'9', ..] => Ok(raw.into()),
            _ => Err(format!("expected a string or a number, found {}", Quoted(raw))),
        };
        scalar.at(self.offset(value))
    }

    fn or_empty(&self, field: Field<'a>) -> Parsed<Cow<'a, str>> {
        field.map_or(Ok("".into()), |value| self.scalar(value))
    }

    fn parsed<T>(&self, field: Field<'a>, parse: fn(&str) -> Result<T, String>) -> Parsed<Option<T>> {
        field.map(|value| parse(&self.scalar(value)?).at(self.offset(value))).transpose()
    }
}

fn syntax_fault(text: &str, start: usize, error: &serde_json::Error) -> Fault {
    if error.is_eof() {
        return Fault::new(text.trim_end().len(), "the net is cut off: its JSON object is not closed");
    }
    let line: usize = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    // The column is that of the last byte read, so column 0 is the line break before.
    let offset = (start + line + error.column()).saturating_sub(1).max(start);
    if text.as_bytes().get(offset) == Some(&b'\n') && error.is_syntax() {
        return Fault::new(offset, "the net is cut off: the line ends inside a JSON value");
    }
    let mut cause = format!("{}: {}", if error.is_data() { "not a net" } else { "bad JSON" }, message(error));
    // It is a comment, `NaN` or the like, which the library does not show.
    if let Some(found) = text.get(offset..).filter(|_| cause.ends_with("expected value")) {
        cause +=
            &format!(", found {}", Quoted(found.split_inclusive([',', '}', '\n']).next().unwrap_or_default().trim()));
    }
    Fault::new(offset, cause)
}

/// The error without its position, which counts from the object and not from the file.
fn message(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).chars().take(200).collect()
}
