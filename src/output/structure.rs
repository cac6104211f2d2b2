//! A net in the notation for people: each transition with its inputs and outputs.

use std::borrow::Cow;
use std::fmt::{self, Write};

use foldhash::HashMap;
use unicode_width::UnicodeWidthStr;

use super::escape::visible;
use super::reading_order::{Twins, transitions_along_the_flow, twins};
use super::{special_kind, to_string};
use crate::net::{Arc, ArcKind, Net};

/// A longer label pushes only its own line out of the column.
const LABEL_COLUMN: usize = 40;

/// Appends a line for each transition, in `order`.
pub(super) fn write_lines(net: &Net, order: &[usize], out: &mut String) -> fmt::Result {
    let (arcs, mut places) = (arcs_by_transition(net), Places::of(net));
    let labels: Vec<_> = net.transitions.iter().map(|transition| transition_label(&transition.label)).collect();
    let column = labels.iter().map(|label| label.width()).filter(|&width| width <= LABEL_COLUMN).max().unwrap_or(0);
    for &transition in order {
        let label = &labels[transition];
        write!(out, "  {label}{:1$} ", "", column.saturating_sub(label.width()))?;
        write_arcs(&arcs[transition], &mut places, out)?;
        out.push('\n');
    }
    match to_string(|lone| write_lone_places(&mut places, lone)).as_str() {
        "" => Ok(()),
        lone => writeln!(out, "    without arcs:{lone}"),
    }
}

/// A connected net on one line, as in CSV: each transition with its places, joined by ` | `.
pub fn structure_line(net: &Net) -> String {
    let (arcs, mut places) = (arcs_by_transition(net), Places::of(net));
    to_string(|out| {
        transitions_along_the_flow(net).into_iter().try_for_each(|transition| {
            out.push_str(if out.is_empty() { "" } else { " | " });
            out.push_str(&transition_label(&net.transitions[transition].label));
            write_arcs(&arcs[transition], &mut places, out)
        })
    })
}

fn arcs_by_transition(net: &Net) -> Vec<Vec<&Arc>> {
    let mut arcs = vec![Vec::new(); net.transitions.len()];
    net.arcs.iter().for_each(|arc| arcs[arc.transition.index()].push(arc));
    arcs.iter_mut().for_each(|arcs| arcs.sort_unstable_by_key(|arc| (arc.kind, arc.place)));
    arcs
}

fn write_arcs(arcs: &[&Arc], places: &mut Places<'_>, out: &mut String) -> fmt::Result {
    for kind in [ArcKind::Input, ArcKind::Output, ArcKind::Inhibitor, ArcKind::Reset, ArcKind::Read] {
        if kind == ArcKind::Output {
            out.push_str(" ->");
        }
        let mut lead = special_kind(kind);
        for arc in arcs.iter().filter(|arc| arc.kind == kind) {
            if !places.stands_for_its_twins(arc.place.index()) {
                continue;
            }
            if let Some(name) = lead.take() {
                write!(out, "; {name}")?;
            }
            out.push(' ');
            if arc.weight != 1 {
                write!(out, "{}*", arc.weight)?;
            }
            places.write(arc.place.index(), out)?;
        }
    }
    Ok(())
}

fn write_lone_places(places: &mut Places<'_>, out: &mut String) -> fmt::Result {
    let is_lone = |&place: &usize| places.touched[place] == PlaceUse::Never && places.stands_for_its_twins(place);
    for place in (0..places.touched.len()).filter(is_lone).collect::<Vec<_>>() {
        out.push(' ');
        places.write(place, out)?;
    }
    Ok(())
}

fn transition_label(label: &str) -> Cow<'_, str> {
    if label.is_empty() { "(no label)".into() } else { quoted_if(label.starts_with(['(', '"']), label) }
}

/// Quotes set a label apart from the signs around it.
fn quoted_if(needed: bool, label: &str) -> Cow<'_, str> {
    if !needed {
        return visible(label);
    }
    format!("\"{}\"", visible(&label.replace('\\', "\\\\").replace('"', "\\\""))).into()
}

#[derive(Clone, Copy, PartialEq)]
enum PlaceUse {
    Never,
    OnlyBy(usize),
    BySeveral,
}

/// Names places, numbering those whose label does not tell them apart as they first appear.
struct Places<'a> {
    net: &'a Net,
    twins: Vec<Twins>,
    touched: Vec<PlaceUse>,
    /// For each label, how many places bear it and how many of them have a number by now.
    namesakes: HashMap<&'a str, (usize, usize)>,
    numbers: Vec<Option<usize>>,
}

impl<'a> Places<'a> {
    fn of(net: &'a Net) -> Self {
        let mut touched = vec![PlaceUse::Never; net.places.len()];
        for arc in &net.arcs {
            let (known, own) = (&mut touched[arc.place.index()], PlaceUse::OnlyBy(arc.transition.index()));
            *known = if *known == PlaceUse::Never || *known == own { own } else { PlaceUse::BySeveral };
        }
        let mut namesakes = HashMap::<_, (usize, usize)>::default();
        net.places.iter().for_each(|place| namesakes.entry(place.label.as_str()).or_default().0 += 1);
        Self { net, twins: twins(net), touched, namesakes, numbers: vec![None; net.places.len()] }
    }

    fn stands_for_its_twins(&self, place: usize) -> bool {
        self.twins[place].first == place
    }

    fn write(&mut self, index: usize, out: &mut String) -> fmt::Result {
        let (place, count) = (&self.net.places[index], self.twins[index].count);
        let (open, close) = if self.touched[index] == PlaceUse::BySeveral { ('[', ']') } else { ('(', ')') };
        out.push(open);
        out.push_str(&quoted_if(place.label.contains(['[', ']', '(', ')', '#', '"']), &place.label));
        let (bearers, numbered) = self.namesakes.entry(&place.label).or_default();
        if place.label.is_empty() || *bearers > 1 {
            let first = *self.numbers[index].get_or_insert_with(|| std::mem::replace(numbered, *numbered + count) + 1);
            write!(out, "{}#{first}", if place.label.is_empty() { "" } else { " " })?;
            if count > 1 {
                write!(out, "..{}", first + count - 1)?;
            }
        }
        out.push(close);
        place.capacity.map_or(Ok(()), |capacity| write!(out, "/{capacity}"))
    }
}
