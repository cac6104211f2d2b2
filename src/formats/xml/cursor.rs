//! XML as a cursor that goes from element to element, and knows them by their local names.

use std::borrow::Cow;

use quick_xml::errors::{Error as XmlError, IllFormedError, SyntaxError};
use quick_xml::events::attributes::{Attribute, Attributes};
use quick_xml::events::{BytesStart, Event};
use quick_xml::reader::Reader;

use super::entities::{BARE_AMPERSAND, Entities};
use crate::Control;
use crate::formats::builder::check_control;
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::limits;

/// A start tag.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Tag<'a> {
    pub prefix: &'a str,
    pub name: &'a str,
    pub offset: usize,
    attributes: &'a str,
}

impl<'a> Tag<'a> {
    /// The `value` of the attribute `key`, which the element has to have.
    #[inline(always)]
    pub fn required(self, value: Option<Cow<'a, str>>, key: &str) -> Parsed<Cow<'a, str>> {
        value.ok_or_else(|| Fault::new(self.offset, format!("the element `{}` has no `{key}`", self.name)))
    }

    fn bad_attributes(self) -> Fault {
        let cause = if self.attributes.contains("=\\\"") {
            "the XML is escaped, with `\\\"` for `\"`: unescape it first".into()
        } else {
            format!("bad XML in the attributes of {}", Quoted(self.name))
        };
        Fault::new(self.offset, cause)
    }
}

/// Whoever gets a [`Tag`] has to read its element to the end, or [`skip`](XmlCursor::skip) it.
pub(in crate::formats) struct XmlCursor<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    control: &'a Control,
    entities: Entities,
    /// Whether the text has an `&` anywhere. Most have none, and then no value is searched for one.
    has_references: bool,
    open: Vec<&'a str>,
    /// Whether the innermost open element was written `<like-this/>`.
    is_empty: bool,
}

impl<'a> XmlCursor<'a> {
    pub fn new(text: &'a str, control: &'a Control) -> Self {
        // The reader would pass a byte-order mark without counting it.
        let text = text.trim_start_matches('\u{feff}');
        Self {
            text,
            reader: Reader::from_str(text),
            control,
            entities: Entities::default(),
            has_references: memchr::memchr(b'&', text.as_bytes()).is_some(),
            open: Vec::new(),
            is_empty: false,
        }
    }

