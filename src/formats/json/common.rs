//! The fast path, for the layout that pspan and most scripts write: one line, the fields in their
//! usual order, no escapes. It gives up on anything else, faults included, and `record` takes over.
//! With it, packing such a file takes a third less time than with a SIMD parser, and far less than with serde.

use crate::formats::builder::Builder;
use crate::formats::{limits, values};
use crate::net::Net;

/// Some punctuation and a key, as pspan writes them and with the spaces that Python adds.
type Spellings = [&'static str; 2];

/// The net of the object at `start`, and the offset after it.
pub(super) fn read(text: &str, start: usize, builder: Builder) -> Option<(Net, usize)> {
    let object = &text[start..];
    let (net, rest) = if object.starts_with(r#"{"name": "#) {
        net(Cursor::<1>(object), builder)
    } else {
        net(Cursor::<0>(object), builder)
    }?;
    Some((net, text.len() - rest))
}

/// The net, and the number of bytes after it.
fn net<const SPELLING: usize>(mut cursor: Cursor<'_, SPELLING>, mut builder: Builder) -> Option<(Net, usize)> {
    let name = cursor.string([r#"{"name":""#, r#"{"name": ""#])?;
    cursor.list([r#","places":["#, r#", "places": ["#], |cursor| {
        let (id, label) = cursor.node()?;
        let has_capacity = cursor.has([r#","capacity":"#, r#", "capacity": "#]);
        let capacity = if has_capacity { Some(cursor.amount()?) } else { None };
        builder.add_place(id, label, capacity).ok().map(drop)
    })?;
    cursor.list([r#","transitions":["#, r#", "transitions": ["#], |cursor| {
        let (id, label) = cursor.node()?;
        builder.add_transition(id, label).ok().map(drop)
    })?;
    cursor.list([r#","arcs":["#, r#", "arcs": ["#], |cursor| {
        let source = builder.node(cursor.known_string([r#"{"source":""#, r#"{"source": ""#])?)?;
        let target = builder.node(cursor.known_string([r#","target":""#, r#", "target": ""#])?)?;
        let weight = if cursor.has([r#","weight":"#, r#", "weight": "#]) { cursor.amount()? } else { 1 };
        let has_kind = cursor.has([r#","kind":""#, r#", "kind": ""#]);
        let special = if has_kind { values::arc_kind(cursor.rest_of_string()?).ok()? } else { None };
        builder.join(source, target, special, weight).ok()
    })?;
    cursor.take("}").then_some(())?;
    Some((builder.finish(name).ok()?, cursor.0.len()))
}

/// The text that is still to be read, in one of the [`Spellings`].
struct Cursor<'a, const SPELLING: usize>(&'a str);

// Everything is inlined, so that each key is compared as a constant.
impl<'a, const SPELLING: usize> Cursor<'a, SPELLING> {
    /// Takes `text` if it comes next.
    #[inline(always)]
    fn take(&mut self, text: &str) -> bool {
        let Some(rest) = self.0.strip_prefix(text) else { return false };
        self.0 = rest;
        true
    }

    #[inline(always)]
    fn expect(&mut self, spellings: Spellings) -> Option<()> {
        self.has(spellings).then_some(())
    }

    /// Takes the start of a field that may be left out.
    #[inline(always)]
    fn has(&mut self, opening: Spellings) -> bool {
        self.take(opening[SPELLING])
    }

    /// Reads an array of objects. `element` reads one up to its closing brace.
    #[inline(always)]
    fn list(&mut self, opening: Spellings, mut element: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.expect(opening)?;
        if self.take("]") {
            return Some(());
        }
        loop {
            element(self)?;
            if !self.has(["},", "}, "]) {
                return self.take("}]").then_some(());
            }
        }
    }

    /// A node's id and label.
    #[inline(always)]
    fn node(&mut self) -> Option<(&'a str, &'a str)> {
        let id = self.string([r#"{"id":""#, r#"{"id": ""#])?;
        let label = if self.has([r#","label":""#, r#", "label": ""#]) { self.rest_of_string()? } else { "" };
        Some((id, label))
    }

    #[inline(always)]
    fn string(&mut self, opening: Spellings) -> Option<&'a str> {
        self.expect(opening)?;
        self.rest_of_string()
    }

    /// For a string that counts only if it equals one that was read before. So it needs no search for escapes.
    #[inline(always)]
    fn known_string(&mut self, opening: Spellings) -> Option<&'a str> {
        self.expect(opening)?;
        self.up_to_quote(|word| equal(word, b'"'))
    }

    #[inline(always)]
    fn rest_of_string(&mut self) -> Option<&'a str> {
        self.up_to_quote(|word| equal(word, b'"') | equal(word, b'\\') | below(word, b' '))
    }

    /// The text before the first byte that `stops` marks in its word, if that is a quote.
    #[inline(always)]
    fn up_to_quote(&mut self, stops: impl Fn(u64) -> u64) -> Option<&'a str> {
        let mut length = 0;
        loop {
            let rest = &self.0.as_bytes()[length..];
            let word = u64::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(|| padded(rest)));
            let plain = stops(word).trailing_zeros() as usize / 8;
            length += plain;
            if plain < 8 {
                let (string, rest) = self.0.split_at_checked(length)?;
                self.0 = rest;
                return self.take("\"").then_some(string);
            }
        }
    }

    /// A weight or capacity of 1 or more.
    #[inline(always)]
    fn amount(&mut self) -> Option<u64> {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits.parse().ok().filter(|&amount| !digits.starts_with('0') && amount <= limits::AMOUNT)
    }
}

/// The end of a text, filled up with quotes.
#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    std::array::from_fn(|index| rest.get(index).copied().unwrap_or(b'"'))
}

/// Sets the top bit of the first byte below `bound`. Bits after it may be wrong.
#[inline(always)]
fn below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(u64::from_ne_bytes([bound; 8])) & !word & u64::from_ne_bytes([0x80; 8])
}

/// The same for the first that is `byte`.
#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ u64::from_ne_bytes([byte; 8]), 1)
}

#[cfg(test)]
mod tests {
    use super::super::record;
    use super::*;
    use crate::Control;

    const LINES: [&str; 3] = [
        r#"{"name":"n","places":[{"id":"p","label":"größer als acht","capacity":4},{"id":"q"}],"transitions":[{"id":"t","label":"a"}],"arcs":[{"source":"p","target":"t","weight":12,"kind":"read"},{"source":"t","target":"q"}]}"#,
        r#"{"name": "n", "places": [{"id": "p"}], "transitions": [{"id": "a long id"}], "arcs": [{"source": "p", "target": "a long id", "weight": 2}]}"#,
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
