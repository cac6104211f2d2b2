//! XML entities. Those that a file declares with a short literal value are expanded; nothing is ever loaded.

use std::borrow::Cow;
use std::cell::Cell;

use foldhash::HashMap;
use quick_xml::escape::{EscapeError, resolve_xml_entity, unescape_with};

use crate::formats::fault::Quoted;
use crate::formats::limits;

pub(super) const BARE_AMPERSAND: &str = "bad XML: a bare `&` must be written `&amp;`";

#[derive(Default)]
pub(super) struct Entities {
    /// `None` for one that lies in another file or holds markup.
    declared: HashMap<String, Option<String>>,
    expanded: Cell<usize>,
}

impl Entities {
    /// Takes in the entities of a `DOCTYPE`.
    pub fn declare(&mut self, doctype: &str) -> Result<(), String> {
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace) else { continue };
            let rest = rest.trim_start();
            let literal = ['"', '\''].into_iter().find_map(|quote| rest.strip_prefix(quote)?.split_once(quote));
            let literal = literal.map(|(value, _)| value).filter(|value| !value.contains('<'));
            let value = literal.map(|value| self.expand(value).map(Cow::into_owned)).transpose()?;
            self.declared.entry(name.into()).or_insert(value);
        }
        Ok(())
    }

    pub fn expand<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, String> {
        let mut refusal = None;
        let expanded = unescape_with(text, |name| self.resolve(name).map_err(|cause| refusal = Some(cause)).ok());
        expanded.map_err(|error| match error {
            EscapeError::UnterminatedEntity(_) => BARE_AMPERSAND.into(),
            error => refusal.unwrap_or_else(|| format!("bad XML: {error}")),
        })
    }

    fn resolve(&self, name: &str) -> Result<&str, String> {
        if let Some(value) = resolve_xml_entity(name) {
            return Ok(value);
        }
        let is_name = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-.:".contains(c));
        let unknown =
            || if is_name { format!("the entity {} is not declared", Quoted(name)) } else { BARE_AMPERSAND.into() };
        let value = self.declared.get(name).ok_or_else(unknown)?;
        let value = value.as_ref();
        let value = value
            .ok_or_else(|| format!("the entity {} is external or holds markup, and is not loaded", Quoted(name)))?;
        self.expanded.set(self.expanded.get() + value.len());
        if self.expanded.get() > limits::ENTITY_TEXT {
            return Err(format!("entities expand beyond the limit of {} MiB", limits::ENTITY_TEXT >> 20));
        }
        Ok(value)
    }
}
