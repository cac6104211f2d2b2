//! The report: one HTML file that needs nothing else.
//!
//! Petri nets are laid out here and embedded as SVG, which the scripts sort, filter, mark and show. BPMN diagrams come
//! with their authors' layout, so the page holds only that, and the scripts draw them whole or in part.

mod card;
mod diagrams;
mod embed;
mod likeness;
mod nets;
mod shortlist;
mod variants;

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, Write};

use foldhash::HashSet;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::escape::{Xml, visible};
use super::numbers::{counted, grouped};
use super::words::{partial_notice, partial_summary_notice, skipped_notice, totals};
use super::{Item, RunInfo, contrast, to_string};
use crate::collection::Collection;
use crate::net::Labels;
use crate::summarize::{Coverage, Summarized};
use crate::{Control, Result};
use card::Card;
use embed::embedded;
use nets::WholeNets;
use shortlist::Shortlist;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("report.css");
const SCRIPTS: &[&str] = &[
    include_str!("scripts/dom.js"),
    include_str!("scripts/data.js"),
    include_str!("scripts/address.js"),
    include_str!("scripts/chart.js"),
    include_str!("scripts/diagram.js"),
    include_str!("scripts/captions.js"),
    include_str!("scripts/symbols.js"),
    include_str!("scripts/excerpt.js"),
    include_str!("scripts/marks.js"),
    include_str!("scripts/viewer.js"),
    include_str!("scripts/net_view.js"),
    include_str!("scripts/near_copy.js"),
    include_str!("scripts/comparison.js"),
    include_str!("scripts/card.js"),
    include_str!("scripts/net_list.js"),
    include_str!("scripts/text_filter.js"),
    include_str!("scripts/report.js"),
    include_str!("scripts/page.js"),
];

#[derive(Default)]
pub(super) struct Report {
    shortlist: Shortlist,
    /// How many items there are of each size and support, shown or not.
    counts: BTreeMap<(usize, Option<u64>), u64>,
    nets: WholeNets,
    /// Only a summary has one.
    coverage: Option<Coverage>,
}

impl Report {
    pub fn add(&mut self, item: Item<'_>, info: &RunInfo) {
        *self.counts.entry((item.size(), item.figures.map(|(_, figures)| figures.frequency()))).or_default() += 1;
        self.shortlist.offer(item, info.patterns);
    }

    /// After the patterns.
    pub fn add_containing_nets(&mut self, collection: &Collection, labels: &Labels, control: &Control) -> Result<()> {
        let mut cards = self.shortlist.cards_mut();
        variants::fold(&mut cards, control)?;
        if cards.iter().any(|card| card.lists().next().is_some()) {
            self.nets = WholeNets::containing(&mut cards, collection, labels, control)?;
        }
        Ok(())
    }

    /// After its fragments.
    pub fn add_summary(&mut self, summary: &Summarized) -> Result<()> {
        self.coverage = Some(summary.coverage().clone());
        if summary.has_all_uses() {
            self.nets = WholeNets::summarized(&mut self.shortlist.cards_mut(), summary)?;
        }
        Ok(())
    }

