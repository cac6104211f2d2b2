//! For each transition of a graph, all that extension asks about its neighbours, in one short run of words.
//!
//! In the graph itself that lies in six cache lines, each found from the one before. Growth comes back to a graph only
//! after thousands of others, so it would mostly wait for them.

use std::hint::select_unpredictable;

use super::contact::{Contact, LongContact, ShortContact};
use super::{Anchor, Graph, SwapSet, Symmetry};
use crate::net::{PlaceId, TransitionId};
use crate::util::prefetch::prefetch_item;

/// A place of k transitions gives k² contacts. A graph with more than so many for each link gets no table.
const MOST_A_LINK: usize = 8;

/// The contacts of all transitions of a graph.
///
/// It begins with an [`Entry`] for each transition. Their contacts follow, place by place, each time after the
/// transition's [swaps](Symmetry::swap_sets) if the graph has any. The anchor of a residual has no contacts, and is none.
#[derive(Clone, Copy)]
pub(crate) struct ContactTable<'a>(&'a [u32]);

/// Where the contacts of one transition lie, in words. Most transitions have two places, and come to a pattern by one of them.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    start: u16,
    count: u8,
    /// The first and the last place that has contacts, and the words of each.
    first_place: u8,
    at_first: u8,
    last_place: u8,
    at_last: u8,
    unused: u8,
}

const ENTRY_WORDS: usize = size_of::<Entry>() / 4;

impl<'a> ContactTable<'a> {
    /// Appends the table of a graph, and says whether it can have one. Its contacts are long unless the graph is small.
    pub fn write(graph: &Graph, symmetry: &Symmetry, words: &mut Vec<u32>) -> bool {
        let start = words.len();
        let written = match graph.small() {
            Some(_) => write_contacts::<ShortContact>(graph, symmetry, words),
            None if graph.place_count() <= usize::from(LongContact::NO_PLACE) => {
                write_contacts::<LongContact>(graph, symmetry, words)
            }
            None => None,
        };
        if written.is_none() {
            words.truncate(start);
        }
        written.is_some()
    }

    #[inline(always)]
    pub fn at_start_of(words: &'a [u32]) -> Self {
        Self(words)
    }

    #[inline(always)]
    pub fn prefetch_entry(self, node: TransitionId) {
        prefetch_item(self.0, ENTRY_WORDS * node.index());
    }

    /// # Safety
    /// `node` must be a transition of the table's graph.
    #[inline(always)]
    pub unsafe fn prefetch_contacts(self, node: TransitionId) {
        // SAFETY: the caller's.
        let Entry { start, count, .. } = *unsafe { self.entry(node) };
        prefetch_item(self.0, usize::from(start).wrapping_sub(2));
        prefetch_item(self.0, usize::from(start) + usize::from(count));
    }

    #[inline(always)]
    unsafe fn entry(self, node: TransitionId) -> &'a Entry {
        // SAFETY: the table begins with an entry for each transition.
        bytemuck::cast_ref(unsafe { self.0.as_chunks::<ENTRY_WORDS>().0.get_unchecked(node.index()) })
    }

    /// # Safety
    /// `node` must be a transition of the table's graph, and that must have symmetry.
    #[inline(always)]
    pub unsafe fn swap_sets(self, node: TransitionId) -> [SwapSet; 2] {
        // SAFETY: in such a graph, two words lie before the contacts of each transition.
        unsafe {
            let start = usize::from(self.entry(node).start);
            bytemuck::cast([*self.0.get_unchecked(start - 2), *self.0.get_unchecked(start - 1)])
        }
    }

    /// Those of a transition, less those at its first and its last place if these are left out.
    /// Which of the two that is, is too random to branch on.
    ///
    /// # Safety
    /// `node` must be a transition of the table's graph.
    #[inline(always)]
    pub unsafe fn contacts<C: Contact>(self, node: TransitionId, is_left_out: impl Fn(PlaceId) -> bool) -> &'a [C] {
        // SAFETY: the caller's.
        let entry = unsafe { self.entry(node) };
        let left_out =
            |place: u8, count: u8| select_unpredictable(is_left_out(PlaceId(place.into())), usize::from(count), 0);
        let start = usize::from(entry.start) + left_out(entry.first_place, entry.at_first);
        let end = usize::from(entry.start) + usize::from(entry.count) - left_out(entry.last_place, entry.at_last);
        // SAFETY: those at the two places are apart, and among the contacts that the entry was written with.
        bytemuck::cast_slice(unsafe { self.0.get_unchecked(start..end) })
    }
}

/// None if something does not fit its bits.
fn write_contacts<C: Contact>(graph: &Graph, symmetry: &Symmetry, words: &mut Vec<u32>) -> Option<()> {
    if graph.len() > C::MOST_NODES {
        return None;
    }
    let first = words.len();
    let most = first + (ENTRY_WORDS + 2) * graph.len() + size_of::<C>() / 4 * MOST_A_LINK * graph.link_count();
    words.resize(first + ENTRY_WORDS * graph.len(), 0);
    let is_anchor = |node| graph.ty(node) == Anchor::TYPE;
    for node in graph.nodes() {
        if !symmetry.is_empty() {
            words.extend(bytemuck::cast::<_, [u32; 2]>(symmetry.swap_sets(node)));
        }
        let start = words.len();
        let mut entry = Entry { start: u16::try_from(start - first).ok()?, ..Entry::default() };
        for link in graph.links(node).filter(|_| !is_anchor(node)) {
            let before = words.len();
            for other in graph.touches(link.place).filter(|other| other.node != node && !is_anchor(other.node)) {
                words.extend_from_slice(bytemuck::cast_slice(&[C::new(graph, link, other)?]));
            }
            let count = (words.len() - before) as u8;
            if before == start {
                entry.first_place = link.place.0 as u8;
                entry.at_first = count;
            } else if count > 0 {
                entry.last_place = link.place.0 as u8;
                entry.at_last = count;
            }
        }
        entry.count = u8::try_from(words.len() - start).ok().filter(|_| words.len() <= most)?;
        words[first..].as_chunks_mut::<ENTRY_WORDS>().0[node.index()] = bytemuck::cast(entry);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{GraphBuilder, Link, PortId, TypeId};

    /// The contacts of the first of some transitions at one place, each given by its type and port.
    fn contacts_at_hub(transitions: &[(u32, u32)]) -> Option<Vec<[u32; 4]>> {
        let mut builder = GraphBuilder::default();
        for &(ty, port) in transitions {
            builder.add(TypeId(ty), [Link { place: PlaceId(0), port: PortId(port) }]);
        }
        let mut words = Vec::new();
        ContactTable::write(builder.build(), Symmetry::NONE, &mut words).then_some(())?;
        // SAFETY: the graph has that transition.
        let contacts = unsafe { ContactTable::at_start_of(&words).contacts(TransitionId(0), |_| false) };
        let fields =
            |one: &ShortContact| [one.node().0, one.kind().ty().0, one.kind().own_port().0, one.kind().port().0];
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
