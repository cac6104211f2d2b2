//! JSON Lines, written byte by byte because whole reservoirs pass through here.

use super::escape::{Plain, is_hidden};
use super::{Figures, Item, RunInfo, arc_ends, contrast, special_kind};
use crate::mine::Entry;
use crate::net::{Arc, Net};
use crate::pattern::PatternId;

pub(super) fn write(item: Item<'_>, info: &RunInfo, out: &mut Vec<u8>) {
    let listed = item.listed();
    let has_list = item.occurrences.is_some() && !info.omits_nets;
    if listed.opens() {
        match item.figures {
            Some((id, figures)) => begin_pattern(id, figures, item.size(), out),
            None => out.push(b'{'),
        }
        write_net_fields(item.net, out);
        out.extend_from_slice(if has_list { b",\"nets\":[" } else { b"" });
    }
    if has_list {
        listed.for_each(|entry| write_entry(entry, out));
    }
    if listed.closes() {
        if has_list {
            out.pop_if(|last| *last == b',');
            out.push(b']');
        }
        end_line(info, out);
    }
}

/// All that follows the lists.
pub(super) fn end_line(info: &RunInfo, out: &mut Vec<u8>) {
    if let Some(options) = &info.label_options_json {
        out.extend_from_slice(b",\"label_options\":");
        out.extend_from_slice(options.as_bytes());
    }
    out.extend_from_slice(b"}\n");
}

/// `text` as a JSON string that XML can hold too.
pub(super) fn quoted(text: &str) -> String {
    let mut bytes = Vec::new();
    string(b"", text, &mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

pub(super) fn write_id(id: PatternId, out: &mut Vec<u8>) {
    out.extend((0..32).rev().map(|digit| HEX[(id.0 >> (4 * digit)) as usize & 15]));
}

/// All that comes before the fields of its net.
pub(super) fn begin_pattern(id: PatternId, figures: Figures, size: usize, out: &mut Vec<u8>) {
    out.extend_from_slice(b"{\"id\":\"");
    write_id(id, out);
    match figures {
        Figures::Pattern { support } => number(b"\",\"support\":", support, out),
        Figures::Fragment { saving, uses, used_in } => {
            number(b"\",\"saving\":", saving, out);
            number(b",\"uses\":", uses, out);
            number(b",\"used_in\":", used_in, out);
        }
        Figures::Finding(contrast) => {
            number(b"\",\"support\":", figures.frequency(), out);
            let [first, second, log10_p, adjusted_p] = contrast::values(&contrast);
            let fields = format!(r#","supports":[{first},{second}],"log10_p":{log10_p},"adjusted_p":{adjusted_p}"#);
            out.extend_from_slice(fields.as_bytes());
        }
        Figures::Change { before, now } => {
            number(b"\",\"support\":", figures.frequency(), out);
            out.extend_from_slice(format!(r#","supports":{}"#, serde_json::json!([before, now])).as_bytes());
        }
    }
    number(b",\"size\":", size as u64, out);
    out.push(b',');
}

/// With a comma after it.
#[inline]
fn write_entry(entry: &Entry<'_>, out: &mut Vec<u8>) {
    string(b"{\"name\":", entry.name, out);
    out.extend_from_slice(b",\"transitions\":[");
    if !entry.transitions.join_plain(b"\"", b"\",\"", out) {
        for id in entry.transitions.iter() {
            string(b"", id, out);
            out.push(b',');
        }
        out.pop_if(|last| *last == b',');
    }
    out.push(b']');
    if let Some(count) = entry.count {
        number(b",\"occurrences\":", count.occurrences, out);
        if count.more {
            out.extend_from_slice(b",\"more\":true");
        }
    }
    out.extend_from_slice(b"},");
}

fn write_net_fields(net: &Net, out: &mut Vec<u8>) {
    string(b"\"name\":", &net.name, out);
    array(b",\"places\":", &net.places, out, |place, out| {
        string(b"{\"id\":", &place.id, out);
        end_node(&place.label, place.capacity, out);
    });
    array(b",\"transitions\":", &net.transitions, out, |transition, out| {
        string(b"{\"id\":", &transition.id, out);
        end_node(&transition.label, None, out);
    });
    array(b",\"arcs\":", &net.arcs, out, |arc, out| {
        let (source, target) =
            arc_ends(arc, &net.places[arc.place.index()].id, &net.transitions[arc.transition.index()].id);
        string(b"{\"source\":", source, out);
        string(b",\"target\":", target, out);
        end_arc(arc, out);
    });
}

/// All that follows a node's id.
#[inline(always)]
pub(super) fn end_node(label: &str, capacity: Option<u64>, out: &mut Vec<u8>) {
    string(b",\"label\":", label, out);
    if let Some(capacity) = capacity {
        number(b",\"capacity\":", capacity, out);
    }
    out.push(b'}');
}

/// All that follows an arc's ends.
#[inline(always)]
pub(super) fn end_arc(arc: &Arc, out: &mut Vec<u8>) {
    if arc.weight != 1 {
        number(b",\"weight\":", arc.weight, out);
    }
    if let Some(kind) = special_kind(arc.kind) {
        string(b",\"kind\":", kind, out);
    }
    out.push(b'}');
}

const HEX: &[u8; 16] = b"0123456789abcdef";

// The helpers are inlined so that each key is copied with a length known at compile time.

#[inline(always)]
fn array<T>(key: &[u8], items: &[T], out: &mut Vec<u8>, write: impl Fn(&T, &mut Vec<u8>)) {
    out.extend_from_slice(key);
    out.push(b'[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(item, out);
    }
    out.push(b']');
}

#[inline(always)]
pub(super) fn number(key: &[u8], value: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(key);
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

#[inline(always)]
fn string(key: &[u8], text: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(key);
    out.push(b'"');
    const PLAIN: Plain = Plain::all_but(b"\"\\");
    if !PLAIN.copy(text, out) {
        out.truncate(out.len() - text.len());
        escape(text, out);
    }
    out.push(b'"');
}

/// Beyond what JSON requires, escapes what a terminal would obey or a script would split lines at.
fn escape(text: &str, out: &mut Vec<u8>) {
    for character in text.chars() {
        if matches!(character, '"' | '\\') {
            out.extend_from_slice(&[b'\\', character as u8]);
        } else if is_hidden(character) {
            out.extend_from_slice(b"\\u");
            out.extend((0..4).rev().map(|digit| HEX[(character as usize >> (4 * digit)) & 15]));
        } else {
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}
