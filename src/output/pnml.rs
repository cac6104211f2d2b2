//! PNML: ISO place/transition nets, with ProM's marks for silent transitions and arc kinds.

use std::fmt::{self, Write};

use compact_str::format_compact;

use super::escape::{Xml, is_illegal_in_xml};
use super::{Item, RunInfo, arc_ends, findings, jsonl, special_kind};
use crate::net::{Arc, Net, Text};

pub(super) const HEADER: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n";
pub(super) const FOOTER: &str = "</pnml>\n";

const NET_TYPE: &str = "http://www.pnml.org/version-2009/grammar/ptnet";
const OUR_BLOCK: &str = r#"<toolspecific tool="pspan" version="1">"#;
const SILENT: &str = r#"<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>"#;

/// Appends one `net` element.
pub(super) fn write(item: Item<'_>, info: &RunInfo, out: &mut String) -> fmt::Result {
    let Item { number, net, .. } = item;
    let ids = XmlIds::of(net, number);
    writeln!(out, r#"  <net id="n{number}" type="{NET_TYPE}">"#)?;
    writeln!(out, "    <name><text>{}</text></name>", Xml(&net.name))?;
    findings::write_pnml(item, info, out)?;
    writeln!(out, r#"    <page id="n{number}-page">"#)?;
    for (index, place) in net.places.iter().enumerate() {
        out.extend([r#"      <place id=""#, &ids.places[index], r#"">"#]);
        write_label(&place.label, out)?;
        if let Some(capacity) = place.capacity {
            write!(out, "<capacity><text>{capacity}</text></capacity>")?;
        }
        out.push_str("</place>\n");
    }
    for (index, transition) in net.transitions.iter().enumerate() {
        out.extend([r#"      <transition id=""#, &ids.transitions[index], r#"">"#]);
        write_label(&transition.label, out)?;
        if transition.label.is_empty() {
            out.push_str(SILENT);
        }
        out.push_str("</transition>\n");
    }
    for (index, arc) in net.arcs.iter().enumerate() {
        write_arc(index, arc, &ids, out)?;
    }
    out.write_str("    </page>\n  </net>\n")
}

/// An empty name is written too: without any, a reader takes the ids for labels.
fn write_label(label: &str, out: &mut String) -> fmt::Result {
    out.push_str("<name><text>");
    Xml(label).append_to(out)?;
    out.push_str("</text></name>");
    if label.contains(is_illegal_in_xml) {
        write!(out, "{OUR_BLOCK}<exactLabel>{}</exactLabel></toolspecific>", Xml(&jsonl::quoted(label)))?;
    }
    Ok(())
}

fn write_arc(index: usize, arc: &Arc, ids: &XmlIds, out: &mut String) -> fmt::Result {
    let (source, target) = arc_ends(arc, &ids.places[arc.place.index()], &ids.transitions[arc.transition.index()]);
    out.push_str(&ids.arc_opening);
    out.push_str(itoa::Buffer::new().format(index));
    out.push_str(r#"" source=""#);
    out.push_str(source);
    out.push_str(r#"" target=""#);
    out.push_str(target);
    out.push('"');
    let kind = special_kind(arc.kind);
    // The standard has no arc kinds. TAPAAL looks for this attribute, ProM and pm4py for `arctype`, GreatSPN for `type`.
    if let Some(kind) = kind {
        write!(out, r#" type="{kind}""#)?;
    }
    if arc.weight == 1 && kind.is_none() {
        return out.write_str("/>\n");
    }
    out.push('>');
    if arc.weight != 1 {
        write!(out, "<inscription><text>{}</text></inscription>", arc.weight)?;
    }
    if let Some(kind) = kind {
        write!(out, r#"<arctype><text>{kind}</text></arctype><type value="{kind}"/>"#)?;
    }
    out.write_str("</arc>\n")
}

/// Gives nodes ids that are XML names and unique in the whole document, as PNML demands.
///
/// The first net keeps its ids, net 2 gets `n2.` before each, and an id that is no XML name
/// gives way to one like `n2-p0`.
struct XmlIds {
    places: Vec<Text>,
    transitions: Vec<Text>,
    /// An arc's element up to the number in its id.
    arc_opening: String,
}

impl XmlIds {
    fn of(net: &Net, number: u64) -> Self {
        let prefix = format_compact!("n{number}.");
        let id = |own: &Text, kind: char, index: usize| {
            if !own.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')) {
                format_compact!("n{number}-{kind}{index}")
            } else if number == 1 && own.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && !looks_made(own)
            {
                own.clone()
            } else {
                prefix.clone() + own
            }
        };
        Self {
            places: net.places.iter().zip(0..).map(|(place, index)| id(&place.id, 'p', index)).collect(),
            transitions: net.transitions.iter().zip(0..).map(|(one, index)| id(&one.id, 't', index)).collect(),
            arc_opening: format!(r#"      <arc id="n{number}-a"#),
        }
    }
}

/// Whether `id` could clash with one that is made here.
fn looks_made(id: &str) -> bool {
    let stem = id.split(['-', '.']).next().unwrap_or(id);
    stem.strip_prefix('n').is_some_and(|digits| digits.parse::<u64>().is_ok())
}
