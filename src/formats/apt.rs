//! APT's Petri nets: sections such as `.places`, `.transitions` and `.flows`, in any order.

use std::borrow::Cow;

use super::builder::{Builder, check_arcs};
use super::caveat::Caveat;
use super::fault::{At, Fault, Parsed, Quoted, either};
use super::outcome::PassageOutcome;
use super::passage::Passage;
use super::scanner::{Scanner, Syntax};
use super::values;
use crate::net::{ArcKind, Net};

static SYNTAX: Syntax = Syntax::new(&[("//", "\n"), ("/*", "*/")], b",:={}[]*\"/>");

/// An arc whose ends may be declared later.
struct Flow<'a> {
    offset: usize,
    transition: &'a str,
    place: &'a str,
    kind: ArcKind,
    weight: u64,
}

pub(super) fn read(passage: Passage, outcome: &mut PassageOutcome) -> Parsed<Net> {
    // Scripts escape quotes and backslashes. APT itself does not, and so may end a string in a backslash.
    let (net, has_flows) = either(read_escaping(b"\"\\", passage), || read_escaping(b"", passage))?;
    if !has_flows && !net.places.is_empty() && !net.transitions.is_empty() {
        outcome.note(Caveat::NoFlows, || Fault::new(passage.text.trim_end().len(), "the file may be cut off"));
    }
    Ok(net)
}

/// The net, and whether it has a `.flows` section. In strings, a backslash protects the characters of `escaped`.
fn read_escaping(escaped: &[u8], passage: Passage) -> Parsed<(Net, bool)> {
    let scanner = &mut Scanner::new(passage.text, &SYNTAX)?;
    let mut builder = Builder::new(passage.control);
    let mut flows = Vec::new();
    let (mut has_nodes, mut has_flows) = (false, false);
    while !scanner.is_done() {
        let offset = scanner.offset();
        match scanner.word("a section such as `.places`")? {
            ".name" | ".description" => drop(string(scanner, escaped)?),
            ".type" => match scanner.word("`PN` or `LPN`")? {
                "PN" | "LPN" => {}
                "LTS" => return Err(Fault::new(offset, "`.type LTS` is a transition system, not a net")),
                other => return Err(Fault::new(offset, format!("unknown type {}: expected PN or LPN", Quoted(other)))),
            },
            ".options" if in_section(scanner) => drop(options(scanner, escaped)?),
            ".options" => {}
            section @ (".places" | ".transitions") => {
                has_nodes = true;
                nodes(scanner, escaped, &mut builder, section == ".places")?;
            }
            ".flows" => {
                has_flows = true;
                while in_section(scanner) {
                    flow(scanner, &mut flows)?;
                    bracketed_options(scanner, escaped)?;
                }
            }
            ".initial_marking" | ".final_markings" => {
                while in_section(scanner) {
                    multiset(scanner, |_, _, _| Ok(()))?;
                    scanner.mark(",")?;
                }
            }
            other => return Err(Fault::new(offset, format!("unknown section {}", Quoted(other)))),
        }
    }
    if !has_nodes {
        return Err(scanner.expected("`.places`"));
    }
    for Flow { offset, transition, place, kind, weight } in flows {
        let (transition, place) = (builder.transition(transition).at(offset)?, builder.place(place).at(offset)?);
        builder.add_arc(transition, place, kind, weight).at(offset)?;
    }
    Ok((builder.finish(passage.file).at(0)?, has_flows))
}

fn in_section(scanner: &Scanner) -> bool {
    !scanner.is_done() && !scanner.rest().starts_with('.')
}

fn nodes(scanner: &mut Scanner, escaped: &[u8], builder: &mut Builder, are_places: bool) -> Parsed<()> {
    while in_section(scanner) {
        let (offset, id) = (scanner.offset(), scanner.word("a name")?);
        let label = bracketed_options(scanner, escaped)?;
        let label = label.as_deref().unwrap_or(id);
        let added = if are_places {
            builder.add_place(id, label, None).map(drop)
        } else {
            builder.add_transition(id, label).map(drop)
        };
        added.at(offset)?;
    }
    Ok(())
}

/// Reads [`options`] in brackets, if there are any.
fn bracketed_options<'a>(scanner: &mut Scanner<'a>, escaped: &[u8]) -> Parsed<Option<Cow<'a, str>>> {
    if !scanner.mark("[")? || scanner.mark("]")? {
        return Ok(None);
    }
    let label = options(scanner, escaped)?;
    scanner.expect_mark("]").map(|()| label)
}

/// Reads `key="value", key, …`, and returns the value of `label`.
fn options<'a>(scanner: &mut Scanner<'a>, escaped: &[u8]) -> Parsed<Option<Cow<'a, str>>> {
    let mut label = None;
    loop {
        let key = scanner.word("an option")?;
        if scanner.mark("=")? {
            let value = string(scanner, escaped)?;
            if key == "label" {
                label = Some(value);
            }
        }
        if !scanner.mark(",")? {
            return Ok(label);
        }
    }
}

fn flow<'a>(scanner: &mut Scanner<'a>, flows: &mut Vec<Flow<'a>>) -> Parsed<()> {
    let transition = scanner.word("a transition's name")?;
    for (mark, kind) in [(":", ArcKind::Input), ("->", ArcKind::Output)] {
        scanner.expect_mark(mark)?;
        multiset(scanner, |weight, place, offset| {
            check_arcs(flows.len())?;
            flows.push(Flow { offset, transition, place, kind, weight: values::weight(weight)? });
            Ok(())
        })?;
    }
    Ok(())
}

/// Reads `{2*p, q}`.
fn multiset<'a>(
    scanner: &mut Scanner<'a>,
    mut entry: impl FnMut(&str, &'a str, usize) -> Result<(), String>,
) -> Parsed<()> {
    scanner.expect_mark("{")?;
    while !scanner.mark("}")? {
        let (offset, first) = (scanner.offset(), scanner.word("a place's name or `}`")?);
        let (count, place) = if scanner.mark("*")? { (first, scanner.word("a place's name")?) } else { ("1", first) };
        entry(count, place, offset).at(offset)?;
        if !scanner.mark(",")? && !scanner.rest().starts_with('}') {
            return Err(scanner.expected("`,` or `}`"));
        }
    }
    Ok(())
}

fn string<'a>(scanner: &mut Scanner<'a>, escaped: &[u8]) -> Parsed<Cow<'a, str>> {
    scanner.name("a string", *b"\"\"", escaped)
}
