//! What a look at the labels suggests.

use crate::Result;
use crate::collection::Collection;
use crate::netgraph::Word;
use crate::shard::with_body;

const SHARDS_SAMPLED: usize = 4;

/// Whether most place labels are serial numbers, which match by chance or not at all.
pub(super) fn has_numbered_places(collection: &Collection) -> Result<bool> {
    let (mut numbered, mut named) = (0, 0);
    for index in 0..collection.shard_count().min(SHARDS_SAMPLED) {
        let shard = collection.shard(index)?;
        with_body!(shard.graphs(), body => {
            for colour in (0..shard.len().min(64)).flat_map(|net| body.get(net).colours) {
                let (label, _) = &shard.colours()[colour.index()];
                named += usize::from(!label.is_empty());
                numbered += usize::from(is_serial(label));
            }
        });
    }
    Ok(numbered * 2 > named)
}

fn is_serial(label: &str) -> bool {
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    let prefix = stem.trim_end_matches([' ', '_', '-']);
    stem.len() < label.len()
        && ["p", "s", "n", "pl", "place", "node", "id"].iter().any(|known| prefix.eq_ignore_ascii_case(known))
}
