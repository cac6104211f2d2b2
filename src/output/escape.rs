//! Keeps labels text, whatever they hold and wherever they go.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

pub(super) use crate::labels::is_hidden;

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

impl Display for Xml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            _ if is_illegal_in_xml(character) => character.escape_unicode().fmt(f),
            _ if is_hidden(character) => write!(f, "&#{};", character as u32),
            _ => f.write_char(character),
        })
    }
}
