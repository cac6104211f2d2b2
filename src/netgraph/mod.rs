//! Step 1: nets become net graphs.
//!
//! A net graph has a node for each transition and an edge for each two transitions that share a
//! place. Only the incidence is kept. The edges are implicit, because a place that touches k
//! transitions would make k² of them.

mod check;
mod edges;
mod interner;
mod tables;

pub(crate) use check::Bounds;
pub(crate) use edges::EdgeCounter;
pub(crate) use interner::{Interner, Renumbering};

pub(crate) use tables::{Colour, RecordTables};

/// An unsigned integer of one of the widths that records are stored in.
pub(crate) trait Word: bytemuck::Pod + Ord + Into<u32> + Send + Sync {
    /// The low bits of `value`.
    fn truncate(value: u32) -> Self;

    /// The value, for indexing.
    #[inline]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Word for u8 {
    fn truncate(value: u32) -> Self {
        value as u8
    }
}

impl Word for u16 {
    fn truncate(value: u32) -> Self {
        value as u16
    }
}

impl Word for u32 {
    fn truncate(value: u32) -> Self {
        value
    }
}

/// A view of one net's record: five arrays, one after the other.
///
/// Colours, labels and roles are positions in the tables that come with the record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NetGraph<'a, W> {
    /// For each place, its label and capacity.
    pub colours: &'a [W],
    /// For each transition, its label.
    pub labels: &'a [W],
    /// For each transition, the number of its places.
    pub degrees: &'a [W],
    /// The places of each transition in turn, strictly rising within a transition.
    pub places: &'a [W],
    /// For each entry of `places`, what that place is to the transition.
    pub roles: &'a [W],
}

impl<'a, W: Word> NetGraph<'a, W> {
    /// Splits the record of a net with that many nodes.
    #[inline]
    pub fn new(record: &'a [W], place_count: usize, transition_count: usize) -> Self {
        let (colours, rest) = record.split_at(place_count);
        let (labels, rest) = rest.split_at(transition_count);
        let (degrees, rest) = rest.split_at(transition_count);
        let (places, roles) = rest.split_at(rest.len() / 2);
        Self { colours, labels, degrees, places, roles }
    }

    /// Sets `owners` to the transition of each entry of `places`. Degrees vary too much to branch on.
    #[inline]
    pub fn list_owners(self, owners: &mut Vec<u32>) {
        owners.clear();
        owners.resize(self.places.len() + 1, 0);
        let mut end = 0;
        for degree in self.degrees {
            end += degree.index();
            owners[end] += 1;
        }
        owners.pop();
        let mut ended = 0;
        for owner in owners {
            ended += *owner;
            *owner = ended;
        }
    }

    /// The places and roles of each transition in turn.
    #[inline]
    pub fn taggings(self) -> impl Iterator<Item = (&'a [W], &'a [W])> {
        let mut end = 0;
        self.degrees.iter().map(move |degree| {
            let start = end;
            end += degree.index();
            (&self.places[start..end], &self.roles[start..end])
        })
    }
}
