//! Writing nets, patterns, summaries and comparisons, for programs and for people.

mod contrast;
mod csv;
mod dot;
mod draw;
mod entries;
mod escape;
mod findings;
mod format;
mod graphs;
mod gspan;
mod html;
mod item;
mod jsonl;
mod jsonl_of_codes;
mod netgraph;
mod numbers;
mod pnml;
mod reading_order;
mod run_info;
mod structure;
mod svmlight;
mod text;
mod words;
mod writer;

use std::fmt;

pub use draw::svg;
pub use format::Format;
#[doc(hidden)]
pub use numbers::counted;
pub use run_info::RunInfo;
#[doc(hidden)]
pub use structure::structure_line;
pub use svmlight::write_svmlight;
pub use writer::Writer;

use crate::net::{Arc, ArcKind};
use item::{Figures, Item};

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
