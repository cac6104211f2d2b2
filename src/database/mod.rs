//! The graphs that growth works on: what the filter leaves of a collection, or its projection on a pattern.

mod page;
mod spool;
pub(crate) mod support;

pub(crate) use page::{Address, Page, PageWriter};
pub(crate) use spool::{Spool, Spooled, Words};

use crate::code::{Anchor, ContactTable, Graph, Symmetry};
use crate::database::support::Group;
use crate::util::hash::mix;
use crate::util::prefetch::prefetch_item;

/// The position of a graph in a [`Database`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct GraphId(pub u32);

/// A graph and the nets that it stands for. None lies across two cache lines.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Member {
    pub address: Address,
    pub group: u32,
    pub weight: u64,
}

impl Member {
    #[inline]
    pub fn group(&self) -> Group {
        Group { id: self.group, weight: self.weight }
    }
}

/// Graphs in order of their groups. After the filter each group has one graph.
/// In a projection it has one residual for each different embedding.
#[derive(Default)]
pub(crate) struct Database {
    pub pages: Vec<Page>,
    pub members: Vec<Member>,
    /// For each graph of a projection. See `growth::exceptions`.
    pub exceptions: Vec<u32>,
    /// What the first transition of each graph stands for, if this is a projection.
    pub anchor: Option<Anchor>,
    /// For each group, the sum of the fingerprints of those that were merged into it. May be empty after the filter.
    pub fingerprints: Vec<u64>,
    /// If they are wanted, for each group, its nets.
    pub nets: Vec<NetList>,
}

/// Nets by number, or by rank of name.
pub(crate) type NetList = smallvec::SmallVec<[u32; 4]>;

/// A random number in the high half. The low half carries the nets that are in the second group of a comparison.
#[inline]
pub(crate) fn fingerprint(group: u32, in_second: usize) -> u64 {
    mix(!u64::from(group)) << 32 | in_second as u64
}

/// Cuts `nets` down to the `most` least, in any order.
pub(crate) fn keep_least(nets: &mut [u32], most: usize) -> usize {
    if nets.len() > most {
        nets.select_nth_unstable(most);
    }
    nets.len().min(most)
}

impl Database {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = GraphId> + Clone + use<> {
        (0..self.members.len() as u32).map(GraphId)
    }

    #[inline]
    pub fn member(&self, id: GraphId) -> &Member {
        &self.members[id.0 as usize]
    }

    #[inline(always)]
    pub fn graph(&self, id: GraphId) -> &Graph {
        let address = self.member(id).address;
        self.pages[address.page as usize].graph(address)
    }

    /// # Safety
    /// The graph must be one of the database's.
    #[inline(always)]
    pub unsafe fn contact_table(&self, id: GraphId) -> Option<ContactTable<'_>> {
        // SAFETY: each member lies in one of the pages.
        unsafe {
            let address = self.members.get_unchecked(id.0 as usize).address;
            self.pages.get_unchecked(address.page as usize).contact_table(address)
        }
    }

    /// Starts to load a graph, or the start of a large one.
    #[inline(always)]
    pub fn prefetch_graph(&self, id: GraphId) {
        const LINE_WORDS: usize = 16;
        let words = self.graph(id).words();
        let prefetch = |line| prefetch_item(words, line * LINE_WORDS);
        (0..6).for_each(prefetch);
        if words.len() > 6 * LINE_WORDS {
            (6..14).for_each(prefetch);
        }
    }

    #[inline]
    pub fn symmetry(&self, id: GraphId) -> &Symmetry {
        let address = self.member(id).address;
        self.pages[address.page as usize].symmetry(address)
    }

    #[inline]
    pub fn group(&self, id: GraphId) -> Group {
        self.member(id).group()
    }

    /// Summed over groups, it is the same for the same nets in every projection.
    #[inline]
    pub fn fingerprint(&self, group: Group) -> u64 {
        self.fingerprints.get(group.id as usize).copied().unwrap_or_else(|| fingerprint(group.id, 0))
    }

    pub fn fingerprint_of(&self, groups: impl Iterator<Item = Group>) -> u64 {
        groups.map(|group| self.fingerprint(group)).fold(0, u64::wrapping_add)
    }

    pub fn list_nets(&self, groups: impl Iterator<Item = Group>, nets: &mut Vec<u32>) {
        groups.for_each(|group| nets.extend_from_slice(&self.nets[group.id as usize]));
    }

    /// The number of a pattern's transitions that the first transition of a graph stands for.
    pub fn anchor_size(&self) -> usize {
        self.anchor.as_ref().map_or(1, |anchor| anchor.size)
    }

    /// Where a position of a code lies among the transitions of an embedding.
    pub fn traced_position(&self, position: usize) -> usize {
        (position + 1).saturating_sub(self.anchor_size())
    }
}
