//! A value that is attached to a node or an arc, wherever the tool puts it.

use std::borrow::Cow;

use super::snakes::{self, BlackTokens};
use crate::formats::fault::Parsed;
use crate::formats::xml::{Tag, XmlCursor};

pub(super) struct Annotation<'a> {
    pub text: &'a str,
    /// The name of an element that makes the value a term, and not plain text.
    pub term: Option<&'a str>,
    /// What the term comes to, if it is one of SNAKES on black tokens alone.
    pub black_tokens: Option<BlackTokens<'a>>,
}

impl<'a> XmlCursor<'a> {
    /// Reads the element of `tag`. A `text` child wins over a `value` child, that over a `value`
    /// attribute, and that over bare text.
    pub(super) fn annotation(&mut self, tag: Tag<'a>) -> Parsed<Annotation<'a>> {
        let [attribute] = self.attributes(tag, ["value"])?;
        let (mut text, mut value, mut bare, mut other) = (None, None, Cow::from(""), None);
        let mut black_tokens = None;
        loop {
            let has_child = text.is_some() || value.is_some();
            let Some(child) = (if has_child { self.child()? } else { self.child_after(&mut bare)? }) else { break };
            match child.name {
                "text" => text = Some(self.text()?),
                "value" => {
                    let (text, inner) = self.text()?;
                    black_tokens = snakes::is_black_token(text, inner).then_some(BlackTokens { count: 1, kind: "" });
                    value = Some((text, inner));
                }
                "graphics" | "toolspecific" => self.skip()?,
                name => {
                    other = Some(name);
                    black_tokens = snakes::read_term(self, name)?;
                }
            }
        }
        // An empty `text` beside a filled `value` says nothing.
        let text = text.filter(|(text, _)| value.is_none() || !text.trim().is_empty());
        Ok(match text.or(value) {
            Some((text, inner)) => {
                let term = inner.or(other.filter(|&name| name == "structure"));
                Annotation { text, term, black_tokens: black_tokens.filter(|_| term.is_some()) }
            }
            None => Annotation { text: attribute.unwrap_or_else(|| self.keep(&bare)), term: other, black_tokens },
        })
    }
}
