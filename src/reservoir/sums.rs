//! What `info` adds up, for the nets of one shard. The manifest stores it, so that no net need be read for it.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use crate::net::{ArcKind, Class, Net, PlaceId, TransitionId};
use crate::netgraph::{NetGraph, Word, count_edges};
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
        let roles: Vec<Vec<_>> = shard.roles().iter().map(|role| role.arcs().collect()).collect();
        let is_plain =
            |&(kind, weight): &(ArcKind, u64)| matches!(kind, ArcKind::Input | ArcKind::Output) && weight == 1;
        let has_plain_arcs = roles.iter().flatten().all(is_plain);
        let mut sums = Self::default();
        let mut net = Net::default();
        for number in 0..shard.len() {
            control.check()?;
            with_body!(shard.graphs(), body => trace(body.get(number), shard, &roles, &mut net));
            sums.places += net.places.len() as u64;
            sums.transitions += net.transitions.len() as u64;
            sums.arcs += net.arcs.len() as u64;
            sums.edges += count_edges(&net, control)?;
            Class::of(&net).for_each(|class| sums.classes[class as usize] += 1);
            sums.with_capacities += u64::from(net.places.iter().any(|place| place.capacity.is_some()));
            if !has_plain_arcs {
                let has = |kind| u64::from(net.arcs.iter().any(|arc| arc.kind == kind));
                sums.with_weights += u64::from(net.arcs.iter().any(|arc| arc.weight > 1));
                sums.with_inhibitor_arcs += has(ArcKind::Inhibitor);
                sums.with_reset_arcs += has(ArcKind::Reset);
                sums.with_read_arcs += has(ArcKind::Read);
            }
        }
        Ok(sums)
    }

    /// Those of a new shard, unless they might take long.
    pub(super) fn if_quick(shard: &Shard) -> Option<Self> {
        let is_small = |net| with_body!(shard.graphs(), body => body.get(net).labels.len() <= MOST_TRANSITIONS);
        (0..shard.len()).all(is_small).then(|| Self::of(shard, &Control::default()).ok())?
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

/// Gives `net` the structure of `graph`, without the ids and labels, which take most of the time to decode.
fn trace<W: Word>(graph: NetGraph<'_, W>, shard: &Shard, roles: &[Vec<(ArcKind, u64)>], net: &mut Net) {
    net.places.truncate(graph.colours.len());
    while net.places.len() < graph.colours.len() {
        net.add_place("", "", None);
    }
    for (place, colour) in net.places.iter_mut().zip(graph.colours) {
        place.capacity = shard.colours()[colour.index()].1;
    }
    net.transitions.truncate(graph.labels.len());
    while net.transitions.len() < graph.labels.len() {
        net.add_transition("", "");
    }
    net.arcs.clear();
    for (transition, (places, own_roles)) in (0..).zip(graph.taggings()) {
        for (&place, role) in places.iter().zip(own_roles) {
            for &(kind, weight) in &roles[role.index()] {
                net.add_arc(TransitionId(transition), PlaceId(place.into()), kind, weight);
            }
        }
    }
}
