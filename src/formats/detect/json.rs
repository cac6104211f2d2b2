//! Tells JSON that holds nets from other JSON.

use super::text;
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

pub(super) fn holds_nets(head: &str, whole: bool, extension: &str) -> bool {
    let has_list = |key: &str| {
        head.match_indices(key).any(|(start, _)| {
            let value = head[start + key.len()..].trim_start_matches(['"', '\'']).trim_start().strip_prefix(':');
            value.is_some_and(|value| value.trim_start().starts_with('['))
        })
    };
    let lists = ["places", "transitions", "arcs"].into_iter().filter(|key| has_list(key)).count();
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