    /// The next child of the open element, or `None` at its end.
    #[inline(always)]
    pub fn child(&mut self) -> Parsed<Option<Tag<'a>>> {
        self.next(None)
    }

    /// Like [`Self::child`], and adds the text before it to `text`.
    #[inline(always)]
    pub fn child_after(&mut self, text: &mut Cow<'a, str>) -> Parsed<Option<Tag<'a>>> {
        self.next(Some(text))
    }

    /// Passes the rest of the open element.
    pub fn skip(&mut self) -> Parsed<()> {
        while self.child()?.is_some() {
            self.skip()?;
        }
        Ok(())
    }

    /// The rest of the open element as text, and the name of the first element in it.
    #[inline(always)]
    pub fn text(&mut self) -> Parsed<(Cow<'a, str>, Option<&'a str>)> {
        let (mut text, mut first, depth) = (Cow::from(""), None, self.open.len());
        while self.open.len() >= depth {
            first = first.or(self.child_after(&mut text)?.map(|tag| tag.name));
        }
        Ok((text, first))
    }

    /// The number of open elements.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The values of some attributes, in one pass.
    #[inline(always)]
    pub fn attributes<const N: usize>(&self, tag: Tag<'a>, keys: [&str; N]) -> Parsed<[Option<Cow<'a, str>>; N]> {
        // `xsi:type` and `xmi:id` are not PNML's `type` and `id`.
        self.attributes_with_prefix(tag, keys, |prefix| !matches!(prefix, "xmlns" | "xsi" | "xmi"))
    }

    /// Like [`Self::attributes`], of those that have no prefix or one that is `wanted`.
    #[inline(always)]
    pub(super) fn attributes_with_prefix<const N: usize>(
        &self,
        tag: Tag<'a>,
        keys: [&str; N],
        wanted: impl Fn(&str) -> bool,
    ) -> Parsed<[Option<Cow<'a, str>>; N]> {
        let mut values = [const { None }; N];
        if tag.attributes.is_empty() {
            return Ok(values);
        }
        // The library's search for repeated keys is quadratic; only those that are asked for matter.
        let mut attributes = Attributes::new(tag.attributes, 0);
        attributes.with_checks(false);
        // Like an event, an attribute is looked at where it lies.
        while let Some(attribute) = &attributes.next() {
            let Ok(Attribute { key, value }) = attribute else { return Err(tag.bad_attributes()) };
            let key = key.into_inner();
            let position = |name: &str| keys.iter().position(|&key| key == name);
            let index = position(key).or_else(|| {
                let (prefix, name) = split_prefix(key);
                position(name).filter(|_| wanted(prefix))
            });
            let Some(index) = index else { continue };
            if values[index].is_some() {
                return Err(Fault::new(tag.offset, format!("bad XML: the attribute {} is given twice", Quoted(key))));
            }
            values[index] = Some(self.expand(value).at(tag.offset)?);
        }
        Ok(values)
    }

    /// The prefixes that `tag` binds, with their namespaces.
    pub(super) fn namespaces_declared(&self, tag: Tag<'a>) -> Parsed<Vec<(&'a str, Cow<'a, str>)>> {
        let mut declared = Vec::new();
        if tag.attributes.contains("xmlns") {
            for attribute in Attributes::new(tag.attributes, 0).with_checks(false) {
                let attribute = attribute.map_err(|_| tag.bad_attributes())?;
                if let (prefix @ "", "xmlns") | ("xmlns", prefix) = split_prefix(attribute.key.into_inner()) {
                    declared.push((prefix, self.expand(&attribute.value).at(tag.offset)?));
                }
            }
        }
        Ok(declared)
    }

    #[inline(always)]
    fn expand(&self, value: &Cow<'a, str>) -> Result<Cow<'a, str>, String> {
        match value {
            Cow::Borrowed(raw) if self.has_references && raw.contains('&') => self.entities.expand(raw),
            value => Ok(value.clone()),
        }
    }

    #[inline(always)]
    fn next(&mut self, text: Option<&mut Cow<'a, str>>) -> Parsed<Option<Tag<'a>>> {
        if std::mem::take(&mut self.is_empty) {
            self.open.pop();
            return Ok(None);
        }
        self.read_to_tag(text)
    }

    /// Events are only looked at where they lie. They are large, and moving one costs as much as reading it.
    fn read_to_tag(&mut self, mut text: Option<&mut Cow<'a, str>>) -> Parsed<Option<Tag<'a>>> {
        // Indentation is then no event.
        self.reader.config_mut().trim_text_start = text.is_none();
        loop {
            let event = self.reader.read_event();
            let end = self.reader.buffer_position() as usize;
            match &event {
                Ok(Event::Start(start)) => return self.enter(start, end - ">".len(), false),
                Ok(Event::Empty(start)) => return self.enter(start, end - "/>".len(), true),
                Ok(Event::End(_)) => {
                    self.open.pop();
                    return Ok(None);
                }
                Ok(Event::Text(piece)) => self.add_text(self.text[end - piece.len()..end].into(), end, &mut text)?,
                Ok(Event::Eof) => return self.open.last().map_or(Ok(None), |_| Err(self.cut_off())),
                Ok(other) => self.take_rare_event(other, end, &mut text)?,
                Err(error) => return Err(self.fault(error)),
            }
        }
    }

    #[inline(never)]
    fn take_rare_event(&mut self, event: &Event<'a>, end: usize, text: &mut Option<&mut Cow<'a, str>>) -> Parsed<()> {
        match event {
            Event::CData(piece) => self.add_text(piece.clone().into_inner(), end, text),
            Event::GeneralRef(name) => {
                let offset = end - name.len() - "&;".len();
                let reference = &self.text[offset..end];
                if self.open.is_empty() && reference == "&lt;" {
                    return Err(Fault::new(offset, "the XML is escaped, with `&lt;` for `<`: unescape it first"));
                }
                self.add_text(self.entities.expand(reference).at(offset)?, end, text)
            }
            Event::DocType(doctype) => {
                let content = end - doctype.len() - ">".len();
                self.entities.declare(doctype).at(content)
            }
            _ => Ok(()),
        }
    }

    /// Adds a `piece` that ends at `end` to the `text`, if that is wanted.
    #[inline(always)]
    fn add_text(&self, piece: Cow<'a, str>, end: usize, text: &mut Option<&mut Cow<'a, str>>) -> Parsed<()> {
        match text {
            Some(text) if text.is_empty() => **text = piece,
            Some(text) => text.to_mut().push_str(&piece),
            None if self.open.is_empty() => check_outside(&piece, end.saturating_sub(piece.len()))?,
            None => {}
        }
        Ok(())
    }

    /// Opens the element whose name and attributes end at `end`.
    #[inline(always)]
    fn enter(&mut self, start: &BytesStart, end: usize, is_empty: bool) -> Parsed<Option<Tag<'a>>> {
        let offset = end - start.len() - "<".len();
        if self.control.is_stopped() {
            check_control(self.control).at(offset)?;
        }
        if self.open.len() == limits::NESTING {
            return Err(Fault::new(offset, format!("elements nest beyond the limit of {} levels", limits::NESTING)));
        }
        // The same bytes as `start`, but with the lifetime of the text.
        let (name, attributes) = self.text[offset + 1..end].split_at(start.name().into_inner().len());
        // Two stray quotes hide all between them in one tag, which no reader may look at.
        if !attributes.is_empty()
            && memchr::memchr(b'<', attributes.as_bytes()).is_some()
            && Attributes::new(attributes, 0).with_checks(false).any(|one| one.is_err())
        {
            return Err(Fault::new(offset, unbalanced_quote(name)));
        }
        self.open.push(name);
        self.is_empty = is_empty;
        let (prefix, name) = split_prefix(name);
        Ok(Some(Tag { prefix, name, offset, attributes }))
    }

    #[cold]
    fn cut_off(&self) -> Fault {
        let inside = self.open.last().map_or("a tag".into(), |name| format!("the element {}", Quoted(name)));
        Fault::new(self.text.trim_end().len(), format!("the file is cut off inside {inside}"))
    }

    #[cold]
    fn fault(&self, error: &XmlError) -> Fault {
        let rest = self.text.get(self.reader.error_position() as usize..).unwrap_or_default();
        let cause = match error {
            XmlError::Syntax(
                SyntaxError::UnclosedSingleQuotedAttributeValue | SyntaxError::UnclosedDoubleQuotedAttributeValue,
            ) if rest.trim_end().ends_with('>') || rest.matches('<').nth(1).is_some() => {
                let mut names = rest.trim_start_matches('<').split(|c: char| c.is_whitespace() || "\"'".contains(c));
                unbalanced_quote(names.next().unwrap_or_default())
            }
            XmlError::Syntax(syntax) if *syntax != SyntaxError::InvalidBangMarkup => self.cut_off().cause,
            _ if !rest.contains('>') => self.cut_off().cause,
            XmlError::IllFormed(IllFormedError::UnclosedReference) => BARE_AMPERSAND.into(),
            _ => format!("bad XML: {}", error.to_string().chars().take(200).collect::<String>()),
        };
        Fault::new(self.reader.error_position() as usize, cause)
    }
}

fn unbalanced_quote(tag: &str) -> String {
    format!("bad XML: a quote in the tag {} is not closed", Quoted(tag))
}

/// Around the root there may be blanks, and the byte-order mark of an appended file.
fn check_outside(text: &str, offset: usize) -> Parsed<()> {
    match text.find(|c: char| !c.is_whitespace() && c != '\u{feff}') {
        None => Ok(()),
        Some(start) => {
            Err(Fault::new(offset + start, format!("expected XML, found {}", Quoted(text[start..].trim_end()))))
        }
    }
}

#[inline(always)]
fn split_prefix(name: &str) -> (&str, &str) {
    name.bytes().position(|byte| byte == b':').map_or(("", name), |colon| (&name[..colon], &name[colon + 1..]))
}
