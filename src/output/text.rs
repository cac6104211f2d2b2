//! Text for people: a heading, then one line per transition.

use std::borrow::Cow;
use std::fmt::{self, Write};

use foldhash::HashMap;
use unicode_width::UnicodeWidthStr;

use super::escape::visible;
use super::reading_order::{Twins, transitions_along_the_flow, twins};
use super::{Item, RunInfo, special_kind, words};
use crate::net::{Arc, ArcKind, Net};
use crate::summarize::Coverage;

const LEGEND: &str = "Each line is a transition with its inputs -> outputs. A [place] is shared, a (place) is not.\n";

/// A longer label pushes only its own line out of the column.
const LABEL_COLUMN: usize = 40;

/// The fragments of a summary that are shown, unless another number is asked for.
pub(super) const FRAGMENTS_SHOWN: u64 = 10;

/// What comes before the first `shown` fragments of a summary.
pub(super) fn opening(coverage: &Coverage, shown: u64) -> String {
    let lines = words::totals(coverage).into_iter().chain(words::partial_summary_notice(coverage));
    lines.chain((shown > 0).then(String::new)).map(|line| line + "\n").collect()
}

/// What comes after them.
pub(super) fn closing(coverage: &Coverage, shown: u64) -> String {
    const REPORT: &str = "-o report.html draws the fragments, and each net with its uses.";
    match (coverage.fragments, words::grouped(coverage.fragments)) {
        (0, _) => String::new(),
        (all, _) if all == shown => format!("\n{REPORT}\n"),
        (all, grouped) => format!(
            "\nShown: the best {} of {grouped} fragments. --top {all} lists them all.\n{REPORT}\n",
            words::grouped(shown)
        ),
    }
}

pub(super) fn write(item: Item<'_>, info: &RunInfo, out: &mut String) -> fmt::Result {
    let net = item.net;
    if item.number == 1 {
        out.push_str(LEGEND);
    }
    writeln!(out, "\n{}", words::heading(item, info))?;

    let order = transitions_along_the_flow(net);
    let mut arcs = vec![Vec::new(); net.transitions.len()];
    net.arcs.iter().for_each(|arc| arcs[arc.transition.index()].push(arc));
    arcs.iter_mut().for_each(|arcs| arcs.sort_unstable_by_key(|arc| (arc.kind, arc.place)));
    let mut places = Places::of(net);

    let labels: Vec<_> = net.transitions.iter().map(|transition| transition_label(&transition.label)).collect();
    let column = labels.iter().map(|label| label.width()).filter(|&width| width <= LABEL_COLUMN).max().unwrap_or(0);
    for &transition in &order {
        let label = &labels[transition];
        write!(out, "  {label}{:1$} ", "", column.saturating_sub(label.width()))?;
        write_arcs(&arcs[transition], &mut places, out)?;
    }
    write_lone_places(&mut places, out)?;

    for occurrence in item.listed() {
        let ids: Vec<_> = order.iter().filter_map(|&at| occurrence.transitions.get(at)).map(|id| visible(id)).collect();
        writeln!(out, "    in {}{}: {}", visible(&occurrence.name), words::how_often(occurrence), ids.join(", "))?;
    }
    words::unlisted(item).map_or(Ok(()), |rest| writeln!(out, "    {rest}"))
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
    out.write_char('\n')
}

fn write_lone_places(places: &mut Places<'_>, out: &mut String) -> fmt::Result {
    let is_lone = |&place: &usize| places.touched[place] == Touched::Never && places.stands_for_its_twins(place);
    let lone: Vec<_> = (0..places.touched.len()).filter(is_lone).collect();
    if lone.is_empty() {
        return Ok(());
    }
    out.push_str("    without arcs:");
    for place in lone {
        out.push(' ');
        places.write(place, out)?;
    }
    out.write_char('\n')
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
enum Touched {
    Never,
    OnlyBy(usize),
    BySeveral,
}

/// Names places, numbering those whose label does not tell them apart as they first appear.
struct Places<'a> {
    net: &'a Net,
    twins: Vec<Twins>,
    touched: Vec<Touched>,
    /// For each label, how many places bear it and how many of them have a number by now.
    namesakes: HashMap<&'a str, (usize, usize)>,
    numbers: Vec<Option<usize>>,
}

impl<'a> Places<'a> {
    fn of(net: &'a Net) -> Self {
        let mut touched = vec![Touched::Never; net.places.len()];
        for arc in &net.arcs {
            let (known, own) = (&mut touched[arc.place.index()], Touched::OnlyBy(arc.transition.index()));
            *known = if *known == Touched::Never || *known == own { own } else { Touched::BySeveral };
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
        let (open, close) = if self.touched[index] == Touched::BySeveral { ('[', ']') } else { ('(', ')') };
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
