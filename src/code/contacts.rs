//! For each transition of a small graph, all that extension asks about its neighbours, in one short run of words.
//!
//! In the graph itself that lies in six cache lines, each found from the one before. Growth comes back to a graph only
//! after thousands of others, so it would mostly wait for them.

use std::hint::select_unpredictable;

use super::{Anchor, Graph, PortId, SmallGraph, SwapSet, Symmetry, TypeId};
use crate::net::TransitionId;
use crate::util::prefetch::prefetch_item;

const NODE_BITS: u32 = 6;
const PORT_BITS: u32 = 3;
const KIND_SHIFT: u32 = 2 * NODE_BITS;
const TYPE_SHIFT: u32 = KIND_SHIFT + 2 * PORT_BITS;
/// A place of k transitions gives k² contacts. A graph with more than so many for each link gets no table.
const MOST_A_LINK: usize = 8;

/// Another transition at one place of a transition: that place, the transition, both ports and its type.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Contact(u32);

impl Contact {
    #[inline(always)]
    pub fn place(self) -> u32 {
        self.0 % (1 << NODE_BITS)
    }

    #[inline(always)]
    pub fn node(self) -> u32 {
        (self.0 >> NODE_BITS) % (1 << NODE_BITS)
    }

    /// Its ports and its type as one number, of 20 bits.
    #[inline(always)]
    pub fn kind(self) -> u32 {
        self.0 >> KIND_SHIFT
    }

    /// The port of the transition whose contact it is.
    pub fn own_port(self) -> PortId {
        PortId(self.kind() % (1 << PORT_BITS))
    }

    pub fn port(self) -> PortId {
        PortId((self.kind() >> PORT_BITS) % (1 << PORT_BITS))
    }

    #[inline(always)]
    pub fn ty(self) -> TypeId {
        TypeId(self.0 >> TYPE_SHIFT)
    }
}

/// The contacts of all transitions of a graph.
///
/// It begins with an [`Entry`] for each transition, and one more to end the last record. A record has the transition's
/// [swaps](Symmetry::swap_sets), if the graph has any, and then its contacts, place by place. The anchor of a residual
/// has no contacts, and is none.
#[derive(Clone, Copy)]
pub(crate) struct ContactTable<'a>(&'a [u32]);

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    start: u16,
    /// The numbers of contacts at the first and at the last place that has any.
    at_first: u8,
    at_last: u8,
}

/// What the table has of one transition.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    words: &'a [u32],
    entry: Entry,
}

impl<'a> ContactTable<'a> {
    /// Appends the table of a graph, and says whether it can have one.
    pub fn write(graph: &Graph, symmetry: &Symmetry, words: &mut Vec<u32>) -> bool {
        let start = words.len();
        let fits = graph.small().is_some_and(|small| write_records(graph, small, symmetry, words));
        if !fits {
            words.truncate(start);
        }
        fits
    }

    #[inline(always)]
    pub fn at_start_of(words: &'a [u32]) -> Self {
        Self(words)
    }

    #[inline(always)]
    pub fn prefetch_entry(self, node: TransitionId) {
        prefetch_item(self.0, node.index());
    }

    #[inline(always)]
    pub fn prefetch_record(self, node: TransitionId) {
        let start = usize::from(self.entry(node.index()).start);
        prefetch_item(self.0, start);
        prefetch_item(self.0, start + 4);
    }

    #[inline(always)]
    fn entry(self, index: usize) -> Entry {
        bytemuck::cast(self.0[index])
    }

    #[inline(always)]
    pub fn record(self, node: TransitionId) -> Record<'a> {
        let end = self.entry(node.index() + 1).start;
        let entry = self.entry(node.index());
        Record { words: &self.0[entry.start.into()..end.into()], entry }
    }
}

impl<'a> Record<'a> {
    /// Must come first in a graph that has symmetry.
    #[inline(always)]
    pub fn take_swap_sets(&mut self) -> [SwapSet; 2] {
        let (sets, contacts) = self.words.split_first_chunk::<2>().expect("each record has its swaps");
        self.words = contacts;
        bytemuck::cast(*sets)
    }

