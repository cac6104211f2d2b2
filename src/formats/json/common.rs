//! The fast path, for the layout that pspan and most scripts write: one line, the fields in their
//! usual order, no escapes. It gives up on anything else, faults included, and `record` takes over.
//! With it, packing such a file takes a third of the time.

use crate::formats::builder::Builder;
use crate::formats::{limits, values};
use crate::net::Net;

/// The net of the object at `start`, and the offset after it.
pub(super) fn read(text: &str, start: usize, mut builder: Builder) -> Option<(Net, usize)> {
    let mut cursor = Cursor { text, offset: start };
    cursor.expect(b"{\"name\":")?;
    let name = cursor.string()?;
    cursor.list(b"\"places\":", |cursor| {
        let (id, label) = cursor.node()?;
        let capacity = if cursor.field(b"\"capacity\":") { Some(cursor.amount()?) } else { None };
        builder.add_place(id, label, capacity).ok().map(drop)
    })?;
    cursor.list(b"\"transitions\":", |cursor| {
        let (id, label) = cursor.node()?;
        builder.add_transition(id, label).ok().map(drop)
    })?;
    cursor.list(b"\"arcs\":", |cursor| {
        cursor.expect(b"{\"source\":")?;
        let source = builder.node(cursor.string()?)?;
        cursor.field(b"\"target\":").then_some(())?;
        let target = builder.node(cursor.string()?)?;
        let weight = if cursor.field(b"\"weight\":") { cursor.amount()? } else { 1 };
        let special = if cursor.field(b"\"kind\":") { values::arc_kind(cursor.string()?).ok()? } else { None };
        builder.join(source, target, special, weight).ok()
    })?;
    cursor.expect(b"}")?;
    Some((builder.finish(name).ok()?, cursor.offset))
}

struct Cursor<'a> {
    text: &'a str,
    offset: usize,
}

// Everything is inlined, so that each key is compared as a constant.
impl<'a> Cursor<'a> {
    #[inline(always)]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    /// Takes `bytes` if they come next, and the space that Python writes after punctuation.
    #[inline(always)]
    fn take<const N: usize>(&mut self, bytes: &[u8; N]) -> bool {
        let found = self.rest().first_chunk() == Some(bytes);
        if found {
            self.offset += N;
            if matches!(bytes[N - 1], b',' | b':') && self.rest().first() == Some(&b' ') {
                self.offset += 1;
            }
        }
        found
    }

    #[inline(always)]
    fn expect<const N: usize>(&mut self, bytes: &[u8; N]) -> Option<()> {
        self.take(bytes).then_some(())
    }

    /// Takes a comma and `key`, or nothing.
    #[inline(always)]
    fn field<const N: usize>(&mut self, key: &[u8; N]) -> bool {
        let before = self.offset;
        let found = self.take(b",") && self.take(key);
        if !found {
            self.offset = before;
        }
        found
    }

    /// Reads the array of objects under `key`. `element` reads one up to its closing brace.
    #[inline(always)]
    fn list<const N: usize>(&mut self, key: &[u8; N], mut element: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.field(key).then_some(())?;
        self.expect(b"[")?;
        let mut more = self.rest().first() != Some(&b']');
        while more {
            element(self)?;
            self.expect(b"}")?;
            more = self.take(b",");
        }
        self.expect(b"]")
    }

    /// A node's id and label.
    #[inline(always)]
    fn node(&mut self) -> Option<(&'a str, &'a str)> {
        self.expect(b"{\"id\":")?;
        let id = self.string()?;
        Some((id, if self.field(b"\"label\":") { self.string()? } else { "" }))
    }

    #[inline(always)]
    fn string(&mut self) -> Option<&'a str> {
        self.expect(b"\"")?;
        let start = self.offset;
        loop {
            let plain = plain_prefix(self.rest().first_chunk().copied().unwrap_or_else(|| padded(self.rest())));
            self.offset += plain;
            if plain < 8 {
                let end = self.offset;
                return self.expect(b"\"").and_then(|()| self.text.get(start..end));
            }
        }
    }

    /// A weight or capacity of 1 or more.
    #[inline(always)]
    fn amount(&mut self) -> Option<u64> {
        let digits = self.rest().iter().take(17).take_while(|byte| byte.is_ascii_digit()).count();
        let digits = &self.rest()[..digits];
        self.offset += digits.len();
        let amount = digits.iter().fold(0, |amount, digit| 10 * amount + u64::from(digit - b'0'));
        (*digits.first()? != b'0' && amount <= limits::AMOUNT).then_some(amount)
    }
}

/// The end of a text, filled up with control characters.
#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0))
}

/// How many bytes come before the first quote, backslash or control character.
#[inline(always)]
fn plain_prefix(bytes: [u8; 8]) -> usize {
    let each = |byte: u8| u64::from_ne_bytes([byte; 8]);
    // Sets the top bit of the first byte below `bound`. Bits after it may be wrong.
    let below = |word: u64, bound: u8| word.wrapping_sub(each(bound)) & !word & each(0x80);
    let word = u64::from_le_bytes(bytes);
    (below(word ^ each(b'"'), 1) | below(word ^ each(b'\\'), 1) | below(word, b' ')).trailing_zeros() as usize / 8
}

#[cfg(test)]
mod tests {
    use super::super::record;
    use super::*;
    use crate::Control;

    const LINES: [&str; 2] = [
        r#"{"name":"n","places":[{"id":"p","label":"größer als acht","capacity":4},{"id":"q"}],"transitions":[{"id":"t","label":"a"}],"arcs":[{"source":"p","target":"t","weight":12,"kind":"read"},{"source":"t","target":"q"}]}"#,
        r#"{"name": "n", "places": [], "transitions": [{"id": "t"}, {"id": "u"}], "arcs": []}"#,
    ];

    #[test]
    fn whatever_the_fast_path_accepts_the_general_reader_reads_alike() {
        let control = Control::default();
        for line in LINES {
            assert!(read(line, 0, Builder::new(&control)).is_some());
            for (offset, old) in line.char_indices() {
                for new in ["", "\"", "\\", ",", " ", "\n", "0", "9", ".", "}", "]", "t", "é", "\u{1f}"] {
                    for rest in [offset, offset + old.len_utf8()] {
                        let text = [&line[..offset], new, &line[rest..]].concat();
                        if let Some(fast) = read(&text, 0, Builder::new(&control)) {
                            let (net, _, end) = record::read(&text, 0, Builder::new(&control)).expect(&text);
                            assert_eq!(fast, (net, end), "{text}");
                        }
                    }
                }
            }
        }
    }
}
