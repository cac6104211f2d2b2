//! The part of a document that is in one language, for formats that tools extend with namespaces of their own.

use bumpalo::Bump;
use foldhash::HashMap;

use super::cursor::{Tag, XmlCursor};
use crate::formats::fault::{Fault, Parsed, Quoted};
use crate::formats::passage::Passage;

/// Like [`XmlCursor`], but blind to the elements and attributes of other namespaces.
pub(in crate::formats) struct NamespaceCursor<'a> {
    xml: XmlCursor<'a>,
    root_namespace: Option<&'a str>,
    /// For each prefix, its namespaces from the outermost to the one in force.
    bindings: HashMap<&'a str, Vec<&'a str>>,
    /// The prefixes in the order of their binding, each with the depth of the element that bound it.
    bound: Vec<(usize, &'a str)>,
    /// For each namespace, the offset of the first element of it that was passed.
    passed: HashMap<&'a str, usize>,
}

impl<'a> NamespaceCursor<'a> {
    /// Enters the root, which must be called `name`. Its namespace is the one that is read.
    pub fn open(passage: Passage<'a>, name: &str, arena: &'a Bump) -> Parsed<(Self, Tag<'a>)> {
        let mut xml = XmlCursor::new(passage.text, passage.control, arena);
        let root = xml.child()?.ok_or_else(|| Fault::new(0, format!("the XML has no `{name}` element")))?;
        if root.name != name {
            return Err(Fault::new(root.offset, format!("expected the element `{name}`, found {}", Quoted(root.name))));
        }
        let (bindings, passed) = Default::default();
        let mut cursor = Self { xml, root_namespace: None, bindings, bound: Vec::new(), passed };
        cursor.bind(root)?;
        cursor.root_namespace = cursor.namespace(cursor.xml.prefix());
        Ok((cursor, root))
    }

    /// Fails unless the text ends after the root.
    pub fn close(&mut self) -> Parsed<()> {
        match self.xml.child()? {
            None => Ok(()),
            Some(tag) => Err(Fault::new(tag.offset, format!("bad XML: {} follows the root", Quoted(tag.name)))),
        }
    }

    /// The next child of the open element that is in the root's namespace.
    pub fn child(&mut self) -> Parsed<Option<Tag<'a>>> {
        while let Some(tag) = self.xml.child()? {
            self.bind(tag)?;
            match self.namespace(self.xml.prefix()) {
                // Exporters forget declarations, so only a declared namespace makes an element foreign.
                Some(namespace) if Some(namespace) != self.root_namespace => {
                    self.passed.entry(namespace).or_insert(tag.offset);
                    self.xml.skip()?;
                }
                _ => return Ok(Some(tag)),
            }
        }
        Ok(None)
    }

    /// Passes the rest of the open element.
    pub fn skip(&mut self) -> Parsed<()> {
        self.xml.skip()
    }

    /// The values of some attributes of the last child, trimmed. A blank one is absent.
    pub fn attributes<const N: usize>(&self, tag: Tag<'a>, keys: [&str; N]) -> Parsed<[Option<&'a str>; N]> {
        let is_own = |prefix: &str| {
            prefix.is_empty() || self.root_namespace.is_some() && self.namespace(prefix) == self.root_namespace
        };
        let values = self.xml.attributes_with_prefix(tag, keys, is_own)?;
        Ok(values.map(|value| value.map(str::trim).filter(|value| !value.is_empty())))
    }

    /// The cursor itself, to read an element that embeds another language.
    pub fn in_any_namespace(&mut self) -> &mut XmlCursor<'a> {
        &mut self.xml
    }

    pub fn root_namespace(&self) -> &str {
        self.root_namespace.unwrap_or_default()
    }

    /// The offset of the first element that [`Self::child`] passed whose namespace is `wanted`.
    pub fn first_passed(&self, wanted: impl Fn(&str) -> bool) -> Option<usize> {
        self.passed.iter().filter(|(namespace, _)| wanted(namespace)).map(|(_, &offset)| offset).min()
    }

    fn namespace(&self, prefix: &str) -> Option<&'a str> {
        self.bindings.get(prefix)?.last().copied().filter(|namespace| !namespace.is_empty())
    }

    /// Replaces the bindings of the elements that have ended by those of `tag`.
    fn bind(&mut self, tag: Tag<'a>) -> Parsed<()> {
        let depth = self.xml.depth();
        while let Some((_, prefix)) = self.bound.pop_if(|(bound_at, _)| *bound_at >= depth) {
            self.bindings.entry(prefix).or_default().pop();
        }
        for (prefix, namespace) in self.xml.namespaces_declared(tag)? {
            self.bindings.entry(prefix).or_default().push(namespace);
            self.bound.push((depth, prefix));
        }
        Ok(())
    }
}
