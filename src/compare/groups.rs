//! Which net belongs to which group.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Group, Side};
use crate::{Error, Result};

/// Two groups among the nets of one collection. A net may be in neither.
#[derive(Clone, Debug)]
pub struct Groups {
    groups: [Group; 2],
    /// By position in the collection.
    members: Arc<FixedBitSet>,
    second: Arc<FixedBitSet>,
}

impl Groups {
    /// `sides` has an entry for each net, in the order of the collection. Fails if a group is empty.
    pub fn new(names: [&str; 2], sides: impl IntoIterator<Item = Option<Side>>) -> Result<Self> {
        let mut groups = names.map(|name| Group { name: name.into(), nets: 0 });
        let sides: Vec<_> = sides.into_iter().collect();
        let [mut members, mut second] = [sides.len(); 2].map(FixedBitSet::with_capacity);
        for (net, side) in sides.into_iter().enumerate().filter_map(|(net, side)| Some((net, side?))) {
            members.insert(net);
            second.set(net, side == Side::Second);
            groups[side.index()].nets += 1;
        }
        if let Some(empty) = groups.iter().find(|group| group.nets == 0) {
            return Err(Error::Settings(format!("the group {:?} is empty", empty.name)));
        }
        Ok(Self { groups, members: Arc::new(members), second: Arc::new(second) })
    }

    /// The name and size of each.
    pub fn both(&self) -> &[Group; 2] {
        &self.groups
    }

    /// The nets of the collection, in a group or not.
    pub(super) fn universe(&self) -> u64 {
        self.members.len() as u64
    }

    /// The nets of both groups, unless that is all.
    pub(super) fn subset(&self) -> Option<Arc<FixedBitSet>> {
        (!self.members.is_full()).then(|| self.members.clone())
    }

    pub(super) fn second(&self) -> &Arc<FixedBitSet> {
        &self.second
    }

    pub(super) fn side_of_member(&self, net: u64) -> Side {
        if self.second.contains(net as usize) { Side::Second } else { Side::First }
    }
}
