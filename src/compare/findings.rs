//! What a comparison states.

use crate::Limit;
use crate::pattern::Pattern;

/// One of the two groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The group that was named first.
    First,
    /// The other.
    Second,
}

impl Side {
    /// Both, in order.
    pub const BOTH: [Self; 2] = [Self::First, Self::Second];

    /// Its position in a pair of groups or supports.
    pub fn index(self) -> usize {
        self as usize
    }
}

/// A group's name and size.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// What the output calls it.
    pub name: String,
    /// The number of its nets.
    pub nets: u64,
}

/// How a pattern is spread over the two groups.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contrast {
    /// The number of nets that contain it, in each group.
    pub supports: [u64; 2],
    /// The group in which the greater share of nets contains it.
    pub side: Side,
    /// The decimal logarithm of the two-sided p of Fisher's exact test, to ten decimals.
    pub log10_p: f64,
    /// p times the number of patterns tested. It may round to 0.
    pub adjusted_p: f64,
}

/// A significant pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// Its position in the list, from 1.
    pub rank: u64,
    /// Its support is that in both groups together.
    pub pattern: Pattern,
    /// What sets the groups apart.
    pub contrast: Contrast,
    /// The group of each of the pattern's occurrences.
    pub sides: Vec<Side>,
}

/// The figures of a comparison.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// What was compared.
    pub groups: [Group; 2],
    /// The bound on the chance of any false finding.
    pub alpha: f64,
    /// The support from which up closed patterns were tested. None if a limit left no threshold complete.
    pub min_support: Option<u64>,
    /// The number of those patterns.
    pub tested: u64,
    /// How many of them are significant, hidden ones too.
    pub significant: u64,
    /// How many of those are listed, for each side.
    pub listed: [u64; 2],
    /// Whether no pattern could have been significant, however it was spread over groups of these sizes.
    pub is_too_small: bool,
    /// For each group, the fewest of its nets that a pattern which the other group lacks needs to be found.
    /// None if even all of them are too few.
    pub least_detectable: [Option<u64>; 2],
    /// No pattern of more transitions was tested.
    pub max_size: Option<usize>,
    /// The limit that kept the threshold above the one that was due. The test holds all the same, for fewer patterns.
    pub stopped_at: Option<Limit>,
}

impl Verdict {
    /// The nets of both groups.
    pub fn nets(&self) -> u64 {
        self.groups.iter().map(|group| group.nets).sum()
    }

    /// The findings in the list.
    pub fn findings(&self) -> u64 {
        self.listed.iter().sum()
    }
}
