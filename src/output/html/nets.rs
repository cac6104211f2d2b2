//! The whole nets that a report holds, for its scripts to mark occurrences and uses in.

use foldhash::HashSet;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::embed::{deflated, embedded};
use crate::collection::Directory;
use crate::net::{Labels, Text};
use crate::output::draw::markable_svg;
use crate::output::escape::visible;
use crate::summarize::{Summarized, UsesByNet};
use crate::{Control, Result};

const MOST_LISTED: usize = 5000;
/// Of all nets that are drawn, in nodes and arcs.
const MOST_PARTS: usize = 250_000;
/// The nets that are named as sharing most with a net.
const CLOSEST: usize = 5;
/// Nets are drawn this many at a time, until there is no more room.
const NETS_AT_ONCE: usize = 64;

/// Lines of JSON. Drawings are deflated, and come for the first nets only.
#[derive(Default)]
pub(super) struct WholeNets {
    pub facts: Vec<String>,
    pub drawings: Vec<String>,
}

impl WholeNets {
    /// `lists` names the nets that contain each pattern.
    pub fn containing<'a>(
        lists: Vec<impl Iterator<Item = &'a Text>>,
        directory: &Directory,
        labels: &Labels,
        control: &Control,
    ) -> Result<Self> {
        let ranks = in_turn(lists.into_iter().map(|names| names.filter_map(|name| directory.rank_of(name))).collect());
        let drawings = draw(&ranks, directory, labels, |_| Value::Null, control)?;
        let facts = ranks[..drawings.len()].iter().map(|&rank| json!({ "name": visible(directory.name(rank)) }));
        Ok(Self { facts: facts.map(|facts| embedded(&facts)).collect(), drawings })
    }

    /// `fragments` are the positions of those that the report holds.
    pub fn summarized(summary: &Summarized, fragments: impl Iterator<Item = usize>) -> Result<Self> {
        let (directory, by_net) = (summary.directory(), UsesByNet::of(summary));
        let mut ranks = in_turn(fragments.map(|fragment| by_net.users(fragment)).collect());
        let listed: HashSet<_> = ranks.iter().copied().collect();
        ranks.extend((0..directory.len()).filter(|rank| !listed.contains(rank)).take(MOST_LISTED - listed.len()));

        let name = |rank| visible(directory.name(rank));
        let facts = |&rank: &usize| {
            let closest = by_net.closest(rank, CLOSEST).into_iter();
            let closest = closest.map(|(other, shared)| json!([name(other), shared, summary.size_of_net(other)]));
            embedded(&json!({
                "name": name(rank),
                "size": summary.size_of_net(rank),
                "covered": by_net.uses(rank).map(|(_, transitions)| transitions.len()).sum::<usize>(),
                "fragments": by_net.fragments(rank).map(|(fragment, uses)| [fragment + 1, uses]).collect::<Vec<_>>(),
                "closest": closest.collect::<Vec<_>>(),
            }))
        };
        let uses = |rank| by_net.uses(rank).map(|(fragment, transitions)| json!([fragment + 1, transitions])).collect();
        let drawings = draw(&ranks, directory, &summary.options().labels, uses, summary.control())?;
        Ok(Self { facts: ranks.par_iter().map(facts).collect(), drawings })
    }
}

/// A net of each list, then a further one of each, and so on, so that every list gets its examples.
fn in_turn(mut lists: Vec<impl Iterator<Item = usize>>) -> Vec<usize> {
    let (mut ranks, mut seen) = (Vec::new(), HashSet::default());
    while !lists.is_empty() && ranks.len() < MOST_LISTED {
        lists.retain_mut(|list| list.next().inspect(|&rank| ranks.extend(seen.insert(rank).then_some(rank))).is_some());
    }
    ranks.truncate(MOST_LISTED);
    ranks
}

fn draw(
    ranks: &[usize],
    directory: &Directory,
    labels: &Labels,
    uses: impl Fn(usize) -> Value + Sync,
    control: &Control,
) -> Result<Vec<String>> {
    let drawing = |&rank: &usize| {
        let mut net = directory.net(rank);
        let stored: Vec<_> = net.transitions.iter().map(|transition| transition.label.clone()).collect();
        labels.apply(&mut net);
        let Some(svg) = markable_svg(&net) else {
            return (1, deflated(&json!({ "svg": null })));
        };
        let ids: Vec<_> = net.transitions.iter().map(|transition| visible(&transition.id)).collect();
        let is_as_stored = net.transitions.iter().map(|transition| &transition.label).eq(&stored);
        let stored = (!is_as_stored).then(|| stored.iter().map(|label| visible(label)).collect::<Vec<_>>());
        let parts = 1 + net.transitions.len() + net.places.len() + net.arcs.len();
        (parts, deflated(&json!({ "svg": svg, "ids": ids, "stored": stored, "uses": uses(rank) })))
    };
    let (mut drawings, mut parts) = (Vec::new(), 0);
    for ranks in ranks.chunks(NETS_AT_ONCE) {
        control.check()?;
        for (own_parts, line) in ranks.par_iter().map(drawing).collect::<Vec<_>>() {
            if parts >= MOST_PARTS {
                return Ok(drawings);
            }
            parts += own_parts;
            drawings.push(line);
        }
    }
    Ok(drawings)
}