    /// Leaves out those at the first and the last place, if these are among `places`. Most transitions have no others,
    /// and which of the two is old is too random to branch on.
    #[inline(always)]
    pub fn contacts_not_at(self, places: u64) -> &'a [Contact] {
        let contacts: &[Contact] = bytemuck::cast_slice(self.words);
        let (Some(first), Some(last)) = (contacts.first(), contacts.last()) else { return &[] };
        let left_out = |contact: &Contact, count: u8| (places >> contact.place() & 1) as usize * usize::from(count);
        let start = left_out(first, self.entry.at_first);
        let end = contacts.len() - left_out(last, self.entry.at_last);
        &contacts[start.min(end)..end]
    }
}

/// Returns false if something does not fit its bits.
fn write_records(graph: &Graph, small: SmallGraph<'_>, symmetry: &Symmetry, words: &mut Vec<u32>) -> bool {
    let first = words.len();
    let most = first + 3 * graph.len() + 1 + MOST_A_LINK * graph.link_count();
    words.resize(first + graph.len() + 1, 0);
    let mut ports = 0;
    let mut types = 0;
    let entry_here = |words: &Vec<u32>| Entry { start: (words.len() - first) as u16, at_first: 0, at_last: 0 };
    for node in graph.nodes() {
        let mut entry = entry_here(words);
        if !symmetry.is_empty() {
            words.extend(bytemuck::cast::<_, [u32; 2]>(symmetry.swap_sets(node)));
        }
        if graph.ty(node) != Anchor::TYPE {
            types |= graph.ty(node).0;
            for (place, own_port) in small.links(node) {
                ports |= own_port;
                let before = words.len();
                for (other, port) in small.touches(place) {
                    let ty = small.ty(other);
                    let kind = (ty.0 << PORT_BITS | u32::from(port)) << PORT_BITS | u32::from(own_port);
                    words.push(kind << KIND_SHIFT | other << NODE_BITS | place);
                    words.truncate(words.len() - usize::from((other == node.0) | (ty == Anchor::TYPE)));
                }
                let count = (words.len() - before) as u8;
                entry.at_first = select_unpredictable(entry.at_first == 0, count, entry.at_first);
                entry.at_last = select_unpredictable(count == 0, entry.at_last, count);
            }
        }
        if words.len() > most.min(first + usize::from(u16::MAX)) {
            return false;
        }
        words[first + node.index()] = bytemuck::cast(entry);
    }
    words[first + graph.len()] = bytemuck::cast(entry_here(words));
    ports >> PORT_BITS == 0 && types.leading_zeros() >= TYPE_SHIFT
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{GraphBuilder, Link};
    use crate::net::PlaceId;

    /// The contacts of the first of some transitions at one place, each given by its type and port.
    fn contacts_at_hub(transitions: &[(u32, u32)]) -> Option<Vec<[u32; 4]>> {
        let mut builder = GraphBuilder::default();
        for &(ty, port) in transitions {
            builder.add(TypeId(ty), [Link { place: PlaceId(0), port: PortId(port) }]);
        }
        let mut words = Vec::new();
        ContactTable::write(builder.build(), Symmetry::NONE, &mut words).then_some(())?;
        let record = ContactTable::at_start_of(&words).record(TransitionId(0));
        let fields = |one: &Contact| [one.node(), one.ty().0, one.own_port().0, one.port().0];
        Some(record.contacts_not_at(0).iter().map(fields).collect())
    }

    #[test]
    fn a_graph_has_a_table_only_if_all_of_it_fits() {
        assert_eq!(contacts_at_hub(&[(0, 7), (16_383, 6), (5, 0)]), Some(vec![[1, 16_383, 7, 6], [2, 5, 7, 0]]));
        assert_eq!(contacts_at_hub(&[(0, 7), (16_384, 6)]), None);
        assert_eq!(contacts_at_hub(&[(0, 7), (1, 8)]), None);
        assert_eq!(contacts_at_hub(&[(0, 0); 9]).map(|contacts| contacts.len()), Some(8));
        assert_eq!(contacts_at_hub(&[(0, 0); 20]), None);
    }
}
