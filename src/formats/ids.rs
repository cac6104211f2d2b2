//! Finds a net's nodes by id. This is the hottest code of reading: it runs twice an arc.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::net::{Net, PlaceId, TransitionId};

/// A place or a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NodeId {
    Place(PlaceId),
    Transition(TransitionId),
}

impl NodeId {
    pub fn is_place(self) -> bool {
        matches!(self, Self::Place(_))
    }

    #[inline]
    pub fn id_in(self, net: &Net) -> &str {
        match self {
            Self::Place(place) => &net.places[place.index()].id,
            Self::Transition(transition) => &net.transitions[transition.index()].id,
        }
    }
}

/// Ids up to this length are their own key, so no text needs comparing. Longer ones are hashed.
const SHORT: usize = 7;

/// The ids themselves stay in the net.
#[derive(Default)]
pub(super) struct NodeTable {
    table: HashTable<(u64, NodeId)>,
    hasher: RandomState,
}

impl NodeTable {
    pub fn with_capacity(nodes: usize) -> Self {
        Self { table: HashTable::with_capacity(nodes), hasher: RandomState::default() }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The node of `net` that has this id and is `wanted`.
    #[inline(always)]
    pub fn find(&self, net: &Net, id: &str, wanted: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        self.find_key(net, id, self.key(id), wanted)
    }

    /// Adds `node` unless a node that `clashes` with it has its id, and says whether it did.
    #[inline]
    pub fn insert(&mut self, net: &Net, id: &str, node: NodeId, clashes: impl Fn(NodeId) -> bool) -> bool {
        let key = self.key(id);
        let is_free = self.find_key(net, id, key, clashes).is_none();
        if is_free {
            self.table.insert_unique(self.hasher.hash_one(key), (key, node), |&(key, _)| self.hasher.hash_one(key));
        }
        is_free
    }

    #[inline(always)]
    fn find_key(&self, net: &Net, id: &str, key: u64, wanted: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let is_it = |&(known, node): &(u64, NodeId)| {
            known == key && wanted(node) && (id.len() <= SHORT || node.id_in(net) == id)
        };
        self.table.find(self.hasher.hash_one(key), is_it).map(|&(_, node)| node)
    }

    /// The top byte is a short id's length, and above any such length for a long one.
    #[inline(always)]
    fn key(&self, id: &str) -> u64 {
        let (bytes, length) = (id.as_bytes(), id.len());
        if length > SHORT {
            return self.hasher.hash_one(bytes) | 1 << 63;
        }
        // Overlapping reads cover every byte without a loop.
        let content = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(&first), Some(&last)) => {
                u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4))
            }
            _ if length == 0 => 0,
            _ => u64::from(bytes[0]) | u64::from(bytes[length / 2]) << 8 | u64::from(bytes[length - 1]) << 16,
        };
        content | (length as u64) << 56
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_that_differ_in_one_byte_or_in_length_are_told_apart() {
        let (mut net, mut ids) = (Net::default(), NodeTable::default());
        for length in 0..10 {
            for bits in 0..1 << length {
                let id: String = (0..length).map(|bit| if bits >> bit & 1 == 1 { 'a' } else { '\0' }).collect();
                let node = NodeId::Place(net.add_place(&id, "", None));
                assert!(ids.insert(&net, &id, node, |_| true));
                assert!(!ids.insert(&net, &id, node, |_| true));
                assert_eq!(ids.find(&net, &id, |_| true), Some(node));
            }
        }
    }
}
