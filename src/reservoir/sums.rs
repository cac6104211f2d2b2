//! What `info` adds up, for the nets of one shard. The manifest stores it, so that no net need be read for it.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use crate::net::{ArcKind, Class, Structure, Traits};
use crate::netgraph::{EdgeCounter, Word};
use crate::shard::{Shard, with_body};
use crate::{Control, Result};

/// The edges of a larger net can take long to count, which writing a shard must not.
const MOST_TRANSITIONS: usize = 1 << 12;

/// The fields of [`Totals`](crate::collection::Totals). Their order is part of the manifest's format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct Sums {
    pub places: u64,
    pub transitions: u64,
    pub arcs: u64,
    pub edges: u64,
    /// In the order of [`Class::ALL`].
    pub classes: [u64; Class::ALL.len()],
    pub with_weights: u64,
    pub with_capacities: u64,
    pub with_inhibitor_arcs: u64,
    pub with_reset_arcs: u64,
    pub with_read_arcs: u64,
}

impl Sums {
    /// Of the nets that `shard` shows.
    pub fn of(shard: &Shard, control: &Control) -> Result<Self> {
        let traits: Vec<_> = shard.roles().iter().copied().map(Traits::of).collect();
        let mut sums = Self::default();
        let mut owners = Vec::new();
        let mut net = Structure::default();
        let mut edges = EdgeCounter::default();
        with_body!(shard.graphs(), body => for number in 0..shard.len() {
            control.check()?;
            let graph = body.get(number);
            graph.list_owners(&mut owners);
            let capacities = graph.colours.iter().map(|colour| shard.colours()[colour.index()].1);
            let roles = owners.iter().zip(graph.places).zip(graph.roles);
            let roles = roles.map(|((&owner, place), role)| (owner, place.index() as u32, traits[role.index()]));
            net.describe(capacities, graph.labels.len(), roles);
            sums.add(&net, edges.count(&net, control)?);
        });
        Ok(sums)
    }

    fn add(&mut self, net: &Structure, edges: u64) {
        self.places += net.place_count() as u64;
        self.transitions += net.transition_count() as u64;
        self.arcs += net.arc_count() as u64;
        self.edges += edges;
        self.classes.iter_mut().zip(Class::ALL).for_each(|(nets, &class)| *nets += u64::from(net.is(class)));
        self.with_weights += u64::from(net.traits.has(Traits::WEIGHT));
        self.with_capacities += u64::from(net.capacity.is_some());
        self.with_inhibitor_arcs += u64::from(net.traits.has(ArcKind::Inhibitor));
        self.with_reset_arcs += u64::from(net.traits.has(ArcKind::Reset));
        self.with_read_arcs += u64::from(net.traits.has(ArcKind::Read));
    }

    /// Those of a new shard, unless they might take long.
    pub(super) fn if_quick(shard: &Shard) -> Option<Self> {
        (shard.most_transitions() <= MOST_TRANSITIONS).then(|| Self::of(shard, &Control::default()).ok())?
    }

    pub fn plus(self, other: Self) -> Self {
        self.combine(other, u64::wrapping_add)
    }

    pub fn minus(self, other: Self) -> Self {
        self.combine(other, u64::wrapping_sub)
    }

    fn combine(mut self, other: Self, operation: fn(u64, u64) -> u64) -> Self {
        let ours: &mut [u64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut self));
        let theirs: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&other));
        ours.iter_mut().zip(theirs).for_each(|(ours, &theirs)| *ours = operation(*ours, theirs));
        self
    }
}
