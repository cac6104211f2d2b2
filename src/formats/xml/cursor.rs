//! XML as a cursor that goes from element to element, and knows them by their local names.

use std::borrow::Cow;

use bumpalo::Bump;
use quick_xml::errors::{Error as XmlError, IllFormedError, SyntaxError};
use quick_xml::events::attributes::{Attribute, Attributes};
use quick_xml::events::{BytesStart, Event};
use quick_xml::reader::Reader;

use super::entities::{BARE_AMPERSAND, Entities};
use crate::Control;
use crate::formats::builder::check_control;
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::limits;

const BYTES_A_POLL: usize = 1 << 14;

/// A start tag.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Tag<'a> {
    pub name: &'a str,
    pub offset: usize,
    attributes: &'a str,
}

impl<'a> Tag<'a> {
    /// The `value` of the attribute `key`, which the element has to have.
    #[inline(always)]
    pub fn required(self, value: Option<&'a str>, key: &str) -> Parsed<&'a str> {
        let Self { name, offset, .. } = self;
        value.ok_or_else(move || Fault::new(offset, format!("the element `{name}` has no `{key}`")))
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

/// The offsets of the parts of a start tag.
#[derive(Clone, Copy)]
struct TagSpan {
    start: usize,
    local_name: usize,
    attributes: usize,
    end: usize,
}

/// Whoever gets a [`Tag`] has to read its element to the end, or [`skip`](XmlCursor::skip) it.
pub(in crate::formats) struct XmlCursor<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    control: &'a Control,
    /// The offset at which to ask it again whether to stop.
    next_poll: usize,
    entities: Entities,
    /// Holds the values that are not in the text as they are, so that every value is a plain `&str`.
    arena: &'a Bump,
    /// Whether the text has an `&` anywhere. Most have none, and then no value is searched for one.
    has_references: bool,
    open: Vec<TagSpan>,
    /// Whether the innermost open element was written `<like-this/>`.
    is_empty: bool,
}

impl<'a> XmlCursor<'a> {
    pub fn new(text: &'a str, control: &'a Control, arena: &'a Bump) -> Self {
        // The reader would pass a byte-order mark without counting it.
        let text = text.trim_start_matches('\u{feff}');
        Self {
            text,
            reader: Reader::from_str(text),
            control,
            next_poll: 0,
            entities: Entities::default(),
            arena,
            has_references: memchr::memchr(b'&', text.as_bytes()).is_some(),
            open: Vec::new(),
            is_empty: false,
        }
    }

    /// The next child of the open element, or `None` at its end.
    #[inline(always)]
    pub fn child(&mut self) -> Parsed<Option<Tag<'a>>> {
        Ok(if self.advance(None)? { Some(self.last_tag()) } else { None })
    }

    /// Like [`Self::child`], and adds the text before it to `text`.
    #[inline(always)]
    pub fn child_after(&mut self, text: &mut Cow<'a, str>) -> Parsed<Option<Tag<'a>>> {
        Ok(if self.advance(Some(text))? { Some(self.last_tag()) } else { None })
    }

    /// Passes the rest of the open element.
    pub fn skip(&mut self) -> Parsed<()> {
        let depth = self.open.len();
        while self.advance(None)? || self.open.len() >= depth.max(1) {}
        Ok(())
    }

    /// The rest of the open element as text, and the name of the first element in it.
    #[inline(always)]
    pub fn text(&mut self) -> Parsed<(&'a str, Option<&'a str>)> {
        let depth = self.open.len();
        let mut text = Cow::from("");
        let mut first = None;
        while self.open.len() >= depth {
            first = first.or(self.child_after(&mut text)?.map(|tag| tag.name));
        }
        Ok((self.keep(&text), first))
    }

    /// Lets `text` last as long as the document.
    #[inline(always)]
    pub fn keep(&self, text: &Cow<'a, str>) -> &'a str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.arena.alloc_str(text),
        }
    }

    /// With its prefix.
    fn open_name(&self) -> Option<&'a str> {
        self.open.last().map(|tag| &self.text[tag.start + 1..tag.attributes])
    }

