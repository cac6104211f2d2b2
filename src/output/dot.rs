//! Graphviz: one `digraph` per net.

use std::fmt::{self, Write};

use super::escape::{Plain, visible};
use super::{Item, RunInfo, arc_ends, findings, words};
use crate::net::ArcKind;

pub(super) fn write(item: Item<'_>, info: &RunInfo, out: &mut String) -> fmt::Result {
    let net = item.net;
    writeln!(out, "digraph n{} {{", item.number)?;
    let heading = quoted(&words::heading(item, info));
    writeln!(out, "  graph [rankdir=LR, fontname=Helvetica, fontsize=11, labelloc=t, label={heading}];")?;
    out.push_str("  node [fontname=Helvetica, fontsize=11, label=\"\"];\n");
    out.push_str("  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];\n");
    for (index, place) in net.places.iter().enumerate() {
        write!(out, "  p{index} [shape=circle, width=0.3")?;
        let caption = match place.capacity {
            Some(capacity) => &format!("{} (max {capacity})", place.label),
            None => place.label.as_str(),
        };
        if !caption.is_empty() {
            write!(out, ", xlabel={}", quoted(caption.trim_start()))?;
        }
        out.push_str("];\n");
    }
    for (index, transition) in net.transitions.iter().enumerate() {
        match transition.label.as_str() {
            "" => writeln!(out, "  t{index} [shape=box, width=0.15, style=filled, fillcolor=black];")?,
            label => writeln!(out, "  t{index} [shape=box, label={}];", quoted(label))?,
        }
    }
    for arc in &net.arcs {
        let (source, target) = arc_ends(arc, ('p', arc.place.0), ('t', arc.transition.0));
        write!(out, "  {}{} -> {}{}", source.0, source.1, target.0, target.1)?;
        match (arc_style(arc.kind), arc.weight) {
            (None, 1) => {}
            (None, weight) => write!(out, " [label={weight}]")?,
            (Some(style), 1) => write!(out, " [{style}]")?,
            (Some(style), weight) => write!(out, " [{style}, label={weight}]")?,
        }
        out.push_str(";\n");
    }
    findings::write_comments(item, "  // ", quote, out)?;
    out.write_str("}\n")
}

fn arc_style(kind: ArcKind) -> Option<&'static str> {
    match kind {
        ArcKind::Input | ArcKind::Output => None,
        ArcKind::Inhibitor => Some("arrowhead=odot"),
        ArcKind::Reset => Some("arrowhead=normalnormal"),
        ArcKind::Read => Some("arrowhead=none, style=dashed"),
    }
}

fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    quote(text, &mut quoted);
    quoted
}

/// Graphviz expands both `\N` and `&lt;` inside quotes.
fn quote(text: &str, out: &mut String) {
    const PLAIN: Plain = Plain::all_but(b"\\\"&");
    out.push('"');
    if PLAIN.holds(text.as_bytes()) {
        out.push_str(text);
    } else {
        out.push_str(&visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"));
    }
    out.push('"');
}
