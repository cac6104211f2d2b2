//! The text that a reader is given.

use crate::Control;

/// A whole file, or a part of one that was cut between two nets.
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    pub text: &'a str,
    /// The file's name, from which its nets get theirs.
    pub file: &'a str,
    /// The line on which the text starts, from 1.
    pub line: u64,
    pub starts_file: bool,
    pub ends_file: bool,
    pub control: &'a Control,
}

/// Turns offsets into line numbers, in linear time overall if the offsets rise.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: u64,
}

impl<'a> Lines<'a> {
    pub fn of(passage: Passage<'a>) -> Self {
        Self { text: passage.text.as_bytes(), offset: 0, line: passage.line }
    }

    pub fn at(&mut self, offset: usize) -> u64 {
        let offset = offset.min(self.text.len());
        if offset >= self.offset {
            self.line += count_lines(&self.text[self.offset..offset]);
        } else {
            self.line -= count_lines(&self.text[offset..self.offset]);
        }
        self.offset = offset;
        self.line
    }
}

pub(crate) fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