    /// The prefix of the open element.
    pub(super) fn prefix(&self) -> &'a str {
        self.open_name().map_or("", |name| split_prefix(name).0)
    }

    /// The number of open elements.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The values of some attributes, in one pass.
    #[inline(always)]
    pub fn attributes<const N: usize>(&self, tag: Tag<'a>, keys: [&str; N]) -> Parsed<[Option<&'a str>; N]> {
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
    ) -> Parsed<[Option<&'a str>; N]> {
        let mut values = [None; N];
        if tag.attributes.is_empty() {
            return Ok(values);
        }
        // Asking the library for the end of the list would cost a further call.
        let mut read = 0;
        // The library's search for repeated keys is quadratic; only those that are asked for matter.
        let mut attributes = Attributes::new(tag.attributes, 0);
        attributes.with_checks(false);
        // Like an event, an attribute is looked at where it lies.
        while read < tag.attributes.len()
            && let Some(attribute) = &attributes.next()
        {
            let Ok(Attribute { key, value }) = attribute else { return Err(tag.bad_attributes()) };
            read = offset_in(tag.attributes, value) + value.len() + "\"".len();
            let key = key.into_inner();
            let mut index = keys.iter().position(|known| known.as_bytes() == key);
            if index.is_none() && after_prefix(key) > 0 {
                let (prefix, name) = split_prefix(part_of(tag.attributes, key));
                index = keys.into_iter().position(|known| known == name).filter(|_| wanted(prefix));
            }
            let Some(index) = index else { continue };
            if values[index].is_some() {
                let key = Quoted(part_of(tag.attributes, key));
                return Err(Fault::new(tag.offset, format!("bad XML: the attribute {key} is given twice")));
            }
            values[index] = Some(self.expand(part_of(tag.attributes, value)).at(tag.offset)?);
        }
        Ok(values)
    }

    /// The prefixes that `tag` binds, with their namespaces.
    pub(super) fn namespaces_declared(&self, tag: Tag<'a>) -> Parsed<Vec<(&'a str, &'a str)>> {
        let mut declared = Vec::new();
        if tag.attributes.contains("xmlns") {
            for attribute in Attributes::new(tag.attributes, 0).with_checks(false) {
                let attribute = attribute.map_err(|_| tag.bad_attributes())?;
                let key = part_of(tag.attributes, attribute.key.into_inner());
                if let (prefix @ "", "xmlns") | ("xmlns", prefix) = split_prefix(key) {
                    declared.push((prefix, self.expand(part_of(tag.attributes, &attribute.value)).at(tag.offset)?));
                }
            }
        }
        Ok(declared)
    }

    #[inline(always)]
    fn expand(&self, raw: &'a str) -> Result<&'a str, String> {
        if self.has_references && raw.contains('&') { Ok(self.keep(&self.entities.expand(raw)?)) } else { Ok(raw) }
    }

    /// The caller puts it together from offsets, as a tag that is returned through memory is slow to read.
    #[inline(always)]
    fn last_tag(&self) -> Tag<'a> {
        let TagSpan { start, local_name, attributes, end } = self.open[self.open.len() - 1];
        Tag { name: &self.text[local_name..attributes], offset: start, attributes: &self.text[attributes..end] }
    }

    /// Goes past the next tag, and says whether it opens an element.
    #[inline(always)]
    fn advance(&mut self, text: Option<&mut Cow<'a, str>>) -> Parsed<bool> {
        if std::mem::take(&mut self.is_empty) {
            self.open.pop();
            return Ok(false);
        }
        self.read_to_tag(text)
    }

    /// The usual events are taken apart where they lie. They are large, and moving one costs as much as reading it.
    fn read_to_tag(&mut self, mut text: Option<&mut Cow<'a, str>>) -> Parsed<bool> {
        // Indentation is then no event.
        self.reader.config_mut().trim_text_start = text.is_none();
        loop {
            let event = self.reader.read_event();
            let end = self.reader.buffer_position() as usize;
            match event {
                Ok(Event::Start(start)) => return self.enter(&start, end - ">".len(), false),
                Ok(Event::Empty(start)) => return self.enter(&start, end - "/>".len(), true),
                Ok(Event::End(_name)) => {
                    self.open.pop();
                    return Ok(false);
                }
                Ok(Event::Text(piece)) => self.add_text(part_of(self.text, &piece).into(), end, &mut text)?,
                Ok(Event::Eof) => return self.open.last().map_or(Ok(false), |_| Err(self.cut_off())),
                Ok(other) => self.take_rare_event(&other, end, &mut text)?,
                Err(error) => return Err(self.fault(&error)),
            }
        }
    }

    #[inline(never)]
    fn take_rare_event(&mut self, event: &Event<'a>, end: usize, text: &mut Option<&mut Cow<'a, str>>) -> Parsed<()> {
        match event {
            Event::CData(piece) => self.add_text(part_of(self.text, piece).into(), end, text),
            Event::GeneralRef(name) => {
                let offset = end - name.len() - "&;".len();
                let reference = &self.text[offset..end];
                if self.open.is_empty() && reference == "&lt;" {
                    return Err(Fault::new(offset, "the XML is escaped, with `&lt;` for `<`: unescape it first"));
                }
                self.add_text(self.entities.expand(reference).at(offset)?, end, text)
            }
            Event::DocType(doctype) => {
                self.entities.declare(part_of(self.text, doctype)).at(offset_in(self.text, doctype))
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
    fn enter(&mut self, start: &BytesStart, end: usize, is_empty: bool) -> Parsed<bool> {
        let offset = end - start.len() - "<".len();
        if offset >= self.next_poll {
            self.next_poll = offset + BYTES_A_POLL;
            check_control(self.control).at(offset)?;
        }
        if self.open.len() == limits::NESTING {
            return Err(Fault::new(offset, format!("elements nest beyond the limit of {} levels", limits::NESTING)));
        }
        let name = start.name().into_inner();
        let attributes = offset + 1 + name.len();
        // Two stray quotes hide all between them in one tag, which no reader may look at.
        if attributes < end
            && has_angle(start.attributes_raw())
            && start.attributes().with_checks(false).any(|one| one.is_err())
        {
            return Err(Fault::new(offset, unbalanced_quote(part_of(self.text, name))));
        }
        let local_name = offset + 1 + after_prefix(name);
        self.open.push(TagSpan { start: offset, local_name, attributes, end });
        self.is_empty = is_empty;
        Ok(true)
    }

    #[cold]
    fn cut_off(&self) -> Fault {
        let inside = self.open_name().map_or("a tag".into(), |name| format!("the element {}", Quoted(name)));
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
            XmlError::Syntax(syntax) if *syntax != SyntaxError::InvalidBangMarkup => self.cut_off().into_cause(),
            _ if !rest.contains('>') => self.cut_off().into_cause(),
            XmlError::IllFormed(IllFormedError::UnclosedReference) => BARE_AMPERSAND.into(),
            _ => format!("bad XML: {}", error.to_string().chars().take(200).collect::<String>()),
        };
        Fault::new(self.reader.error_position() as usize, cause)
    }
}

/// The library hands back `bytes` of the `text` that it was given, cut at signs of ASCII. So they need no decoding.
#[inline(always)]
pub(in crate::formats) fn part_of<'a>(text: &'a str, bytes: &[u8]) -> &'a str {
    let start = offset_in(text, bytes);
    &text[start..start + bytes.len()]
}

