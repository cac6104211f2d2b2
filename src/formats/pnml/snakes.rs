//! The arc inscriptions of SNAKES. They are terms, but those on black tokens mean a weight and a kind.

use crate::formats::fault::Parsed;
use crate::formats::xml::XmlCursor;

pub(super) struct BlackTokens<'a> {
    pub count: u64,
    /// `test`, `inhibitor`, or empty for a normal arc.
    pub kind: &'a str,
}

/// Whether a `value` with this text and first child is the black token.
pub(super) fn is_black_token(text: &str, child: Option<&str>) -> bool {
    child == Some("token") && text.trim().is_empty()
}

/// Reads the rest of the element `name`. `None` if it is no term of SNAKES, or needs coloured tokens.
pub(super) fn read_term<'a>(xml: &mut XmlCursor<'a>, name: &'a str) -> Parsed<Option<BlackTokens<'a>>> {
    let kind = match name {
        "test" | "inhibitor" => name,
        "multiarc" | "expression" => "",
        _ => return xml.skip().map(|()| None),
    };
    let count = if kind.is_empty() { count_tokens(xml, name)? } else { count_in_children(xml)? };
    Ok(count.filter(|&count| count > 0).map(|count| BlackTokens { count, kind }))
}

/// The black tokens in the rest of the element `name`, if it holds nothing else.
fn count_tokens(xml: &mut XmlCursor, name: &str) -> Parsed<Option<u64>> {
    if matches!(name, "multiarc" | "annotation") {
        return count_in_children(xml);
    }
    let (text, child) = xml.text()?;
    Ok(match (name, text.trim()) {
        ("value", text) if is_black_token(text, child) => Some(1),
        ("expression", "dot") => Some(1),
        // An inhibitor has a condition, which is `True` unless it looks at colours.
        ("condition", "True") => Some(0),
        _ => None,
    })
}

fn count_in_children(xml: &mut XmlCursor) -> Parsed<Option<u64>> {
    let mut total = Some(0);
    while let Some(child) = xml.child()? {
        total = total.zip(count_tokens(xml, child.name)?).map(|(total, count)| total + count);
    }
    Ok(total)
}
