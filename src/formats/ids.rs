//! Finds a net's nodes by id. This is the hottest code of reading: it runs twice an arc.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use crate::net::{Net, PlaceId, TransitionId};
use crate::util::hash::short_key;
use crate::util::key_table::KeyTable;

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

    /// Among the places, or among the transitions.
    pub fn position(self) -> u32 {
        let (Self::Place(PlaceId(position)) | Self::Transition(TransitionId(position))) = self;
        position
    }

    fn packed(self) -> u32 {
        self.position() << 1 | u32::from(!self.is_place())
    }

    fn unpacked(number: u32) -> Self {
        if number & 1 == 0 { Self::Place(PlaceId(number >> 1)) } else { Self::Transition(TransitionId(number >> 1)) }
    }

    #[inline]
    pub fn id_in(self, net: &Net) -> &str {
        match self {
            Self::Place(place) => &net.places[place.index()].id,
            Self::Transition(transition) => &net.transitions[transition.index()].id,
        }
    }
}

/// Set in the key of an id that is too long to be its own.
const HASHED: u64 = 1 << 63;

/// The ids themselves stay in the net.
#[derive(Default)]
pub(super) struct NodeTable {
    table: KeyTable,
    hasher: RandomState,
}

impl NodeTable {
    pub fn with_capacity(nodes: usize) -> Self {
        Self { table: KeyTable::with_capacity(nodes), hasher: RandomState::default() }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The node of `net` that has this id and is `wanted`.
    #[inline(always)]
    pub fn find(&self, net: &Net, id: &str, wanted: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let Some(key) = short_key(id) else { return self.find_long(net, id, wanted) };
        self.table.find(key, |known| wanted(NodeId::unpacked(known))).map(NodeId::unpacked)
    }

    /// Apart, as the comparison of text would keep the search for a short id from being inlined.
    #[inline(never)]
    fn find_long(&self, net: &Net, id: &str, wanted: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let key = self.key(id);
        self.table.find(key, has_id(net, id, key, wanted)).map(NodeId::unpacked)
    }

    /// Adds `node` unless a node that `clashes` with it has its id, and says whether it did.
    #[inline(always)]
    pub fn insert(&mut self, net: &Net, id: &str, node: NodeId, clashes: impl Fn(NodeId) -> bool) -> bool {
        let key = self.key(id);
        self.table.insert(key, node.packed(), has_id(net, id, key, clashes))
    }

    /// A short id is its own key, so no text needs comparing. A longer one is hashed.
    #[inline(always)]
    fn key(&self, id: &str) -> u64 {
        short_key(id).unwrap_or_else(|| self.hasher.hash_one(id.as_bytes()) | HASHED)
    }
}

#[inline(always)]
fn has_id(net: &Net, id: &str, key: u64, wanted: impl Fn(NodeId) -> bool) -> impl Fn(u32) -> bool {
    move |known| {
        let node = NodeId::unpacked(known);
        wanted(node) && (key & HASHED == 0 || node.id_in(net) == id)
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