#[inline(always)]
fn offset_in(text: &str, bytes: &[u8]) -> usize {
    bytes.as_ptr().addr() - text.as_ptr().addr()
}

/// Whether there is a `<`. Most tags are too short to pay for a call of `memchr`.
#[inline(always)]
fn has_angle(bytes: &[u8]) -> bool {
    let has = |bytes: &[u8]| bytes.iter().fold(false, |any, &byte| any | (byte == b'<'));
    match (bytes.last_chunk::<16>(), bytes.last_chunk::<8>()) {
        (Some(last), _) => has(last) || bytes.as_chunks::<16>().0.iter().any(|chunk| has(chunk)),
        (_, Some(last)) => has(last) | has(&bytes[..8]),
        _ => has(bytes),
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

/// An empty prefix points into the text too, as `memcmp` is very slow on the address of a literal `""`.
#[inline(always)]
fn split_prefix(name: &str) -> (&str, &str) {
    let (prefix, local_name) = name.split_at(after_prefix(name.as_bytes()));
    (prefix.strip_suffix(':').unwrap_or(prefix), local_name)
}

/// Where the local part of a name begins.
#[inline(always)]
fn after_prefix(name: &[u8]) -> usize {
    name.iter().position(|&byte| byte == b':').map_or(0, |colon| colon + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_angle_is_found_wherever_it_lies() {
        for length in 0..50 {
            for at in 0..=length {
                let bytes: Vec<_> = (0..length).map(|other| if other == at { b'<' } else { b'x' }).collect();
                assert_eq!(has_angle(&bytes), at < length);
            }
        }
    }
}
