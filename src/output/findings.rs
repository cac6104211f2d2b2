//! What was found about a pattern or a fragment, as PNML holds it and as comments do.

use std::fmt::{self, Write};

use super::escape::{Xml, visible};
use super::{Figures, Item, RunInfo, words};

/// Appends a block of pspan's own to a `net` element. A plain net has none.
pub(super) fn write_pnml(item: Item<'_>, info: &RunInfo, out: &mut String) -> fmt::Result {
    if item.figures.is_none() && info.label_options_json.is_none() {
        return Ok(());
    }
    out.push_str("    <toolspecific tool=\"pspan\" version=\"1\">\n");
    write_figures(item, out)?;
    if let Some(options) = &info.label_options_json {
        writeln!(out, "      <labelOptions>{}</labelOptions>", Xml(options))?;
    }
    out.write_str("    </toolspecific>\n")
}

fn write_figures(item: Item<'_>, out: &mut String) -> fmt::Result {
    let Some((id, figures)) = item.figures else { return Ok(()) };
    let element = if matches!(figures, Figures::Fragment { .. }) { "fragment" } else { "pattern" };
    write!(out, r#"      <{element} hash="{id}""#)?;
    figures.named().iter().try_for_each(|(name, figure)| write!(out, r#" {name}="{figure}""#))?;
    write!(out, r#" size="{}""#, item.size())?;
    let mut known = figures.further().into_iter().filter(|(_, value)| !value.is_empty());
    known.try_for_each(|(name, value)| write!(out, r#" {name}="{value}""#))?;
    out.push_str("/>\n");
    item.listed().try_for_each(|entry| {
        write!(out, r#"      <occurrence in="{}""#, Xml(entry.name))?;
        if let Some(count) = entry.count {
            write!(out, r#" occurrences="{}"{}"#, count.occurrences, if count.more { r#" more="true""# } else { "" })?;
        }
        out.push('>');
        for id in entry.transitions.iter() {
            write!(out, "<at>{}</at>", Xml(id))?;
        }
        out.write_str("</occurrence>\n")
    })
}

/// Appends a line for each occurrence, after `lead`. `quote` appends a name or a list of ids safely.
pub(super) fn write_comments(
    item: Item<'_>,
    lead: &str,
    quote: fn(&str, &mut String),
    out: &mut String,
) -> fmt::Result {
    let mut ids = String::new();
    item.listed().for_each(|entry| {
        ids.clear();
        for (at, id) in entry.transitions.iter().enumerate() {
            ids.extend([if at > 0 { ", " } else { "" }, id]);
        }
        out.extend([lead, "in "]);
        quote(entry.name, out);
        out.extend([&words::how_often(entry.count), ": "]);
        quote(&ids, out);
        out.push('\n');
    });
    words::unlisted(item).map_or(Ok(()), |rest| writeln!(out, "{lead}{rest}"))
}

pub(super) fn unquoted(text: &str, out: &mut String) {
    out.push_str(&visible(text));
}
