//! Why a search may have missed: its patterns were made with other label options.

use std::collections::BTreeSet;

use super::count::nets_by_label;
use super::holders::{has_place, has_transition};
use super::similar;
use super::table::ranked;
use crate::collection::Collection;
use crate::net::{LabelMode, Labels, Net, Text};
use crate::pattern::Pattern;
use crate::{Control, Result};

/// Only the commonest labels of the nets are compared, so that a warning does not take longer than the search.
const MOST_LABELS: usize = 50_000;

/// A warning if some of the `results` of a search are in no net, and other options than `labels` may find them.
///
/// Their labels are compared by spelling only if `may_merge` says that no map has had its turn.
pub fn explain_misses(
    results: &[Pattern],
    collection: &Collection,
    labels: &Labels,
    may_merge: bool,
    control: &Control,
) -> Result<Option<String>> {
    let missed: Vec<_> = results.iter().filter(|pattern| pattern.support == 0).map(|pattern| &pattern.net).collect();
    if missed.is_empty() {
        return Ok(None);
    }
    match lacking_labels(results, collection, labels, control)? {
        None if may_merge => other_spelling(&missed, collection, labels, control),
        warning => Ok(warning),
    }
}

fn lacking_labels(
    results: &[Pattern],
    collection: &Collection,
    labels: &Labels,
    control: &Control,
) -> Result<Option<String>> {
    let nets = || results.iter().map(|pattern| &pattern.net);
    let places_are_bare = nets().flat_map(|net| &net.places).all(|place| place.label.is_empty());
    let transitions_are_bare = nets().flat_map(|net| &net.transitions).all(|transition| transition.label.is_empty());
    let (mut lacks_places, mut lacks_transitions) = (false, false);
    for index in (0..collection.shard_count()).filter(|_| places_are_bare || transitions_are_bare) {
        control.check()?;
        let shard = collection.shard(index)?;
        lacks_places = lacks_places || places_are_bare && has_place(&shard, |label| !labels.of_place(label).is_empty());
        lacks_transitions = lacks_transitions
            || transitions_are_bare && has_transition(&shard, |label| !labels.of_transition(label).is_empty());
    }
    let nodes = match (lacks_places, lacks_transitions) {
        (false, false) => return Ok(None),
        (true, false) => "places",
        (false, true) => "transitions",
        (true, true) => "places and transitions",
    };
    let mode = match (places_are_bare, transitions_are_bare) {
        (true, true) => LabelMode::None,
        (true, false) => LabelMode::Transitions,
        (false, _) => LabelMode::Places,
    };
    Ok(Some(format!(
        "the patterns' {nodes} have no labels, and so match none of the nets' that have one; --labels {mode} ignores them"
    )))
}

fn other_spelling(
    missed: &[&Net],
    collection: &Collection,
    labels: &Labels,
    control: &Control,
) -> Result<Option<String>> {
    let of_transitions = missed.iter().flat_map(|net| &net.transitions).map(|transition| &transition.label);
    let of_places = missed.iter().flat_map(|net| &net.places).map(|place| &place.label);
    let wanted: BTreeSet<_> =
        of_transitions.chain(of_places).map(Text::as_str).filter(|label| !label.is_empty()).collect();
    if wanted.is_empty() {
        return Ok(None);
    }
    let spellings = ranked(nets_by_label(collection, labels, |_| true, control)?);
    let present = spellings.iter().take(MOST_LABELS).map(|spelling| spelling.label.as_str());
    let all: Vec<_> = wanted.iter().copied().chain(present).collect();
    let leaders = similar::leaders(&all, wanted.len(), control)?;
    let mut joined = leaders.into_iter().zip(&all).skip(wanted.len());
    Ok(joined.find(|&(leader, label)| all[leader] != *label).map(|(leader, label)| {
        format!(
            "a pattern that no net contains has the label {:?}, which nets spell {label:?}; \
             --similar-labels merges them",
            all[leader]
        )
    }))
}
