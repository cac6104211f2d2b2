//! Step 5: patterns as nets.

mod canonical;
mod rebuild;

use std::fmt;
use std::str::FromStr;

pub(crate) use canonical::{Canonical, Canoniser, has_stray_place, typed_graph};
pub(crate) use rebuild::{Skeleton, rebuild};

use crate::net::{Net, Text};
use crate::{Error, Result};

/// A hash of a pattern's canonical form: the same in every run, collection and release.
///
/// It is shown as 32 hexadecimal digits, which sort as the ids do, and is parsed from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PatternId(pub(crate) u128);

impl fmt::Display for PatternId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

impl FromStr for PatternId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // `from_str_radix` alone would take a sign, or an id that was cut short.
        let is_whole = text.len() == 32 && !text.starts_with('+');
        let id = u128::from_str_radix(text, 16).ok().filter(|_| is_whole).map(Self);
        id.ok_or_else(|| Error::Settings(format!("{text:?} is no pattern id: give all 32 hexadecimal digits")))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_parsed_from_all_of_its_digits_and_from_nothing_else() {
        for id in [0, 0xabc, u128::MAX].map(PatternId) {
            assert_eq!(id.to_string().parse::<PatternId>().unwrap(), id);
            assert_eq!(id.to_string().to_uppercase().parse::<PatternId>().unwrap(), id);
        }
        for text in ["".into(), "abc".into(), "0".repeat(33), "g".repeat(32), "é".repeat(16), format!("+{:031}", 1)] {
            assert!(text.parse::<PatternId>().is_err(), "{text}");
        }
    }
}
