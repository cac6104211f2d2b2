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
/// It begins with an [`Entry`] for each transition. Their contacts follow, place by place, each time after the
/// transition's [swaps](Symmetry::swap_sets) if the graph has any. The anchor of a residual has no contacts, and is none.
#[derive(Clone, Copy)]
pub(crate) struct ContactTable<'a>(&'a [u32]);

/// Where the contacts of one transition lie. Most transitions have two places, and come to a pattern by one of them.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    start: u16,
    count: u8,
    /// The first and the last place that has contacts, and how many each has.
    first_place: u8,
    at_first: u8,
    last_place: u8,
    at_last: u8,
    unused: u8,
}

const ENTRY_WORDS: usize = size_of::<Entry>() / 4;

impl<'a> ContactTable<'a> {
    /// Appends the table of a graph, and says whether it can have one.
    pub fn write(graph: &Graph, symmetry: &Symmetry, words: &mut Vec<u32>) -> bool {
        let start = words.len();
        let fits = graph.small().and_then(|small| write_contacts(graph, small, symmetry, words)).is_some();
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
        prefetch_item(self.0, ENTRY_WORDS * node.index());
    }

    #[inline(always)]
    pub fn prefetch_contacts(self, node: TransitionId) {
        let Entry { start, count, .. } = *self.entry(node);
        prefetch_item(self.0, usize::from(start).wrapping_sub(2));
        prefetch_item(self.0, usize::from(start) + usize::from(count));
    }

    #[inline(always)]
    fn entry(self, node: TransitionId) -> &'a Entry {
        bytemuck::cast_ref(&self.0.as_chunks::<ENTRY_WORDS>().0[node.index()])
    }

    /// In a graph that has symmetry.
    #[inline(always)]
    pub fn swap_sets(self, node: TransitionId) -> [SwapSet; 2] {
        let start = usize::from(self.entry(node).start);
        bytemuck::cast([self.0[start - 2], self.0[start - 1]])
    }

    /// Those of a transition, less those at its first and its last place if these are among `places`.
    /// Which of the two that is, is too random to branch on.
    #[inline(always)]
    pub fn contacts(self, node: TransitionId, places: u64) -> &'a [Contact] {
        let entry = self.entry(node);
        let left_out =
            |place: u8, count: u8| select_unpredictable(places.wrapping_shr(place.into()) & 1 == 1, count, 0);
        let skipped = left_out(entry.first_place, entry.at_first);
        let count = entry.count.wrapping_sub(skipped).wrapping_sub(left_out(entry.last_place, entry.at_last));
        let start = usize::from(entry.start) + usize::from(skipped);
        bytemuck::cast_slice(&self.0[start..start + usize::from(count)])
    }
}

/// None if something does not fit its bits.
fn write_contacts(graph: &Graph, small: SmallGraph<'_>, symmetry: &Symmetry, words: &mut Vec<u32>) -> Option<()> {
    let first = words.len();
    let most = first + (ENTRY_WORDS + 2) * graph.len() + MOST_A_LINK * graph.link_count();
    words.resize(first + ENTRY_WORDS * graph.len(), 0);
    let mut ports = 0;
    let mut types = 0;
    for node in graph.nodes() {
        if !symmetry.is_empty() {
            words.extend(bytemuck::cast::<_, [u32; 2]>(symmetry.swap_sets(node)));
        }
        let start = words.len();
        let mut entry = Entry { start: u16::try_from(start - first).ok()?, ..Entry::default() };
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
                if before == start {
                    entry.first_place = place as u8;
                    entry.at_first = count;
                } else if count > 0 {
                    entry.last_place = place as u8;
                    entry.at_last = count;
                }
            }
        }
        entry.count = u8::try_from(words.len() - start).ok().filter(|_| words.len() <= most)?;
        words[first..].as_chunks_mut::<ENTRY_WORDS>().0[node.index()] = bytemuck::cast(entry);
    }
    (ports >> PORT_BITS == 0 && types.leading_zeros() >= TYPE_SHIFT).then_some(())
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
        let contacts = ContactTable::at_start_of(&words).contacts(TransitionId(0), 0);
        let fields = |one: &Contact| [one.node(), one.ty().0, one.own_port().0, one.port().0];
        Some(contacts.iter().map(fields).collect())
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
