//! One array of objects. It is cut at its own commas, so that it need not fit in memory.

use super::{JsonReader, skip_blanks};
use crate::formats::fault::Fault;
use crate::formats::outcome::PassageOutcome;
use crate::formats::passage::Passage;

/// The offset of the `,` or `]` that ends the element at `start`.
fn element_end(bytes: &[u8], start: usize) -> Option<usize> {
    let (mut depth, mut quoted, mut escaped) = (0usize, false, false);
    for (offset, &byte) in bytes.iter().enumerate().skip(start) {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = quoted,
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b',' | b']' if depth == 0 => return Some(offset),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}

fn first_element(bytes: &[u8], starts_file: bool) -> usize {
    if starts_file { memchr::memchr(b'[', bytes).map_or(0, |bracket| bracket + 1) } else { 0 }
}

pub(in crate::formats) fn last_boundary(bytes: &[u8], starts_file: bool) -> Option<usize> {
    let after = |start: usize| element_end(bytes, start).filter(|&end| bytes[end] == b',').map(|comma| comma + 1);
    std::iter::successors(after(first_element(bytes, starts_file)), |&start| after(start)).last()
}

pub(in crate::formats) fn read(passage: Passage, outcome: &mut PassageOutcome) {
    let (text, bytes) = (passage.text, passage.text.as_bytes());
    let mut reader = JsonReader::new(passage);
    let mut start = skip_blanks(text, first_element(bytes, passage.starts_file));
    while start < text.len() && bytes[start] != b']' && !outcome.is_hopeless() {
        let end = element_end(bytes, start).unwrap_or(text.len());
        outcome.add(reader.net(start, end).and_then(|(net, after)| match skip_blanks(text, after) {
            next if next == end => Ok(net),
            next => Err(Fault::new(next, "expected `,` or `]` after a net")),
        }));
        start = if bytes.get(end) == Some(&b',') { skip_blanks(text, end + 1) } else { end };
    }
    if start < text.len() {
        let rest = skip_blanks(text, start + 1);
        if rest < text.len() {
            outcome.faults.push(Fault::new(rest, "text follows the end of the array"));
        }
    } else if passage.ends_file {
        outcome.faults.push(Fault::new(text.trim_end().len(), "the file is cut off: its array is not closed"));
    }
}
