//! The tree of a net's sequences, bundles of branches, and other sets with two places on their boundary.

use crate::net::TransitionId;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::summarize) struct RegionId(pub(super) u32);

#[derive(Clone, Copy)]
pub(super) struct Region {
    pub size: u32,
    pub parent: Option<RegionId>,
}

/// A block is a region, or some of the parts of one: a run of a sequence, or some of the branches of a bundle.
/// So a piece only ever merges with another of the same region.
pub(in crate::summarize) struct Regions(
    /// The transitions first.
    pub(super) Box<[Region]>,
);

impl Regions {
    /// The smallest region around a transition.
    pub fn around(&self, transition: TransitionId) -> Option<RegionId> {
        self.0[transition.index()].parent
    }

    /// The smallest region around a piece of `size` transitions that has formed within `region`.
    pub fn around_merged(&self, region: RegionId, size: u32) -> Option<RegionId> {
        let Region { size: full, parent } = self.0[region.0 as usize];
        if size == full { parent } else { Some(region) }
    }
}
