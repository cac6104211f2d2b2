//! Objects one after another. JSON Lines and pretty-printed objects are the same case.

use super::{JsonReader, record, skip_blanks};
use crate::formats::outcome::PassageOutcome;
use crate::formats::passage::Passage;

/// Inside a JSON value a comma would lie between `}` and `{`, and a string holds no line break.
fn is_boundary(bytes: &[u8], line: usize) -> bool {
    opening(bytes, line).is_some() && bytes[..line].trim_ascii_end().ends_with(b"}")
}

/// The indentation of a line that opens an object.
fn opening(bytes: &[u8], line: usize) -> Option<usize> {
    let indent = bytes[line..].iter().take_while(|&&byte| matches!(byte, b' ' | b'\t')).count();
    (bytes.get(line + indent) == Some(&b'{')).then_some(indent)
}

pub(in crate::formats) fn last_boundary(bytes: &[u8]) -> Option<usize> {
    memchr::memrchr_iter(b'\n', bytes).map(|end| end + 1).find(|&line| is_boundary(bytes, line))
}

pub(in crate::formats) fn read(passage: Passage, outcome: &mut PassageOutcome) {
    let text = passage.text;
    let mut reader = JsonReader::new(passage);
    let mut start = skip_blanks(text, 0);
    while start < text.len() && !outcome.is_hopeless() {
        let end = match reader.net(start, text.len()) {
            Ok((net, end)) => {
                outcome.nets.push(net);
                end
            }
            Err(fault) => {
                let end = record::end(text, start).unwrap_or_else(|broken| next_object(text.as_bytes(), start, broken));
                // A net that is cut off runs on into the next. Read without it, it shows the right line.
                outcome.faults.push(reader.net(start, end).err().unwrap_or(fault));
                end
            }
        };
        start = skip_blanks(text, end);
    }
}

/// Where to go on after the object at `start`, whose syntax breaks at `broken`. Of the lines that open
/// an object at no deeper a level, it is the last that the parser ran into, or else the next.
fn next_object(bytes: &[u8], start: usize, broken: usize) -> usize {
    let indent = bytes[..start].iter().rev().take_while(|&&byte| matches!(byte, b' ' | b'\t')).count();
    let lines = memchr::memchr_iter(b'\n', &bytes[start..]).map(|end| start + end + 1);
    let mut ran_into = None;
    for line in lines {
        if is_boundary(bytes, line) {
            return ran_into.unwrap_or(line);
        }
        match (line < broken, ran_into) {
            (false, Some(line)) => return line,
            _ if opening(bytes, line).is_none_or(|own| own > indent) => {}
            (false, None) => return line,
            (true, _) => ran_into = Some(line),
        }
    }
    ran_into.unwrap_or(bytes.len())
}
