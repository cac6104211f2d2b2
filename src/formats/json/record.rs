//! One JSON object, in any layout, as a net.

use std::borrow::Cow;
use std::sync::Arc;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::raw::{Field, RawText, syntax_fault};
use super::unread_fields::{self, ListLengths};
use crate::formats::builder::Builder;
use crate::formats::fault::{At, Fault, Parsed};
use crate::formats::values;
use crate::net::Net;

#[derive(Deserialize)]
#[serde(expecting = "a net: an object with places, transitions and arcs")]
struct NetObject<'a> {
    #[serde(borrow)]
    name: Field<'a>,
    id: Field<'a>,
    places: Option<Vec<NodeObject<'a>>>,
    transitions: Option<Vec<NodeObject<'a>>>,
    arcs: Option<Vec<ArcObject<'a>>>,
    label_options: Field<'a>,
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
    let record = record.map_err(|error| syntax_fault(text, start, "net", &error))?;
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
    let mut net = builder.finish(&source.or_empty(record.name)?).at(start)?;
    if let Some(options) = record.label_options {
        net.label_options = Some(Arc::new(options.get().parse().at(source.offset(options))?));
    }
    unread_fields::check(&text[start..end], &record.list_lengths(), &net).at(start)?;
    Ok((net, record.id.and_then(|id| source.scalar(id).ok()), end))
}

/// The offset after the JSON value at `start`, net or not, or else the offset at which its syntax breaks.
pub(super) fn end(text: &str, start: usize) -> Result<usize, usize> {
    let mut stream = serde_json::Deserializer::from_str(&text[start..]).into_iter::<IgnoredAny>();
    match stream.next() {
        Some(Err(error)) => Err(syntax_fault(text, start, "net", &error).offset()),
        // What follows a bare number or string on its line belongs to the same fault.
        _ if !text[start..].starts_with(['{', '[']) => Err(start),
        _ => Ok(start + stream.byte_offset()),
    }
}
