//! Mined patterns as JSON Lines, straight from their codes. The bytes are those that [`jsonl`] gives for their nets.

use super::{Figures, RunInfo, arc_ends, jsonl};
use crate::code::{Code, NodeType};
use crate::pattern::{PatternId, Skeleton};

/// For each type, the end of a transition's object, and for each of its ports the end of a place's.
pub(super) struct CodeRenderer<'a> {
    types: &'a [NodeType],
    endings: Vec<(Vec<u8>, Vec<Vec<u8>>)>,
    /// All that follows the last arc.
    line_end: Vec<u8>,
}

impl<'a> CodeRenderer<'a> {
    pub fn new(types: &'a [NodeType], info: &RunInfo) -> Self {
        let ending = |label: &str, capacity| {
            let mut bytes = vec![b'"'];
            jsonl::end_node(label, capacity, &mut bytes);
            bytes.push(b',');
            bytes
        };
        let of_type = |ty: &NodeType| {
            (ending(&ty.label, None), ty.ports.iter().map(|(port, _)| ending(&port.label, port.capacity)).collect())
        };
        let mut line_end = vec![b']'];
        jsonl::end_line(info, &mut line_end);
        Self { types, endings: types.iter().map(of_type).collect(), line_end }
    }

    pub fn write(&self, id: PatternId, support: u64, code: &Code, skeleton: &mut Skeleton, out: &mut Vec<u8>) {
        skeleton.decode(code, self.types);
        jsonl::begin_pattern(id, Figures::Pattern { support }, code.len(), out);
        out.extend_from_slice(b"\"name\":\"");
        jsonl::write_id(id, out);
        out.extend_from_slice(b"\",\"places\":[");
        for (number, (ty, port)) in (0..).zip(&skeleton.places) {
            node(b"{\"id\":\"", (b'p', number), out);
            out.extend_from_slice(&self.endings[ty.index()].1[port.index()]);
        }
        next_list(b"],\"transitions\":[", out);
        for (number, unit) in (0..).zip(code.units()) {
            node(b"{\"id\":\"", (b't', number), out);
            out.extend_from_slice(&self.endings[unit.ty.index()].0);
        }
        next_list(b"],\"arcs\":[", out);
        for arc in &skeleton.arcs {
            let (source, target) = arc_ends(arc, (b'p', arc.place.0), (b't', arc.transition.0));
            node(b"{\"source\":\"", source, out);
            node(b"\",\"target\":\"", target, out);
            out.push(b'"');
            jsonl::end_arc(arc, out);
            out.push(b',');
        }
        next_list(&self.line_end, out);
    }
}

#[inline(always)]
fn node(before: &[u8], (letter, number): (u8, u32), out: &mut Vec<u8>) {
    out.extend_from_slice(before);
    match number {
        ..10 => out.extend_from_slice(&[letter, b'0' + number as u8]),
        10..100 => out.extend_from_slice(&[letter, b'0' + (number / 10) as u8, b'0' + (number % 10) as u8]),
        _ => jsonl::number(&[letter], number.into(), out),
    }
}

/// Takes back the comma after the last element, if there is one.
fn next_list(between: &[u8], out: &mut Vec<u8>) {
    out.pop_if(|last| *last == b',');
    out.extend_from_slice(between);
}
