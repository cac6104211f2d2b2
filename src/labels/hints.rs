//! What a look at a few nets suggests. It takes as long for millions of nets as for a thousand.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::holders::has_transition;
use super::similar;
use crate::collection::Collection;
use crate::net::Labels;
use crate::netgraph::Word;
use crate::shard::{Shard, with_body};
use crate::{Control, Result};

const SAMPLED_NETS: usize = 256;
/// So that the sample comes from several shards.
const SAMPLED_NETS_A_SHARD: usize = 64;
const SAMPLED_LABELS: usize = 500;

/// Whether most place labels look generated, as `p12` does, and so match by chance or not at all.
pub fn has_generated_places(collection: &Collection) -> Result<bool> {
    let (mut generated, mut labelled) = (0, 0);
    sample(collection, |shard, nets| {
        with_body!(shard.graphs(), body => for colour in (0..nets).flat_map(|net| body.get(net).colours) {
            let (label, _) = &shard.colours()[colour.index()];
            // People and miners alike give these names.
            labelled += usize::from(!["", "start", "end", "source", "sink"].contains(&label.as_str()));
            generated += usize::from(looks_generated(label));
        });
        ControlFlow::Continue(())
    })?;
    Ok(generated * 2 > labelled)
}

/// Whether a transition among the first nets has a label, as `labels` rewrites it.
pub fn has_labelled_transitions(collection: &Collection, labels: &Labels) -> Result<bool> {
    let mut has_label = false;
    sample(collection, |shard, _| {
        has_label = has_transition(shard, |label| !labels.of_transition(label).is_empty());
        if has_label { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(has_label)
}

/// Whether many labels, as `labels` rewrites them, differ from another only in spelling.
pub fn has_similar_labels(collection: &Collection, labels: &Labels) -> Result<bool> {
    // Kept apart, as nothing is gained by merging the place `order sent` with the transition `Send order`.
    let (mut of_transitions, mut of_places) = (BTreeSet::new(), BTreeSet::new());
    sample(collection, |shard, nets| {
        let (transitions, colours) = with_body!(shard.graphs(), body => {
            let graphs = || (0..nets).map(|net| body.get(net));
            (distinct(graphs().flat_map(|graph| graph.labels)), distinct(graphs().flat_map(|graph| graph.colours)))
        });
        of_transitions.extend(transitions.into_iter().map(|at| labels.of_transition(&shard.transition_labels()[at])));
        of_places.extend(colours.into_iter().map(|at| labels.of_place(&shard.colours()[at].0)));
        let is_enough = of_transitions.len() + of_places.len() >= SAMPLED_LABELS;
        if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    let mut merged = 0;
    for sampled in [&of_transitions, &of_places] {
        let sampled: Vec<_> = sampled.iter().map(|label| label.as_str()).collect();
        let leaders = similar::leaders(&sampled, sampled.len(), &Control::default())?;
        merged += leaders.iter().enumerate().filter(|(position, leader)| position != *leader).count();
    }
    Ok(merged >= 3 && merged * 20 >= of_transitions.len() + of_places.len())
}

/// The first distinct positions in a shard's table.
fn distinct<'a, W: Word>(positions: impl Iterator<Item = &'a W>) -> Vec<usize> {
    let mut seen = HashSet::default();
    positions.map(|position| position.index()).filter(|&position| seen.insert(position)).take(SAMPLED_LABELS).collect()
}

/// Shows `visit` the first shards, each with the number of its nets to look at.
fn sample(collection: &Collection, mut visit: impl FnMut(&Shard, usize) -> ControlFlow<()>) -> Result<()> {
    let (shards, mut left) = (collection.shard_count(), SAMPLED_NETS);
    for index in 0..shards {
        let nets = collection.shard_len(index).min(left).min(SAMPLED_NETS_A_SHARD.max(SAMPLED_NETS / shards));
        left -= nets;
        if visit(&collection.shard(index)?, nets).is_break() || left == 0 {
            break;
        }
    }
    Ok(())
}

fn looks_generated(label: &str) -> bool {
    const SERIAL: [&str; 10] = ["p", "s", "n", "pl", "place", "node", "id", "source", "sink", "hid"];
    // pm4py's heuristics miner and its import of BPMN name a place after a transition.
    const DERIVED: [&str; 6] = ["pre_", "intplace_", "splace_in_", "splace_out_", "ent_", "exi_"];
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    let prefix = stem.trim_end_matches([' ', '_', '-']);
    let is_serial = stem.len() < label.len() && SERIAL.iter().any(|known| prefix.eq_ignore_ascii_case(known));
    // The alpha miner names a place by the two sets of transitions that it joins.
    let is_pair_of_sets = [("({", "})"), ("([", "])"), ("(frozenset(", "))")]
        .iter()
        .any(|(open, close)| label.starts_with(open) && label.ends_with(close) && label.contains(','));
    let has_uuid = || label.as_bytes().windows(36).any(is_uuid);
    is_serial || is_pair_of_sets || DERIVED.iter().any(|prefix| label.starts_with(prefix)) || has_uuid()
}

fn is_uuid(text: &[u8]) -> bool {
    let is_dash = |at| [8, 13, 18, 23].contains(&at);
    text.iter().enumerate().all(|(at, byte)| if is_dash(at) { *byte == b'-' } else { byte.is_ascii_hexdigit() })
}
