//! Phrases that the formats for people share.

use super::escape::visible;
use super::numbers::{counted, grouped, share};
use super::{Figures, Item, RunInfo, contrast};
use crate::pattern::OccurrenceCount;
use crate::summarize::Coverage;

/// Stands for a support that is only known to lie below the threshold.
const INFREQUENT: &str = "infrequent";

/// `10 of 22 nets (45.5%)`.
fn among_all(support: u64, info: &RunInfo) -> String {
    match info.nets {
        0 => grouped(support),
        nets => format!("{} of {} ({})", grouped(support), counted(nets, "net"), share(support, nets)),
    }
}

/// One line that introduces an item.
pub(super) fn heading(item: Item<'_>, info: &RunInfo) -> String {
    let name = item.own_name().map(|name| format!(" ({})", visible(name))).unwrap_or_default();
    let size = counted(item.net.transitions.len() as u64, "transition");
    let number = item.number;
    match item.figures {
        None => format!("Net {number}{name}: {size}, {}", counted(item.net.places.len() as u64, "place")),
        Some((id, Figures::Pattern { support })) => {
            format!("Pattern {number}{name}: support {}, {size}, id {id}", among_all(support, info))
        }
        Some((id, Figures::Change { before, now })) => {
            let before = before.map_or(INFREQUENT.into(), grouped);
            let now = now.map_or(INFREQUENT.into(), |now| among_all(now, info));
            format!("Pattern {number}{name}: support {before} -> {now}, {size}, id {id}")
        }
        Some((id, Figures::Fragment { saving, uses, used_in })) => {
            let (uses, nets) = (counted(uses, "use"), counted(used_in, "net"));
            format!("Fragment {number}: {size}, {uses} in {nets}, saves {}, id {id}", grouped(saving))
        }
        Some((id, Figures::Finding(found))) => {
            let verdict = info.comparison.as_ref().expect("findings are written with their verdict");
            let (shares, p) = (contrast::shares(&found, verdict), contrast::adjusted_p(&found, verdict));
            let group = contrast::group_name(found.side, verdict);
            format!("Pattern {number}, typical of {group}: {shares}, adjusted p {p}, {size}, id {id}")
        }
    }
}

/// ` (3 times)` if the occurrences in a net were counted, and else nothing.
pub(super) fn how_often(count: Option<OccurrenceCount>) -> String {
    match count {
        None => String::new(),
        Some(count) if count.more => format!(" (at least {})", counted(count.occurrences, "time")),
        Some(count) => format!(" ({})", counted(count.occurrences, "time")),
    }
}

/// `and in 12 more nets` or `and 12 more uses`, if only some examples are listed.
pub(super) fn unlisted(item: Item<'_>) -> Option<String> {
    let (listed, (_, figures)) = (item.occurrences?.total() as u64, item.figures?);
    let rest = figures.frequency().saturating_sub(listed);
    match figures {
        _ if rest == 0 => None,
        Figures::Change { now: None, .. } => None,
        Figures::Fragment { .. } => Some(format!("and {}", counted(rest, "more use"))),
        _ => Some(format!("and in {}", counted(rest, "more net"))),
    }
}

/// The totals of a summary, in two sentences.
pub(super) fn totals(coverage: &Coverage) -> [String; 2] {
    let Coverage { nets, transitions, fragments, uses, covered, saving, .. } = *coverage;
    let all = format!("{} in {}", counted(transitions, "transition"), counted(nets, "net"));
    if fragments == 0 {
        return [
            format!("No fragment was found among the {all}."),
            "No subnet was seen often enough to save anything.".into(),
        ];
    }
    let (cover, them) = if fragments == 1 { ("covers", "it") } else { ("cover", "each") };
    [
        format!("{} {cover} {} of the {all}.", counted(fragments, "fragment"), share(covered, transitions)),
        format!(
            "Storing {them} once in place of {} saves {} ({}).",
            counted(uses, "use"),
            counted(saving, "transition"),
            share(saving, transitions)
        ),
    ]
}

/// The warning for a summary that a limit kept small.
pub(super) fn partial_summary_notice(coverage: &Coverage) -> Option<String> {
    let limit = coverage.stopped_at?;
    Some(format!("This summary is partial: the run met the {limit}. Its facts are exact, but more could be saved."))
}

/// The warning that the nets are not all that the inputs were meant to hold.
pub(super) fn skipped_notice(info: &RunInfo) -> Option<String> {
    let verb = if info.skipped == 1 { "was" } else { "were" };
    let inputs = counted(info.skipped, "bad input");
    (info.skipped > 0).then(|| format!("{inputs} {verb} skipped. The figures count only the nets that could be read."))
}

/// The warning for a run that did not finish.
pub(super) fn partial_notice(info: &RunInfo) -> Option<String> {
    let limit = info.partial?;
    let reach = info.complete_to.map(|nets| format!("{} ({})", counted(nets, "net"), share(nets, info.nets)));
    let (what, rest) = match (&info.comparison, reach) {
        (None, None) => ("list", "Supports are exact, but patterns may be missing.".into()),
        (None, Some(reach)) => ("list", format!("Supports are exact, and it is complete down to {reach}.")),
        (Some(_), None) => ("comparison", "No threshold was completed, so nothing was tested.".into()),
        (Some(_), Some(reach)) => (
            "comparison",
            format!("It uses the lowest threshold that was completed, {reach}, and tests nothing rarer."),
        ),
    };
    Some(format!("This {what} is partial: the run stopped at the {limit}. {rest}"))
}
