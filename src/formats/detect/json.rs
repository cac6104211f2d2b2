//! Tells JSON that holds nets or models from other JSON.

use std::fmt;

use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Content, text, unread};
use crate::formats::format::InputFormat;

pub(super) fn layout(head: &str) -> Option<InputFormat> {
    // A LoLA comment also opens with a brace, and an INI section with a bracket.
    let next = head.get(1..)?.trim_start().bytes().next();
    match (head.as_bytes()[0], next) {
        (b'{', None | Some(b'"' | b'}')) if text::by_keywords(head) != Some(InputFormat::Lola) => {
            Some(InputFormat::JsonObjects)
        }
        (b'{', Some(b'\'')) => Some(InputFormat::JsonObjects),
        (b'[', None | Some(b'{' | b']')) => Some(InputFormat::JsonArray),
        _ => None,
    }
}

/// How many of a net's three lists the text opens.
fn count_lists(head: &str) -> usize {
    let has_list = |key: &str| {
        head.match_indices(key).any(|(start, _)| {
            let value = head[start + key.len()..].trim_start_matches(['"', '\'']).trim_start().strip_prefix(':');
            value.is_some_and(|value| value.trim_start().starts_with('['))
        })
    };
    ["places", "transitions", "arcs"].into_iter().filter(|key| has_list(key)).count()
}

pub(super) fn holds_nets(head: &str, whole: bool, extension: &str) -> bool {
    let lists = count_lists(head);
    if lists >= 2 {
        return true;
    }
    let first = serde_json::Deserializer::from_str(head).into_iter::<serde::de::IgnoredAny>().next();
    let (sound, open) = first.map_or((false, true), |first| (first.is_ok(), first.is_err_and(|error| error.is_eof())));
    match extension {
        "jsonl" | "ndjson" => !sound || ["\"place", "\"transition", "\"arc"].iter().any(|key| head.contains(key)),
        "json" if open && whole => true,
        // One list may fill the head, or be all that is left of a damaged file.
        _ => lists == 1 && !sound && (whole || head.contains("\"id\"") || head.contains("\"source\"")),
    }
}

/// Recognises a model of Signavio or COBRA by the keys of its outermost object.
pub(super) fn model(head: &str, whole: bool) -> Option<Content> {
    let keys = ["\"childShapes\"", "\"stencilset\"", "\"canvas\"", "\"metabolites\""];
    if !keys.iter().any(|key| head.contains(key)) || count_lists(head) >= 2 {
        return None;
    }
    let mut found = None;
    let outcome = serde_json::Deserializer::from_str(head).deserialize_map(OuterKeys(&mut found));
    let is_broken = outcome.is_err_and(|error| error.is_syntax() || error.is_eof() && whole);
    found.or((is_broken && head.contains("\"childShapes\"")).then_some(Content::Nets(InputFormat::Signavio)))
}

/// Stops at the first key that tells. The text may end before the object does.
struct OuterKeys<'a>(&'a mut Option<Content>);

impl<'de> Visitor<'de> for OuterKeys<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let signavio = Some(Content::Nets(InputFormat::Signavio));
        while self.0.is_none()
            && let Some(key) = map.next_key::<String>()?
        {
            *self.0 = match key.as_str() {
                "childShapes" | "stencilset" => signavio,
                "metabolites" | "reactions" => Some(Content::Unread(unread::COBRA)),
                "resourceId" if map.next_value::<&RawValue>()?.get() == "\"canvas\"" => signavio,
                "resourceId" => None,
                _ => map.next_value::<IgnoredAny>().map(|_| None)?,
            };
        }
        Ok(())
    }
}
