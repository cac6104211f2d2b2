//! What a report holds about one net, pattern, fragment or finding.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::compare::Side;
use crate::net::{Net, Text};
use crate::output::contrast::adjusted_p;
use crate::output::escape::visible;
use crate::output::numbers::share;
use crate::output::reading_order::transitions_along_the_flow;
use crate::output::words::how_often;
use crate::output::{Figures, Item, RunInfo, pnml, svg, to_string};
use crate::pattern::{Occurrence, PatternId};

pub(super) struct Card {
    pub number: u64,
    pub net: Net,
    figures: Option<(PatternId, Figures)>,
    /// Some of its occurrences, if they were asked for: one list, or one for each group of a comparison.
    lists: Vec<Vec<Occurrence>>,
    /// Where a diagram shows it.
    pub excerpt: Option<Value>,
    /// For a fragment, its uses that are blocks.
    pub blocks: Option<usize>,
    /// For a finding, the number of the better one that it is a variant of.
    pub variant_of: Option<u64>,
}

impl Card {
    /// Keeps the first `room` occurrences.
    pub fn of(item: Item<'_>, room: usize) -> Self {
        let of_side = |all: &[Occurrence], side| {
            let found = all.iter().zip(item.sides).filter(|&(_, &own)| own == side);
            // What the other group leaves of its half is not lost.
            let others = item.sides.len() - found.clone().count();
            found.map(|(found, _)| found.clone()).take(room - others.min(room / 2)).collect()
        };
        let lists = match (item.occurrences, item.figures) {
            (None, _) => Vec::new(),
            (Some(all), Some((_, Figures::Finding(_)))) => {
                let all = all.to_vec();
                vec![of_side(&all, Side::First), of_side(&all, Side::Second)]
            }
            (Some(all), _) => vec![all.first(room).to_vec()],
        };
        let Item { number, figures, .. } = item;
        Self { number, net: item.net.clone(), figures, lists, excerpt: None, blocks: None, variant_of: None }
    }

    /// In the whole output, from 0.
    pub fn position(&self) -> usize {
        self.number as usize - 1
    }

    /// For a finding, the group that it is typical of.
    pub fn side(&self) -> Option<Side> {
        Some(self.figures?.1.contrast()?.side)
    }

    /// Its lists of occurrences. A finding's begin with the group that it is typical of.
    pub fn lists(&self) -> impl Iterator<Item = &Vec<Occurrence>> {
        let (others, typical) = self.lists.split_at(self.side().map_or(0, Side::index).min(self.lists.len()));
        typical.iter().chain(others)
    }

    /// Without its occurrences, which may not be all.
    pub fn item(&self) -> Item<'_> {
        Item { figures: self.figures, ..Item::of_net(&self.net, self.number) }
    }

    pub fn labels(&self) -> impl Iterator<Item = &Text> {
        self.net.transitions.iter().map(|node| &node.label).chain(self.net.places.iter().map(|node| &node.label))
    }

    /// What the scripts sort and filter by. For a fragment, they take its uses as the support.
    pub fn facts(&self, info: &RunInfo) -> Value {
        let mut facts = json!({
            "number": self.number,
            "id": self.figures.map(|(id, _)| id.to_string()),
            "name": self.item().own_name().map(visible),
            "support": self.figures.map(|(_, figures)| figures.frequency()),
            "size": self.net.transitions.len(),
            "labels": self.labels().map(|label| visible(label)).collect::<BTreeSet<_>>(),
        });
        match self.figures {
            Some((_, Figures::Pattern { support })) if info.nets > 0 => {
                facts["share"] = share(support, info.nets).into()
            }
            Some((_, Figures::Fragment { saving, used_in, .. })) => {
                (facts["saving"], facts["usedIn"]) = (saving.into(), used_in.into());
                facts["blocks"] = self.blocks.into();
                let item = self.item();
                let steps = transitions_along_the_flow(item.net).into_iter().map(|at| &item.net.transitions[at].label);
                facts["steps"] = steps.filter(|label| !label.is_empty()).take(4).map(|label| visible(label)).collect();
            }
            Some((_, Figures::Finding(found))) if let Some(verdict) = &info.comparison => {
                (facts["supports"], facts["side"]) = (json!(found.supports), found.side.index().into());
                (facts["p"], facts["variantOf"]) = (adjusted_p(&found, verdict).into(), self.variant_of.into());
            }
            Some((_, Figures::Change { before, now })) => {
                facts["change"] = json!([before, now]);
                facts["share"] = now.map(|now| share(now, info.nets)).into();
            }
            _ => {}
        }
        facts
    }

    /// What they read only to show it.
    pub fn details(&self, info: &RunInfo) -> Value {
        let element = to_string(|out| pnml::write(Item { number: 1, ..self.item() }, info, out));
        let row = |found: &Occurrence| {
            let ids: Vec<_> = found.transitions.iter().map(|id| visible(id)).collect();
            json!([visible(&found.name), ids, how_often(found.count)])
        };
        let lists: Vec<Vec<_>> = self.lists.iter().map(|list| list.iter().map(row).collect()).collect();
        let pnml = [pnml::HEADER, &element, pnml::FOOTER].concat();
        json!({ "svg": svg(&self.net), "pnml": pnml, "lists": lists, "excerpt": self.excerpt })
    }
}
