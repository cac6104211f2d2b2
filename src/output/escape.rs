//! Keeps labels text, whatever they hold and wherever they go.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

pub(super) use crate::util::is_hidden;

/// The bytes that a format writes as they are: printable ASCII, less its own signs.
pub(super) struct Plain([bool; 256]);

impl Plain {
    pub const fn all_but(mut signs: &[u8]) -> Self {
        let mut plain = [false; 256];
        let mut byte = b' ';
        while byte <= b'~' {
            plain[byte as usize] = true;
            byte += 1;
        }
        while let [sign, rest @ ..] = signs {
            plain[*sign as usize] = false;
            signs = rest;
        }
        Self(plain)
    }

    /// Appends `text` in any case, and says whether it is plain.
    #[inline(always)]
    pub fn copy(&self, text: &str, out: &mut Vec<u8>) -> bool {
        // Most ids are short. Copies of a fixed length that overlap need neither a loop nor a call.
        let bytes = text.as_bytes();
        match bytes.len() {
            1..4 => {
                let end = out.len() + bytes.len();
                let padded = [bytes[0], bytes[bytes.len() / 2], bytes[bytes.len() - 1]];
                out.extend_from_slice(&padded);
                out.truncate(end);
                self.holds(&padded)
            }
            4..=8 => self.copy_ends::<4>(bytes, out),
            9..=16 => self.copy_ends::<8>(bytes, out),
            0 => true,
            _ => {
                out.extend_from_slice(bytes);
                self.holds(bytes)
            }
        }
    }

    /// For `N` to `2 * N` bytes.
    #[inline(always)]
    fn copy_ends<const N: usize>(&self, bytes: &[u8], out: &mut Vec<u8>) -> bool {
        let tail = bytes.len() - N;
        let kept = out.len() + tail;
        out.extend_from_slice(&bytes[..N]);
        out.truncate(kept);
        out.extend_from_slice(&bytes[tail..][..N]);
        self.holds(&bytes[..N]) & self.holds(&bytes[tail..][..N])
    }

    #[inline(always)]
    pub fn holds(&self, bytes: &[u8]) -> bool {
        bytes.iter().fold(true, |is_plain, &byte| is_plain & self.0[usize::from(byte)])
    }
}

/// `text` with control characters spelt out, as in `\u{1b}`.
pub(super) fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_hidden(character) {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

/// Whether XML 1.0 has no way to write the character, not even as a reference.
pub(super) fn is_illegal_in_xml(character: char) -> bool {
    matches!(character, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

/// Text for an XML or HTML element or attribute. What XML cannot hold is spelt out.
pub(super) struct Xml<'a>(pub &'a str);

impl Xml<'_> {
    #[inline]
    pub fn append_to(&self, f: &mut impl Write) -> fmt::Result {
        const PLAIN: Plain = Plain::all_but(b"<>&\"");
        if PLAIN.holds(self.0.as_bytes()) {
            return f.write_str(self.0);
        }
        self.0.chars().try_for_each(|character| match character {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            _ if is_illegal_in_xml(character) => write!(f, "{}", character.escape_unicode()),
            _ if is_hidden(character) => write!(f, "&#{};", character as u32),
            _ => f.write_char(character),
        })
    }
}

impl Display for Xml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.append_to(f)
    }
}
