//! The report: one HTML file that needs nothing else.
//!
//! Drawings and PNML are made here and embedded as JSON. The scripts only sort, filter and show them.

mod selection;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::io::{self, Write};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::escape::{Xml, visible};
use super::words::{counted, grouped, how_often, partial_notice, share};
use super::{Item, RunInfo, pnml, svg, to_string};
use selection::{Entry, Selection};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("report.css");
const SCRIPTS: [&str; 4] =
    [include_str!("dom.js"), include_str!("chart.js"), include_str!("viewer.js"), include_str!("report.js")];

#[derive(Default)]
pub(super) struct Report {
    selection: Selection,
    /// How many items there are of each size and support, shown or not.
    counts: BTreeMap<(usize, Option<u64>), u64>,
}

impl Report {
    pub fn add(&mut self, item: Item<'_>, info: &RunInfo) {
        *self.counts.entry((item.net.transitions.len(), item.pattern.map(|pattern| pattern.support))).or_default() += 1;
        self.selection.offer(item, info.patterns);
    }

    pub fn write(self, info: &RunInfo, out: &mut impl Write) -> io::Result<()> {
        let added = self.counts.values().sum();
        let noun = if self.counts.keys().any(|(_, support)| support.is_none()) { "net" } else { "pattern" };
        let title = match (noun, info.nets) {
            ("pattern", 1..) => format!("{} in {}", counted(info.patterns.max(added), noun), counted(info.nets, "net")),
            _ => counted(added, noun),
        };
        let first = self.selection.first.len() as u64;
        let entries = self.selection.into_entries();
        let omission = omission_notice(first, entries.len() as u64, info.patterns.max(added), noun);
        let counts: Vec<_> =
            self.counts.iter().map(|(&(size, support), count)| json!([size, support, count])).collect();

        // Slots are filled in one pass over the template, so a label that looks like one stays text.
        for (index, piece) in PAGE.split("@@").enumerate() {
            match piece {
                _ if index % 2 == 0 => out.write_all(piece.as_bytes())?,
                "title" => out.write_all(title.as_bytes())?,
                "version" => out.write_all(env!("CARGO_PKG_VERSION").as_bytes())?,
                "style" => out.write_all(STYLE.as_bytes())?,
                "script" => out.write_all(SCRIPTS.join("\n").as_bytes())?,
                "settings" => out.write_all(settings(info).as_bytes())?,
                "notices" => {
                    for notice in partial_notice(info).iter().chain(&omission) {
                        write!(out, r#"<p class="notice">{notice}</p>"#)?;
                    }
                }
                "summary" => out.write_all(embedded(&json!({ "noun": noun, "counts": counts })).as_bytes())?,
                "facts" => write_lines(&entries, |entry| facts(entry.item(), info), out)?,
                "details" => write_lines(&entries, details, out)?,
                _ => unreachable!("the page has no slot {piece}"),
            }
        }
        Ok(())
    }
}

fn omission_notice(first: u64, shown: u64, all: u64, noun: &str) -> Option<String> {
    let held = match shown - first {
        0 => format!("the first {}", grouped(first)),
        largest => format!("the first {} and the {} largest of the rest", grouped(first), grouped(largest)),
    };
    (shown < all).then(|| {
        let left_out = counted(all - shown, noun);
        format!("This report leaves out {left_out}: it lists {held}. To get them all, use --format jsonl.")
    })
}

fn settings(info: &RunInfo) -> String {
    to_string(|out| {
        info.settings.iter().try_for_each(|(name, value)| {
            write!(out, "<div><dt>{}</dt><dd>{}</dd></div>", Xml(&visible(name)), Xml(&visible(value)))
        })
    })
}

/// One line of JSON for each entry, so that a script can parse just those that it shows.
fn write_lines(entries: &[Entry], value: impl Fn(&Entry) -> Value + Sync, out: &mut impl Write) -> io::Result<()> {
    entries.chunks(512).try_for_each(|entries| {
        let lines: Vec<_> = entries.par_iter().map(|entry| embedded(&value(entry)) + "\n").collect();
        out.write_all(lines.concat().as_bytes())
    })
}

fn facts(item: Item<'_>, info: &RunInfo) -> Value {
    let net = item.net;
    let labels = net.transitions.iter().map(|node| &node.label).chain(net.places.iter().map(|node| &node.label));
    json!({
        "number": item.number,
        "id": item.pattern.map(|pattern| pattern.id.to_string()),
        "name": item.own_name().map(visible),
        "support": item.pattern.map(|pattern| pattern.support),
        "share": item.pattern.filter(|_| info.nets > 0).map(|pattern| share(pattern.support, info.nets)),
        "size": net.transitions.len(),
        "labels": labels.map(|label| visible(label)).collect::<BTreeSet<_>>(),
    })
}

fn details(entry: &Entry) -> Value {
    let item = entry.item();
    let element = to_string(|out| pnml::write(Item { number: 1, ..item }, out));
    let nets = entry.occurrences.as_ref().map(|occurrences| {
        let rows = occurrences.iter().map(|found| {
            json!([format!("{}{}", visible(&found.name), how_often(found)), visible(&found.transitions.join(", "))])
        });
        rows.collect::<Vec<_>>()
    });
    json!({ "svg": svg(item.net), "pnml": ([pnml::HEADER, &element, pnml::FOOTER].concat()), "nets": nets })
}

/// JSON that cannot end the `script` element around it, nor start a comment in it.
fn embedded(value: &Value) -> String {
    value.to_string().replace("</", "<\\/").replace("<!", "\\u003c!")
}
