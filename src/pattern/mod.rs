//! Step 5: patterns as nets.

mod canonical;
mod rebuild;

use std::fmt;

pub(crate) use canonical::{Canonical, Canoniser, has_stray_place, typed_graph};
pub(crate) use rebuild::rebuild;

use crate::net::{Net, Text};

/// A hash of a pattern's canonical form: the same in every run, collection and release.
///
/// It is shown as 32 hexadecimal digits, which sort as the ids do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PatternId(pub(crate) u128);

impl fmt::Display for PatternId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

/// A complete subnet up to isomorphism, with its support.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pattern {
    /// Equal for isomorphic patterns.
    pub id: PatternId,
    /// The number of nets that contain it.
    pub support: u64,
    /// The subnet. A mined one is in canonical order, and named by its id.
    pub net: Net,
    /// One occurrence in each containing net, in order of name, if they were asked for.
    pub occurrences: Option<Vec<Occurrence>>,
}

impl Pattern {
    /// The number of its transitions.
    pub fn size(&self) -> usize {
        self.net.transitions.len()
    }
}

/// Where a net contains a pattern.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Occurrence {
    /// The name of the net.
    pub name: Text,
    /// The ids of its transitions, in the order of the pattern's transitions.
    pub transitions: Vec<Text>,
    /// How often the net holds the pattern, if that was asked for.
    pub count: Option<OccurrenceCount>,
}

/// The number of sets of transitions in one net whose complete subnet is a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct OccurrenceCount {
    /// At most a million.
    pub occurrences: u64,
    /// Whether counting stopped at a million.
    pub more: bool,
}
