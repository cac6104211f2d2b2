//! The facts of a summary.

use crate::Limit;
use crate::net::Net;
use crate::pattern::{Occurrence, PatternId};

/// A pattern that a summary uses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fragment {
    /// The id that mining gives to the same pattern.
    pub id: PatternId,
    /// The number of its uses.
    pub uses: u64,
    /// The number of nets with a use. Others may contain the pattern too.
    pub used_in: u64,
    /// How many of its uses are [blocks](super::SummarizeOptions::blocks), if the uses were asked for.
    pub block_uses: Option<u64>,
    /// The subnet, in canonical order and named by its id.
    pub net: Net,
    /// Its uses, by the name of the net and then by ids, if they were asked for.
    pub occurrences: Option<Vec<Occurrence>>,
}

impl Fragment {
    /// The number of its transitions.
    pub fn size(&self) -> usize {
        self.net.transitions.len()
    }

    /// The transitions saved by storing it once and putting one transition in place of each use.
    pub fn saving(&self) -> u64 {
        saving(self.uses, self.size())
    }
}

/// The totals of a whole summary, however few of its fragments are listed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The nets in the collection.
    pub nets: u64,
    /// Their transitions.
    pub transitions: u64,
    /// The fragments chosen.
    pub fragments: u64,
    /// Their uses.
    pub uses: u64,
    /// The transitions that lie in a use.
    pub covered: u64,
    /// The sum of the fragments' savings.
    pub saving: u64,
    /// The limit that kept the summary smaller than it could be.
    pub stopped_at: Option<Limit>,
}

/// 0 for a fragment that does not pay.
pub(super) fn saving(uses: u64, size: usize) -> u64 {
    (uses * (size as u64).saturating_sub(1)).saturating_sub(size as u64)
}
