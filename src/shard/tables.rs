//! The labels, colours and roles that a shard's records refer to.

use smallvec::SmallVec;

use super::fault::ShardFault;
use super::layout::{ArrayReader, ArrayWriter};
use super::strings::Strings;
use crate::net::{ArcKind, Role, Text};
use crate::netgraph::{Bounds, Colour, RecordTables};

pub(super) struct ShardTables {
    pub labels: Vec<Text>,
    pub colours: Vec<Colour>,
    pub roles: Vec<Role>,
    /// The kinds and weights of the arcs of each role.
    pub arcs: Vec<SmallVec<[(ArcKind, u64); 1]>>,
}

impl ShardTables {
    pub fn write(tables: &RecordTables, out: &mut ArrayWriter) {
        let colours = tables.colours.values();
        Strings::write(tables.labels.values().iter(), out);
        Strings::write(colours.iter().map(|(label, _)| label), out);
        out.array(&colours.iter().map(|(_, capacity)| capacity.unwrap_or(0)).collect::<Vec<_>>());
        out.array(&tables.roles.values().iter().map(|role| role.0).collect::<Vec<_>>());
    }

    pub fn read(arrays: &mut ArrayReader<'_>) -> Result<Self, ShardFault> {
        let (labels, place_labels) = (Strings::read(arrays)?, Strings::read(arrays)?);
        let (capacities, roles) = (arrays.array::<u64>()?, arrays.array::<[u64; 5]>()?);
        labels.check()?;
        place_labels.check()?;
        let distinct_roles: foldhash::HashSet<_> = roles.iter().copied().chain([Role::default().0]).collect();
        if capacities.len() != place_labels.len() || distinct_roles.len() != roles.len() + 1 {
            return Err("its tables are malformed".into());
        }
        let capacities = capacities.iter().map(|&capacity| (capacity > 0).then_some(capacity));
        Ok(Self {
            labels: labels.iter().map(Text::from).collect(),
            colours: place_labels.iter().map(Text::from).zip(capacities).collect(),
            roles: roles.iter().copied().map(Role).collect(),
            arcs: roles.iter().map(|&weights| Role(weights).arcs().collect()).collect(),
        })
    }

    /// Passes over two lists of strings, the capacities and the roles.
    pub fn skip(arrays: &mut ArrayReader<'_>) -> Result<(), ShardFault> {
        (0..6).try_for_each(|_| arrays.array::<u8>().map(drop))
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { labels: self.labels.len(), colours: self.colours.len(), roles: self.roles.len() }
    }
}
