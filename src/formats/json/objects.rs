//! Objects one after another. JSON Lines and pretty-printed objects are the same case.

use super::{Reader, skip_blanks};
use crate::formats::{Findings, Passage};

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

pub(in crate::formats) fn read(passage: Passage, findings: &mut Findings) {
    let text = passage.text;
    let mut reader = Reader::new(passage);
    let mut start = skip_blanks(text, 0);
    while start < text.len() {
        let end = match reader.net(start, text.len()) {
            Ok((net, end)) => {
                findings.nets.push(net);
                end
            }
            Err(mut fault) => {
                let end = next_object(text.as_bytes(), start);
                if fault.offset >= end {
                    // The parser ran on into the next net. Without it, the fault shows where it lies.
                    fault = reader.net(start, end).err().unwrap_or(fault);
                }
                findings.faults.push(fault);
                end
            }
        };
        start = skip_blanks(text, end);
    }
}

/// Where to go on after the bad object at `start`: the next line that opens one at no deeper a level.
fn next_object(bytes: &[u8], start: usize) -> usize {
    let indent = bytes[..start].iter().rev().take_while(|&&byte| matches!(byte, b' ' | b'\t')).count();
    let mut lines = memchr::memchr_iter(b'\n', &bytes[start..]).map(|end| start + end + 1);
    let resumes = |&line: &usize| opening(bytes, line).is_some_and(|own| own <= indent) || is_boundary(bytes, line);
    lines.find(resumes).unwrap_or(bytes.len())
}
