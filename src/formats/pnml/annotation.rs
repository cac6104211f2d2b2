//! A value that is attached to a node or an arc, wherever the tool puts it.

use std::borrow::Cow;

use super::xml::{Tag, Xml};
use crate::formats::fault::Parsed;

pub(super) struct Annotation<'a> {
    pub text: Cow<'a, str>,
    /// The name of an element that makes the value a term, and not plain text.
    pub term: Option<&'a str>,
}

impl<'a> Xml<'a> {
    /// Reads the element of `tag`. A `text` child wins over a `value` child, that over a `value`
    /// attribute, and that over bare text.
    pub fn annotation(&mut self, tag: Tag<'a>) -> Parsed<Annotation<'a>> {
        let [attribute] = self.attributes(tag, ["value"])?;
        let (mut text, mut value, mut bare, mut other) = (None, None, Cow::from(""), None);
        loop {
            let has_child = text.is_some() || value.is_some();
            let Some(child) = (if has_child { self.child()? } else { self.child_after(&mut bare)? }) else { break };
            match child.name {
                "text" => text = Some(self.text()?),
                "value" => value = Some(self.text()?),
                "graphics" | "toolspecific" => self.skip()?,
                name => {
                    other = Some(name);
                    self.skip()?;
                }
            }
        }
        // An empty `text` beside a filled `value` says nothing.
        let text = text.filter(|(text, _)| value.is_none() || !text.trim().is_empty());
        Ok(match text.or(value) {
            Some((text, inner)) => Annotation { text, term: inner.or(other.filter(|&name| name == "structure")) },
            None => Annotation { text: attribute.unwrap_or(bare), term: other },
        })
    }
}
