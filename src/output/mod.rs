//! Writing nets and patterns, for programs and for people.

mod format;
pub(crate) mod jsonl;
mod writer;

pub use format::Format;
pub use writer::{RunInfo, Writer};

use crate::net::{Arc, ArcKind, Net};
use crate::pattern::Pattern;

/// One thing to write: a plain net, or the net of a pattern.
#[derive(Clone, Copy)]
struct Item<'a> {
    /// Its position in the whole output, from 1.
    number: u64,
    net: &'a Net,
    pattern: Option<&'a Pattern>,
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
