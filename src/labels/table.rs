//! The labels of a collection, in groups.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Write};

use foldhash::{HashMap, HashSet};

use super::cells::csv_cell;
use super::count::nets_by_label;
use super::map::LabelMap;
use super::notes::Notes;
use super::similar;
use crate::collection::Collection;
use crate::net::{Labels, Net, Text};
use crate::{Control, Error, Result};

/// A label of the input, after `--relabel` and `--ignore-case`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spelling {
    /// The label.
    pub label: Text,
    /// The number of nets that have it.
    pub nets: u64,
}

/// Spellings that count as one label.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelGroup {
    /// The label that stands for them all.
    pub label: Text,
    /// By falling number of nets, then in byte order. `label` is among them if a net has it.
    pub spellings: Vec<Spelling>,
}

impl LabelGroup {
    /// The number of spellings that are replaced.
    pub fn merged(&self) -> u64 {
        self.spellings.iter().filter(|spelling| spelling.label != self.label).count() as u64
    }
}

/// Groups of labels, and the [`Labels`] that merge them.
#[derive(Clone, Debug)]
pub struct LabelTable {
    groups: Vec<LabelGroup>,
    labels: Labels,
    warnings: Vec<String>,
    notes: Notes,
}

impl LabelTable {
    /// Groups all labels of `collection`, as `labels` rewrites them, by their spelling.
    ///
    /// The labels of `patterns`, which are to be searched for, join these groups and do not change them.
    pub fn similar(collection: &Collection, labels: &Labels, patterns: &[Net], control: &Control) -> Result<Self> {
        let labels = labels.with_map(BTreeMap::new());
        let counts = nets_by_label(collection, &labels, |_| true, control)?;
        let guests = patterns.iter().flat_map(|net| {
            let mut net = net.clone();
            labels.apply_to_pattern(&mut net);
            let of_transitions = net.transitions.into_iter().map(|transition| transition.label);
            of_transitions.chain(net.places.into_iter().map(|place| place.label))
        });
        let guests: BTreeSet<_> = guests.filter(|label| !counts.contains_key(label)).collect();

        let spellings = ranked(counts);
        let all: Vec<_> = spellings.iter().map(|spelling| &spelling.label).chain(&guests).map(Text::as_str).collect();
        let leaders = similar::leaders(&all, spellings.len(), control)?;
        let members = leaders.into_iter().enumerate().filter(|(position, leader)| position != leader);
        let map = members.map(|(position, leader)| (all[position].into(), all[leader].into())).collect();
        let table = Self::new(spellings, &labels, map);
        Ok(Self { labels: table.labels.mapping_spellings(), ..table })
    }

    /// Groups the labels of `collection` that `map` mentions, as `labels` rewrites them.
    ///
    /// Fails if the map gives one label two targets.
    pub fn mapped(collection: &Collection, labels: &Labels, map: &LabelMap, control: &Control) -> Result<Self> {
        let labels = labels.with_map(BTreeMap::new());
        let (targets, mut warnings) = map.replacements(&labels, control)?;
        let leaders: HashSet<_> = targets.values().map(Text::as_str).collect();
        let is_mentioned = |label: &str| targets.contains_key(label) || leaders.contains(label);
        let counts = nets_by_label(collection, &labels, is_mentioned, control)?;
        // A table that proposes no merge is a map like any other.
        if !targets.is_empty() && !counts.keys().any(|label| targets.contains_key(label)) {
            warnings.push(map.warning_of_no_match());
        }
        Ok(Self { warnings, ..Self::new(ranked(counts), &labels, targets) })
    }

    /// The groups of [`Self::similar`], but each label that an `earlier` table lists keeps its `same_as`, also an empty
    /// one, and its cells in further columns. Its labels that have gone stay, with 0 nets.
    #[doc(hidden)]
    pub fn revised(collection: &Collection, labels: &Labels, earlier: &LabelMap, control: &Control) -> Result<Self> {
        let (mut targets, warnings) = earlier.replacements(labels, control)?;
        let listed: HashSet<_> = earlier.rows()?.into_iter().map(|[label, _]| labels.in_case(&label)).collect();
        // A label that others are to become must not be replaced in turn.
        let settled: HashSet<_> = listed.iter().chain(targets.values()).cloned().collect();

        let mut counts: HashMap<_, _> = listed.into_iter().map(|label| (label, 0)).collect();
        for group in Self::similar(collection, labels, &[], control)?.groups {
            let known = group.spellings.iter().map(|spelling| &spelling.label).find(|label| settled.contains(*label));
            let leader = known.map_or(&group.label, |known| targets.get(known).unwrap_or(known)).clone();
            for Spelling { label, nets } in group.spellings {
                if label != leader && !settled.contains(&label) {
                    targets.insert(label.clone(), leader.clone());
                }
                counts.insert(label, nets);
            }
        }
        let notes = Notes::of(earlier, labels)?;
        Ok(Self { warnings, notes, ..Self::new(ranked(counts), labels, targets) })
    }

    fn new(ranked: Vec<Spelling>, labels: &Labels, map: BTreeMap<Text, Text>) -> Self {
        let mut groups: Vec<LabelGroup> = Vec::new();
        let mut positions = HashMap::default();
        for spelling in ranked {
            let label = map.get(&spelling.label).unwrap_or(&spelling.label);
            let position = *positions.entry(label.clone()).or_insert_with(|| {
                groups.push(LabelGroup { label: label.clone(), spellings: Vec::new() });
                groups.len() - 1
            });
            groups[position].spellings.push(spelling);
        }
        Self { groups, labels: labels.with_map(map), warnings: Vec::new(), notes: Notes::default() }
    }

    /// The groups, in the order of their first spellings.
    pub fn groups(&self) -> &[LabelGroup] {
        &self.groups
    }

    /// The number of labels in the collection that are replaced by another.
    pub fn merged(&self) -> u64 {
        self.groups.iter().map(LabelGroup::merged).sum()
    }

    /// What the user should hear of a map: a row that lacks a cell, a chain, no match at all.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The given labels, with each spelling then replaced by the label of its group.
    pub fn labels(&self) -> Labels {
        self.labels.clone()
    }

    /// Writes the columns `label`, `nets` and `same_as`, which [`LabelMap`] reads back, and any that were kept.
    pub fn write_csv(&self, out: impl Write) -> Result<()> {
        self.write_rows(BufWriter::new(out)).map_err(Error::Output)
    }

    fn write_rows(&self, mut out: impl Write) -> io::Result<()> {
        // Without the mark, Excel takes the file for a legacy code page.
        write!(out, "\u{feff}label,nets,same_as")?;
        self.notes.write_headings(&mut out)?;
        for group in &self.groups {
            let (leader, others): (Vec<_>, Vec<_>) = group.spellings.iter().partition(|one| one.label == group.label);
            for Spelling { label, nets } in leader.into_iter().chain(others) {
                let same_as = if *label == group.label { "" } else { &group.label };
                write!(out, "{},{nets},{}", csv_cell(label), csv_cell(same_as))?;
                self.notes.write_cells(label, &mut out)?;
            }
        }
        self.notes.write_unlabelled(&mut out)?;
        out.flush()
    }
}

pub(super) fn ranked(counts: HashMap<Text, u64>) -> Vec<Spelling> {
    let mut spellings: Vec<_> = counts.into_iter().map(|(label, nets)| Spelling { label, nets }).collect();
    spellings.sort_unstable_by(|a, b| (Reverse(a.nets), &a.label).cmp(&(Reverse(b.nets), &b.label)));
    spellings
}
