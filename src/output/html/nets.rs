//! The whole nets that a report holds, for its scripts to mark occurrences and uses in.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::card::Card;
use super::diagrams::Diagrams;
use super::embed::{deflated, embedded};
use super::likeness::{Changes, Relatives, relatives};
use crate::collection::{Collection, Directory};
use crate::net::Labels;
use crate::output::draw::markable_svg;
use crate::output::escape::visible;
use crate::summarize::{Summarized, UsesByNet};
use crate::{Control, Result};

const MOST_LISTED: usize = 5000;
/// Of all nets that are drawn, in nodes and arcs.
const MOST_PARTS: usize = 250_000;
/// Nets are drawn this many at a time, until there is no more room.
const NETS_AT_ONCE: usize = 64;

/// Lines of JSON. Drawings and diagrams come for the first nets only.
#[derive(Default)]
pub(super) struct WholeNets {
    pub facts: Vec<String>,
    /// Deflated.
    pub drawings: Vec<String>,
    /// Empty for a net that has none.
    pub diagrams: Vec<String>,
}

impl WholeNets {
    /// The nets that contain the `cards`, which get their excerpts.
    pub fn containing(
        cards: &mut [&mut Card],
        collection: &Collection,
        labels: &Labels,
        control: &Control,
    ) -> Result<Self> {
        let directory = Directory::new(collection, control)?;
        let lists = cards.iter().flat_map(|card| card.lists());
        let mut ranks = in_turn(lists.map(|list| list.iter().filter_map(|one| directory.rank_of(&one.name))).collect());
        let drawings = draw(&ranks, &directory, labels, |_| Value::Null, control)?;
        ranks.truncate(drawings.len());
        let diagrams = Diagrams::read(&ranks, collection, &directory, control)?;
        for card in cards {
            let excerpt = card.lists().flatten().find_map(|found| diagrams.excerpt(found));
            card.excerpt = excerpt;
        }
        let facts = ranks.iter().map(|&rank| embedded(&json!({ "name": visible(directory.name(rank)) })));
        Ok(Self { facts: facts.collect(), drawings, diagrams: lines(&diagrams, &ranks, &directory) })
    }

    /// The nets of a summary, first those that use the `cards`, which get their excerpts.
    pub fn summarized(cards: &mut [&mut Card], summary: &Summarized) -> Result<Self> {
        let (directory, by_net) = (summary.directory(), UsesByNet::of(summary));
        let (labels, control) = (&summary.options().labels, summary.control());
        let mut ranks = in_turn(cards.iter().map(|card| by_net.users(card.position())).collect());
        let listed: HashSet<_> = ranks.iter().copied().collect();
        ranks.extend((0..directory.len()).filter(|rank| !listed.contains(rank)).take(MOST_LISTED - listed.len()));

        let uses =
            |rank| by_net.uses(rank).map(|one| json!([one.fragment + 1, one.transitions, one.is_block])).collect();
        let drawings = draw(&ranks, directory, labels, uses, control)?;
        let drawn = &ranks[..drawings.len()];
        let diagrams = Diagrams::read(drawn, summary.collection(), directory, control)?;
        let mut excerpts = first_excerpts(drawn, &by_net, &diagrams, directory);
        for card in cards {
            card.excerpt = excerpts.remove(&card.position());
            card.blocks = Some(by_net.blocks(card.position()));
        }

        let with_relatives = ranks.par_iter().zip(relatives(&ranks, summary.collection(), directory, labels, control)?);
        let facts = with_relatives.map(|(&rank, relatives)| embedded(&facts(rank, &relatives, &by_net, summary)));
        Ok(Self { facts: facts.collect(), diagrams: lines(&diagrams, drawn, directory), drawings })
    }
}

