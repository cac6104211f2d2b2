//! Text for people: a heading, then one line per transition.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::escape::visible;
use super::numbers::grouped;
use super::reading_order::transitions_along_the_flow;
use super::{Item, RunInfo, contrast, structure, words};
use crate::compare::{Side, Verdict};
use crate::summarize::Coverage;

const LEGEND: &str = "Each line is a transition with its inputs -> outputs. A [place] is shared, a (place) is not.\n";

/// The findings of each side that are shown, unless a number is asked for.
pub(super) const FINDINGS_SHOWN: u64 = 5;

/// The fragments of a summary that are shown, unless another number is asked for.
pub(super) const FRAGMENTS_SHOWN: u64 = 10;

/// What comes before the first `shown` fragments of a summary.
pub(super) fn opening(coverage: &Coverage, info: &RunInfo, shown: u64) -> String {
    let notices = words::partial_summary_notice(coverage).into_iter().chain(words::skipped_notice(info));
    let lines = words::totals(coverage).into_iter().chain(notices);
    lines.chain((shown > 0).then(String::new)).map(|line| line + "\n").collect()
}

/// What comes after them.
pub(super) fn closing(coverage: &Coverage, shown: u64) -> String {
    const REPORT: &str = "-o report.html draws the fragments, and each net with its uses.";
    match coverage.fragments {
        0 => String::new(),
        all if all == shown => format!("\n{REPORT}\n"),
        all => format!(
            "\nShown: the best {} of {} fragments. --top {all} lists them all.\n{REPORT}\n",
            grouped(shown),
            grouped(all)
        ),
    }
}

/// What comes before the findings of a comparison.
pub(super) fn comparison_opening(verdict: &Verdict, info: &RunInfo) -> String {
    let lines =
        contrast::totals(verdict).into_iter().chain(words::partial_notice(info)).chain(words::skipped_notice(info));
    let opening: String = lines.map(|line| line + "\n").collect();
    if verdict.findings() == 0 { opening } else { format!("{opening}\n{LEGEND}") }
}

/// What comes before those of one side.
pub(super) fn side_heading(side: Side, verdict: &Verdict) -> String {
    let heading = format!("More common in {}", contrast::group_name(side, verdict));
    format!("\n{heading}\n{}\n", "=".repeat(heading.width()))
}

/// What comes after the `shown` findings.
pub(super) fn comparison_closing(verdict: &Verdict, shown: u64) -> String {
    const REPORT: &str = "-o report.html draws the findings, with variants of one another folded.";
    let (all, listed) = (verdict.significant, verdict.findings());
    match shown {
        _ if all == 0 => String::new(),
        0 => "All are smaller than --min-size.\n".into(),
        _ if shown == all => format!("\n{REPORT}\n"),
        _ => {
            let more = if shown < listed { format!(" --top {listed} lists more.") } else { String::new() };
            format!("\nShown: {} of {} findings.{more}\n{REPORT}\n", grouped(shown), grouped(all))
        }
    }
}

pub(super) fn write(item: Item<'_>, info: &RunInfo, out: &mut String) -> fmt::Result {
    let listed = item.listed();
    let order = transitions_along_the_flow(item.net);
    if listed.opens() {
        if item.number == 1 && info.comparison.is_none() {
            out.push_str(LEGEND);
        }
        writeln!(out, "\n{}", words::heading(item, info))?;
        structure::write_lines(item.net, &order, out)?;
    }
    let mut sides = item.sides.iter().skip(listed.range().start);
    listed.for_each(|entry| {
        out.push_str("    in ");
        out.push_str(&visible(entry.name));
        out.push_str(&words::how_often(entry.count));
        if let (Some(verdict), Some(&side)) = (&info.comparison, sides.next()) {
            out.push_str(" of ");
            out.push_str(&contrast::group_name(side, verdict));
        }
        out.push_str(": ");
        for (shown, id) in order.iter().filter_map(|&at| entry.transitions.get(at)).enumerate() {
            out.push_str(if shown > 0 { ", " } else { "" });
            out.push_str(&visible(id));
        }
        out.push('\n');
    });
    words::unlisted(item).filter(|_| listed.closes()).map_or(Ok(()), |rest| writeln!(out, "    {rest}"))
}
