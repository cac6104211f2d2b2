//! Writing nets and patterns, for programs and for people.

mod csv;
mod dot;
mod draw;
mod escape;
mod findings;
mod format;
mod gspan;
mod html;
pub(crate) mod jsonl;
mod netgraph;
mod pnml;
mod reading_order;
mod text;
mod words;
mod writer;

use std::fmt;

pub use draw::svg;
pub use format::Format;
pub use writer::{RunInfo, Writer};

use crate::net::{Arc, ArcKind, Net};
use crate::pattern::{Occurrence, Pattern};

/// One thing to write: a plain net, or the net of a pattern.
#[derive(Clone, Copy)]
struct Item<'a> {
    /// Its position in the whole output, from 1.
    number: u64,
    net: &'a Net,
    pattern: Option<&'a Pattern>,
}

impl<'a> Item<'a> {
    /// Its name, unless that is empty or only repeats the id, as a mined pattern's does.
    fn own_name(self) -> Option<&'a str> {
        let name = self.net.name.as_str();
        let is_id = self.pattern.is_some_and(|pattern| name == pattern.id.to_string());
        (!name.is_empty() && !is_id).then_some(name)
    }

    /// Whether occurrences were asked for, though there may be none.
    fn lists_occurrences(self) -> bool {
        self.pattern.is_some_and(|pattern| pattern.occurrences.is_some())
    }

    fn occurrences(self) -> &'a [Occurrence] {
        self.pattern.and_then(|pattern| pattern.occurrences.as_deref()).unwrap_or_default()
    }

    /// Its nodes and arcs, as a measure of the work to write it.
    fn parts(self) -> usize {
        self.net.places.len() + self.net.transitions.len() + self.net.arcs.len()
    }
}

/// Orders what stands for an arc's place and transition as source and target.
fn arc_ends<T>(arc: &Arc, place: T, transition: T) -> (T, T) {
    if arc.kind == ArcKind::Output { (transition, place) } else { (place, transition) }
}

/// The name of any kind but the normal one.
fn special_kind(kind: ArcKind) -> Option<&'static str> {
    match kind {
        ArcKind::Input | ArcKind::Output => None,
        ArcKind::Inhibitor => Some("inhibitor"),
        ArcKind::Reset => Some("reset"),
        ArcKind::Read => Some("read"),
    }
}

fn to_string(write: impl FnOnce(&mut String) -> fmt::Result) -> String {
    let mut text = String::new();
    write(&mut text).expect("a string takes whatever is written to it");
    text
}
