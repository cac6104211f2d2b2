//! Edges that are listed in both directions, as adjacency lists have those of an undirected graph.

use foldhash::{HashMap, HashSet};

use crate::net::PlaceId;

/// The position of the first edge whose reverse precedes it. A loop has no direction.
pub(super) fn first_reversed(ends: &[[PlaceId; 2]]) -> Option<usize> {
    if !may_have_reversed(ends) {
        return None;
    }
    let mut seen = HashSet::default();
    ends.iter().position(|&[from, to]| from != to && seen.insert([from, to]) && seen.contains(&[to, from]))
}

/// Rules out nearly all other graphs without hashing: by the order of the ends, or by a small adjacency matrix.
fn may_have_reversed(ends: &[[PlaceId; 2]]) -> bool {
    let mut matrix = [0u64; 64];
    ends.iter().any(|[from, to]| from > to)
        && ends.iter().any(|[from, to]| {
            matrix[from.index() % 64] |= 1 << (to.index() % 64);
            matrix[to.index() % 64] >> (from.index() % 64) & 1 == 1
        })
}

/// Whether each edge is there as often in one direction as in the other, with its label.
pub(super) fn is_symmetric<'a>(edges: impl Iterator<Item = ([PlaceId; 2], &'a str)>) -> bool {
    let mut balances = HashMap::<_, i64>::default();
    for ([from, to], label) in edges {
        *balances.entry((from.min(to), from.max(to), label)).or_default() += from.cmp(&to) as i64;
    }
    balances.values().all(|&balance| balance == 0)
}
