//! The number of nets that each label is in.

use std::sync::Mutex;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::collection::Collection;
use crate::net::{Labels, Text};
use crate::netgraph::{Interner, Word};
use crate::shard::{Shard, with_body};
use crate::util::per_thread::lock;
use crate::{Control, Phase, Result};

/// Counts the labels that `is_wanted` accepts, as `labels` rewrites them. The empty label is none.
pub(super) fn nets_by_label(
    collection: &Collection,
    labels: &Labels,
    is_wanted: impl Fn(&str) -> bool + Sync,
    control: &Control,
) -> Result<HashMap<Text, u64>> {
    control.begin(Phase::Scanning, Some(collection.len()));
    let totals = Mutex::new(HashMap::default());
    (0..collection.shard_count()).into_par_iter().try_for_each(|index| {
        control.check()?;
        let shard = collection.shard(index)?;
        let mut counts = count_in(&shard, labels);
        counts.retain(|(label, _)| is_wanted(label));
        let mut totals = lock(&totals);
        counts.into_iter().for_each(|(label, nets)| *totals.entry(label).or_default() += nets);
        control.advance(shard.len() as u64);
        Ok(())
    })?;
    Ok(std::mem::take(&mut lock(&totals)))
}

/// The labels of a shard, each with its number of nets.
fn count_in(shard: &Shard, labels: &Labels) -> Vec<(Text, u64)> {
    let mut rewritten = Interner::default();
    let mut of_transitions = vec![None; shard.transition_labels().len()];
    let mut of_places = vec![None; shard.colours().len()];
    // For each rewritten label, its nets and the last of them.
    let mut counts = vec![(0, None); of_transitions.len() + of_places.len()];
    let mut count = |net: usize, number: u32| {
        let (nets, last) = &mut counts[number as usize];
        *nets += u64::from(last.replace(net) != Some(net));
    };
    with_body!(shard.graphs(), body => for net in 0..shard.len() {
        let graph = body.get(net);
        for at in graph.labels.iter().map(|label| label.index()) {
            let rewrite = || rewritten.number(&labels.of_transition(&shard.transition_labels()[at]));
            count(net, *of_transitions[at].get_or_insert_with(rewrite));
        }
        for at in graph.colours.iter().map(|colour| colour.index()) {
            let rewrite = || rewritten.number(&labels.of_place(&shard.colours()[at].0));
            count(net, *of_places[at].get_or_insert_with(rewrite));
        }
    });
    let counted = rewritten.values().iter().zip(counts).filter(|(label, _)| !label.is_empty());
    counted.map(|(label, (nets, _))| (label.clone(), nets)).collect()
}
