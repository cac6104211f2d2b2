//! The nets that have one label.

use rayon::prelude::*;

use super::count::nets_by_label;
use crate::collection::Collection;
use crate::net::{Labels, Text};
use crate::netgraph::Word;
use crate::shard::{Shard, with_body};
use crate::{Control, Phase, Result};

const MOST_SUGGESTED: usize = 3;

/// The rising numbers of the nets with a transition or place that `labels` rewrites to `label`.
pub(crate) fn nets_with(label: &str, collection: &Collection, labels: &Labels, control: &Control) -> Result<Vec<u32>> {
    control.begin(Phase::Scanning, Some(collection.len()));
    let of_shard = |(index, first): (usize, u64)| {
        control.check()?;
        let shard = collection.shard(index)?;
        let transitions: Vec<_> =
            shard.transition_labels().iter().map(|own| labels.of_transition(own) == label).collect();
        let places: Vec<_> = shard.colours().iter().map(|(own, _)| labels.of_place(own) == label).collect();
        let is_on_places = places.contains(&true);
        let holders: Vec<_> = with_body!(shard.graphs(), body => {
            let holds = |&net: &usize| {
                let graph = body.get(net);
                graph.labels.iter().any(|at| transitions[at.index()])
                    || is_on_places && graph.colours.iter().any(|at| places[at.index()])
            };
            (0..shard.len()).filter(holds).map(|net| (first + net as u64) as u32).collect()
        });
        control.advance(shard.len() as u64);
        Ok(holders)
    };
    let shards: Vec<_> = collection.first_nets().into_par_iter().enumerate().map(of_shard).collect::<Result<_>>()?;
    Ok(shards.concat())
}

/// Whether a transition has a label that `accepts` takes. The shard's table may also have those of nets that it hides.
pub(super) fn has_transition(shard: &Shard, accepts: impl Fn(&Text) -> bool) -> bool {
    let accepted: Vec<_> = shard.transition_labels().iter().map(accepts).collect();
    accepted.contains(&true)
        && with_body!(shard.graphs(), body => (0..shard.len()).flat_map(|net| body.get(net).labels).any(|at| accepted[at.index()]))
}

/// The same for places.
pub(super) fn has_place(shard: &Shard, accepts: impl Fn(&Text) -> bool) -> bool {
    let accepted: Vec<_> = shard.colours().iter().map(|(label, _)| accepts(label)).collect();
    accepted.contains(&true)
        && with_body!(shard.graphs(), body => (0..shard.len()).flat_map(|net| body.get(net).colours).any(|at| accepted[at.index()]))
}

/// Says that no net has `label`, and which labels come closest.
pub(crate) fn explain_absence(
    label: &str,
    collection: &Collection,
    labels: &Labels,
    control: &Control,
) -> Result<String> {
    let sought = label.to_lowercase();
    let rate = |other: &str| {
        let other = other.to_lowercase();
        f64::from(other.contains(&sought)) + strsim::normalized_damerau_levenshtein(&sought, &other)
    };
    let present = nets_by_label(collection, labels, |_| true, control)?;
    let mut rated: Vec<_> = present.keys().map(|other| (rate(other), other)).collect();
    rated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    let closest: Vec<_> = rated.iter().take(MOST_SUGGESTED).map(|(_, other)| format!("{other:?}")).collect();
    Ok(match closest[..] {
        [] => format!("no net has the label {label:?}, or any other that is compared"),
        _ => format!("no net has the label {label:?}; the closest: {}", closest.join(", ")),
    })
}
