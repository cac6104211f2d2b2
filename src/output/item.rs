//! One thing to write: a plain net, a pattern, a fragment, a finding or a change.

use super::contrast;
use super::entries::Entries;
use crate::compare::{Contrast, Finding, Side};
use crate::mine::{Located, Namer};
use crate::net::Net;
use crate::pattern::{Pattern, PatternId};
use crate::since::Change;
use crate::summarize::Fragment;

pub(super) const CHANGE_NAMES: [&str; 2] = ["support_before", "support_now"];

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    /// Its position in the whole output, from 1.
    pub number: u64,
    pub net: &'a Net,
    /// A plain net has none.
    pub figures: Option<(PatternId, Figures)>,
    /// If they were asked for.
    pub occurrences: Option<Entries<'a>>,
    /// For a finding, the group of each occurrence.
    pub sides: &'a [Side],
}

#[derive(Clone, Copy)]
pub(super) enum Figures {
    Pattern { support: u64 },
    Fragment { saving: u64, uses: u64, used_in: u64 },
    Finding(Contrast),
    Change { before: Option<u64>, now: Option<u64> },
}

impl Figures {
    /// The figures by their names in the formats for programs.
    pub fn named(self) -> Vec<(&'static str, u64)> {
        match self {
            Self::Pattern { .. } | Self::Finding(_) | Self::Change { .. } => vec![("support", self.frequency())],
            Self::Fragment { saving, uses, used_in } => vec![("saving", saving), ("uses", uses), ("used_in", used_in)],
        }
    }

    /// The length of a full list of occurrences.
    pub fn frequency(self) -> u64 {
        match self {
            Self::Pattern { support } => support,
            Self::Fragment { uses, .. } => uses,
            Self::Finding(contrast) => contrast.supports.iter().sum(),
            Self::Change { before, now } => now.or(before).unwrap_or(0),
        }
    }

    /// What CSV and PNML add after the size, by name. A support that is not known is empty.
    pub fn further(self) -> Vec<(&'static str, String)> {
        match self {
            Self::Pattern { .. } | Self::Fragment { .. } => Vec::new(),
            Self::Finding(found) => contrast::NAMES.into_iter().zip(contrast::values(&found)).collect(),
            Self::Change { before, now } => {
                let values =
                    [before, now].map(|support| support.map(|support| support.to_string()).unwrap_or_default());
                CHANGE_NAMES.into_iter().zip(values).collect()
            }
        }
    }

    pub fn contrast(self) -> Option<Contrast> {
        if let Self::Finding(contrast) = self { Some(contrast) } else { None }
    }
}

impl<'a> Item<'a> {
    pub fn of_net(net: &'a Net, number: u64) -> Self {
        Self { number, net, figures: None, occurrences: None, sides: &[] }
    }

    pub fn of_pattern(pattern: &'a Pattern, number: u64) -> Self {
        let figures = Some((pattern.id, Figures::Pattern { support: pattern.support }));
        let occurrences = pattern.occurrences.as_deref().map(Entries::named);
        Self { number, net: &pattern.net, figures, occurrences, sides: &[] }
    }

    pub fn of_located(pattern: &'a Pattern, located: &'a Located, namer: &'a Namer<'a>, number: u64) -> Self {
        Self { occurrences: Some(Entries::located(located, namer)), ..Self::of_pattern(pattern, number) }
    }

    pub fn of_fragment(fragment: &'a Fragment, number: u64) -> Self {
        let figures = Figures::Fragment { saving: fragment.saving(), uses: fragment.uses, used_in: fragment.used_in };
        let occurrences = fragment.occurrences.as_deref().map(Entries::named);
        Self { number, net: &fragment.net, figures: Some((fragment.id, figures)), occurrences, sides: &[] }
    }

    /// It keeps its rank, as text lists findings by side.
    pub fn of_finding(finding: &'a Finding) -> Self {
        let figures = Some((finding.pattern.id, Figures::Finding(finding.contrast)));
        Self { figures, sides: &finding.sides, ..Self::of_pattern(&finding.pattern, finding.rank) }
    }

    pub fn of_change(change: &'a Change, number: u64) -> Self {
        let figures = Some((change.pattern.id, Figures::Change { before: change.before, now: change.now }));
        Self { figures, ..Self::of_pattern(&change.pattern, number) }
    }

    /// Its name, unless that is empty or only repeats the id, as a mined pattern's does.
    pub fn own_name(self) -> Option<&'a str> {
        let name = self.net.name.as_str();
        let is_id = self.figures.is_some_and(|(id, _)| name == id.to_string());
        (!name.is_empty() && !is_id).then_some(name)
    }

    pub fn size(self) -> usize {
        self.net.transitions.len()
    }

    pub fn listed(self) -> Entries<'a> {
        self.occurrences.unwrap_or(Entries::NONE)
    }

    /// Copies of itself that each list at most `count` of its occurrences.
    pub fn stretches(self, count: usize) -> impl Iterator<Item = Self> {
        self.listed()
            .stretches(count)
            .map(move |stretch| Self { occurrences: self.occurrences.and(Some(stretch)), ..self })
    }

    /// Its nodes and arcs, as a measure of the work to write it.
    pub fn parts(self) -> usize {
        self.net.places.len() + self.net.transitions.len() + self.net.arcs.len()
    }
}
