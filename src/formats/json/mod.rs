//! Nets as JSON objects: one a line, pretty-printed, or in an array.

pub(super) mod array;
mod common;
pub(super) mod objects;
pub(super) mod raw;
mod record;
mod unread_fields;

use super::builder::Builder;
use super::fault::Parsed;
use super::passage::{Lines, Passage};
use crate::net::Net;

/// Reads the objects of one passage.
struct JsonReader<'a> {
    passage: Passage<'a>,
    lines: Lines<'a>,
    /// The places, transitions and arcs of the last net. The next is likely to have about as many.
    sizes: [usize; 3],
}

impl<'a> JsonReader<'a> {
    fn new(passage: Passage<'a>) -> Self {
        Self { passage, lines: Lines::of(passage), sizes: [0; 3] }
    }

    /// The net of the object that starts at `start` and ends by `limit`, with the offset after it.
    fn net(&mut self, start: usize, limit: usize) -> Parsed<(Net, usize)> {
        let Passage { text, file, starts_file, ends_file, control, .. } = self.passage;
        let builder = Builder::with_capacity(control, std::mem::take(&mut self.sizes).map(|size| size + size / 4));
        let (mut net, id, end) = match common::read(&text[..limit], start, builder) {
            Some((net, end)) => (net, None, end),
            None => record::read(&text[..limit], start, Builder::new(control))?,
        };
        self.sizes = [net.places.len(), net.transitions.len(), net.arcs.len()];
        if net.name.is_empty() {
            let is_frame = |text: &str| text.bytes().all(|byte| byte.is_ascii_whitespace() || b"[],".contains(&byte));
            net.name = match id {
                _ if starts_file && ends_file && is_frame(&text[end..]) && is_frame(&text[..start]) => file.into(),
                Some(id) => format!("{file}#{id}").into(),
                None => format!("{file}:{}", self.lines.at(start)).into(),
            };
        }
        Ok((net, end))
    }
}

/// The first offset from `start` that is not white space, or the byte-order mark of a file that was appended.
fn skip_blanks(text: &str, start: usize) -> usize {
    text.len() - text[start..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').len()
}
