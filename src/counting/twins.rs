//! Transitions that can stand in for each other.
//!
//! *Twins* are transitions of one type that lie alike: on the same places, as the branches of a choice do, or on places
//! of their own between the same transitions, as parallel branches do. Any of them does for any other, so a walk need
//! only take them in order, and no more of them than a pattern has transitions.

use std::hint::select_unpredictable;

use crate::code::{Link, PortId};
use crate::filter::SelectedNet;
use crate::util::hash::mix;

/// The transitions at one place.
#[derive(Clone, Copy, Default)]
struct Users {
    count: u32,
    /// The exclusive or of their positions, types and ports, which of two gives each the other's.
    origins: u32,
    types: u32,
    ports: u32,
}

/// The first of some twins.
#[derive(Clone, Copy, Default)]
struct Leader {
    /// The number of its net. Those of earlier nets count as vacant slots.
    net: u64,
    hash: u64,
    origin: u32,
    twins: u32,
}

/// Scratch space for finding the twins of one net after another, in time that goes with its links.
#[derive(Default)]
pub(super) struct TwinFinder {
    places: Vec<Users>,
    /// Open addressing, at most a quarter full.
    leaders: Vec<Leader>,
    slots: usize,
    nets: u64,
}

impl TwinFinder {
    pub fn start(&mut self, net: &SelectedNet) {
        self.nets += 1;
        self.slots = (4 * net.types.len()).next_power_of_two();
        self.leaders.resize(self.slots.max(self.leaders.len()), Leader::default());
        self.places.clear();
        self.places.resize(net.place_count, Users::default());
        for (origin, ty) in net.types.iter().enumerate() {
            for link in net.links(origin) {
                let users = &mut self.places[link.place.index()];
                users.count += 1;
                users.origins ^= origin as u32;
                users.types ^= ty.0;
                users.ports ^= link.port.0;
            }
        }
    }

    /// Takes a transition, and returns the first that it has been given of its twins, and their number so far.
    #[inline]
    pub fn add(&mut self, net: &SelectedNet, origin: u32) -> (u32, usize) {
        let places = self.places.as_slice();
        let ty = |origin: u32| net.types[origin as usize];
        let ends = |origin: u32| {
            let links = net.links(origin as usize).iter();
            links.map(move |&link| (far_end(places[link.place.index()], origin, link), link.port))
        };
        let shared_ends = |origin: u32| ends(origin).filter(|&(end, _)| end != 0);
        let is_twin = |other: u32| {
            ty(other) == ty(origin)
                && shared_ends(origin).next().is_some()
                && shared_ends(other).eq(shared_ends(origin))
        };
        let of_end = |(end, port): (u64, PortId)| end.wrapping_mul(2 * u64::from(port.0) + 0x9e37_79b9_7f4a_7c15);
        let hash = mix(ends(origin).map(of_end).fold(ty(origin).0.into(), u64::wrapping_add));
        let mut slot = hash as usize & (self.slots - 1);
        while self.leaders[slot].net == self.nets && self.leaders[slot].hash != hash {
            slot = (slot + 1) & (self.slots - 1);
        }
        let leader = &mut self.leaders[slot];
        if leader.net == self.nets && is_twin(leader.origin) {
            leader.twins += 1;
        } else {
            *leader = Leader { net: self.nets, hash, origin, twins: 1 };
        }
        (leader.origin, leader.twins as usize)
    }
}

/// What a link leads to, so that twins have the same. 0 for a place that is not shared.
#[inline]
fn far_end(users: Users, origin: u32, link: Link) -> u64 {
    let other = 1 << 63 | u64::from(users.origins ^ origin) << 32 | u64::from(users.ports ^ link.port.0);
    let place = select_unpredictable(users.count > 1, 1 + u64::from(link.place.0), 0);
    // Two of one type may themselves be twins, on this place.
    select_unpredictable((users.count == 2) & (users.types != 0), other, place)
}
