//! For each transition of a small graph, all that extension asks about its neighbours, in one short run of words.
//!
//! In the graph itself that lies in six cache lines, each found from the one before. Growth comes back to a graph only
//! after thousands of others, so it would mostly wait for them.

use super::{Anchor, Graph, PortId, SwapSet, Symmetry, TypeId};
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

/// The words that follow a graph in a database.
///
/// They begin with numbers of 16 bits: where the record of each transition starts, and where the last ends. The first
/// is 0 if there is no table. A record has the transition's [swaps](Symmetry::swap_sets), if the graph has any, and
/// then its contacts. The anchor of a residual has no contacts, and is none.
#[derive(Clone, Copy)]
pub(crate) struct ContactTable<'a>(&'a [u32]);

impl<'a> ContactTable<'a> {
    pub const NONE: Self = Self(&[0]);

    /// Appends the table of a graph.
    pub fn write(graph: &Graph, symmetry: &Symmetry, words: &mut Vec<u32>) {
        let start = words.len();
        if write_records(graph, symmetry, words).is_none() {
            words.truncate(start);
            words.push(0);
        }
    }

    #[inline(always)]
    pub fn at_start_of(words: &'a [u32]) -> Self {
        Self(words)
    }

    /// Starts to load what [`Self::record`] reads.
    #[inline(always)]
    pub fn prefetch(self, node: TransitionId) {
        prefetch_item(self.0, 0);
        prefetch_item(self.0, node.index() / 2);
    }

    #[inline(always)]
    pub fn record(self, node: TransitionId) -> Option<&'a [u32]> {
        let starts: &[u16] = bytemuck::cast_slice(self.0);
        if starts[0] == 0 {
            return None;
        }
        let end = starts[node.index() + 1];
        Some(&self.0[starts[node.index()].into()..end.into()])
    }

    /// Leaves the contacts alone in the record of a graph that has symmetry.
    #[inline(always)]
    pub fn take_swap_sets(record: &mut &[u32]) -> [SwapSet; 2] {
        let (sets, contacts) = record.split_first_chunk::<2>().expect("each record has its swaps");
        *record = contacts;
        bytemuck::cast(*sets)
    }
}

/// None if something does not fit its bits.
fn write_records(graph: &Graph, symmetry: &Symmetry, words: &mut Vec<u32>) -> Option<()> {
    let small = graph.small()?;
    let first = words.len();
    let most = first + 3 * graph.len() + 1 + MOST_A_LINK * graph.link_count();
    words.resize(first + graph.len() / 2 + 1, 0);
    let mut ports = 0;
    let mut types = 0;
    let set_start = |words: &mut Vec<u32>, index: usize| {
        let length = (words.len() - first) as u16;
        bytemuck::cast_slice_mut(&mut words[first..])[index] = length;
    };
    for node in graph.nodes() {
        set_start(words, node.index());
        if !symmetry.is_empty() {
            words.extend(bytemuck::cast::<_, [u32; 2]>(symmetry.swap_sets(node)));
        }
        if graph.ty(node) == Anchor::TYPE {
            continue;
        }
        types |= graph.ty(node).0;
        for (place, own_port) in small.links(node) {
            ports |= own_port;
            for (other, port) in small.touches(place) {
                let ty = small.ty(other);
                let kind = (ty.0 << PORT_BITS | u32::from(port)) << PORT_BITS | u32::from(own_port);
                words.push(kind << KIND_SHIFT | other << NODE_BITS | place);
                words.truncate(words.len() - usize::from((other == node.0) | (ty == Anchor::TYPE)));
            }
        }
        if words.len() > most {
            return None;
        }
    }
    set_start(words, graph.len());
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
        ContactTable::write(builder.build(), Symmetry::NONE, &mut words);
        let record = ContactTable::at_start_of(&words).record(TransitionId(0))?;
        let fields = |one: &Contact| [one.node(), one.ty().0, one.own_port().0, one.port().0];
        Some(bytemuck::cast_slice(record).iter().map(fields).collect())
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