/// What the list of a summary's nets says about one.
fn facts(rank: usize, relatives: &Relatives, by_net: &UsesByNet<'_>, summary: &Summarized) -> Value {
    let name = |rank| visible(summary.directory().name(rank));
    let uses: Vec<_> = by_net.uses(rank).collect();
    let fragments = uses.chunk_by(|a, b| a.fragment == b.fragment).map(|uses| {
        let blocks = uses.iter().filter(|one| one.is_block).count();
        [uses[0].fragment + 1, uses.len(), blocks]
    });
    let closest = relatives.closest.iter().map(|other| {
        let changes = other.changes.as_ref().map(|[here, there]| {
            [named_steps(here, rank, summary.directory()), named_steps(there, other.rank, summary.directory())]
        });
        json!([name(other.rank), (other.likeness * 1e4).floor() / 1e4, other.differences, changes])
    });
    json!({
        "name": name(rank),
        "size": summary.size_of_net(rank),
        "covered": uses.iter().map(|one| one.transitions.len()).sum::<usize>(),
        "fragments": fragments.collect::<Vec<_>>(),
        "copies": relatives.copies,
        "unlikeCopies": relatives.unlike_copies,
        "closest": closest.collect::<Vec<_>>(),
    })
}

/// The position and the label of each transition that differs. One with no label goes by its id.
fn named_steps(changes: &Changes, rank: usize, directory: &Directory) -> Value {
    let net = directory.net(rank);
    let step = |&at: &usize| {
        let transition = &net.transitions[at];
        let name =
            if transition.label.is_empty() { format!("({})", transition.id) } else { transition.label.to_string() };
        json!([at, visible(&name)])
    };
    let [extra, rejoined] = [&changes.extra, &changes.rejoined].map(|steps| Value::from_iter(steps.iter().map(step)));
    json!({ "extra": extra, "rejoined": rejoined })
}

/// For each fragment, the excerpt of its first use that a diagram shows.
fn first_excerpts(
    ranks: &[usize],
    by_net: &UsesByNet<'_>,
    diagrams: &Diagrams,
    directory: &Directory,
) -> HashMap<usize, Value> {
    let with_diagram = ranks.iter().filter(|&&rank| diagrams.line(directory.name(rank)).is_some());
    let uses_in = |&rank| by_net.uses(rank).map(move |one| (one.fragment, directory.occurrence(rank, one.transitions)));
    let mut uses: Vec<_> = with_diagram.flat_map(uses_in).collect();
    uses.sort_unstable();
    let by_fragment = uses.chunk_by(|a, b| a.0 == b.0);
    by_fragment.filter_map(|uses| uses.iter().find_map(|(at, found)| Some((*at, diagrams.excerpt(found)?)))).collect()
}

fn lines(diagrams: &Diagrams, ranks: &[usize], directory: &Directory) -> Vec<String> {
    ranks.iter().map(|&rank| diagrams.line(directory.name(rank)).unwrap_or_default().into()).collect()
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

/// Nets keep the labels of their files, whatever `labels` made of them.
fn draw(
    ranks: &[usize],
    directory: &Directory,
    labels: &Labels,
    uses: impl Fn(usize) -> Value + Sync,
    control: &Control,
) -> Result<Vec<String>> {
    let drawing = |&rank: &usize| {
        let net = directory.net(rank);
        let Some(svg) = markable_svg(&net) else {
            return (1, deflated(&json!({ "svg": null })));
        };
        let ids: Vec<_> = net.transitions.iter().map(|transition| visible(&transition.id)).collect();
        let rewritten = net.transitions.iter().map(|transition| {
            let label = labels.of_transition(&transition.label);
            (!label.is_empty() && label != transition.label).then(|| visible(&label).into_owned())
        });
        let rewritten = Some(Vec::from_iter(rewritten)).filter(|labels| labels.iter().any(Option::is_some));
        let parts = 1 + net.transitions.len() + net.places.len() + net.arcs.len();
        (parts, deflated(&json!({ "svg": svg, "ids": ids, "rewritten": rewritten, "uses": uses(rank) })))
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