    pub fn write(&self, info: &RunInfo, out: &mut impl Write) -> io::Result<()> {
        let cards = self.shortlist.cards();
        let counts: Vec<_> =
            self.counts.iter().map(|(&(size, support), count)| json!([size, support, count])).collect();
        let groups = info.comparison.as_ref().map(|verdict| {
            verdict.groups.each_ref().map(|group| json!({ "name": visible(&group.name), "nets": group.nets }))
        });
        let overview =
            json!({ "noun": self.noun(), "counts": counts, "spellings": spellings(&cards, info), "groups": groups });
        let as_it_is = |line: &String| line.clone();

        // Slots are filled in one pass over the template, so a label that looks like one stays text.
        for (index, piece) in PAGE.split("@@").enumerate() {
            match piece {
                _ if index % 2 == 0 => out.write_all(piece.as_bytes())?,
                "title" => write!(out, "{}", Xml(&self.title(info)))?,
                "version" => out.write_all(env!("CARGO_PKG_VERSION").as_bytes())?,
                "style" => out.write_all(STYLE.as_bytes())?,
                "script" => out.write_all(SCRIPTS.join("\n").as_bytes())?,
                "totals" => {
                    let of_summary = self.coverage.iter().map(|coverage| totals(coverage).join(" "));
                    let mut sentences =
                        of_summary.chain(info.comparison.iter().map(|one| contrast::totals(one).join(" ")));
                    sentences.try_for_each(|totals| write!(out, r#"<p id="totals">{}</p>"#, Xml(&totals)))?;
                }
                "settings" => out.write_all(settings(info).as_bytes())?,
                "notices" => {
                    let left_out = self.notices(info, cards.len() as u64).into_iter().flatten();
                    let mut notices = skipped_notice(info).into_iter().chain(left_out);
                    notices.try_for_each(|notice| write!(out, r#"<p class="notice">{notice}</p>"#))?;
                }
                "overview" => out.write_all(embedded(&overview).as_bytes())?,
                "facts" => write_lines(&cards, |card| embedded(&card.facts(info)), out)?,
                "details" => write_lines(&cards, |card| embedded(&card.details(info)), out)?,
                "net-facts" => write_lines(&self.nets.facts, as_it_is, out)?,
                "net-drawings" => write_lines(&self.nets.drawings, as_it_is, out)?,
                "diagrams" => write_lines(&self.nets.diagrams, as_it_is, out)?,
                _ => unreachable!("the page has no slot {piece}"),
            }
        }
        Ok(())
    }

    fn noun(&self) -> &'static str {
        match self.coverage {
            Some(_) => "fragment",
            None if self.counts.keys().any(|(_, support)| support.is_none()) => "net",
            None => "pattern",
        }
    }

    fn title(&self, info: &RunInfo) -> String {
        if let Some(verdict) = &info.comparison {
            let [first, second] = verdict.groups.each_ref().map(|group| visible(&group.name));
            return format!("“{first}” against “{second}”");
        }
        let (added, nets) = (self.counts.values().sum(), counted(info.nets, "net"));
        let patterns = counted(info.patterns.max(added), "pattern");
        let absent: u64 = self.counts.iter().filter(|((_, support), _)| *support == Some(0)).map(|(_, n)| n).sum();
        match (self.noun(), info.nets) {
            _ if info.lists_changes => format!("{} in {nets}", counted(added, "changed pattern")),
            ("fragment", _) => format!("Summary of {nets}"),
            ("pattern", 1..) if absent > 0 => format!("{} of {patterns} found in {nets}", grouped(added - absent)),
            ("pattern", 1..) => format!("{patterns} in {nets}"),
            (noun, _) => counted(added, noun),
        }
    }

    /// What the run and the report leave out.
    fn notices(&self, info: &RunInfo, shown: u64) -> [Option<String>; 3] {
        let (first, all) = (self.shortlist.first.len() as u64, info.patterns.max(self.counts.values().sum()));
        let held = match shown - first {
            0 => format!("the first {}", grouped(first)),
            largest => format!("the first {} and the {} largest of the rest", grouped(first), grouped(largest)),
        };
        let cards = (shown < all).then(|| {
            let left_out = counted(all - shown, self.noun());
            format!("This report leaves out {left_out}: it lists {held}. To get them all, use --format jsonl.")
        });
        let Some(coverage) = &self.coverage else { return [partial_notice(info), cards, None] };

        let (listed, drawn) = (self.nets.facts.len() as u64, self.nets.drawings.len() as u64);
        let nets = (drawn < coverage.nets).then(|| {
            let [listed, drawn, all] = [listed, drawn, coverage.nets].map(grouped);
            format!("Of the {all} nets, this report lists {listed} and draws {drawn}. To get every use, use --where --format jsonl.")
        });
        [partial_summary_notice(coverage), cards, nets]
    }
}

fn settings(info: &RunInfo) -> String {
    to_string(|out| {
        info.settings.iter().try_for_each(|(name, value)| {
            write!(out, "<div><dt>{}</dt><dd>{}</dd></div>", Xml(&visible(name)), Xml(&visible(value)))
        })
    })
}

/// For each merged label on a card, the spellings behind it and their numbers of nets.
fn spellings(cards: &[&Card], info: &RunInfo) -> Value {
    let shown: HashSet<_> = cards.iter().flat_map(|card| card.labels()).collect();
    let groups = info.spellings.iter().filter(|group| shown.contains(&group.label)).map(|group| {
        let spellings = group.spellings.iter().map(|spelling| json!([visible(&spelling.label), spelling.nets]));
        json!([visible(&group.label), spellings.collect::<Vec<_>>()])
    });
    groups.collect()
}

/// One line for each of `items`, so that a script can parse just those that it shows.
fn write_lines<T: Sync>(items: &[T], line: impl Fn(&T) -> String + Sync, out: &mut impl Write) -> io::Result<()> {
    items.chunks(512).try_for_each(|items| {
        let lines: Vec<_> = items.par_iter().map(|item| line(item) + "\n").collect();
        out.write_all(lines.concat().as_bytes())
    })
}
