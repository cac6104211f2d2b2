//! The order in which a walk numbers a net's transitions.
//!
//! *Twins* are transitions of one type that lie alike: on the same places, as the branches of a choice do, or on places
//! of their own between the same transitions, as parallel branches do. Any of them does for any other, so a walk need
//! only take them in order, and no more of them than a pattern has transitions.

use std::hint::select_unpredictable;

use crate::code::{Link, PortId, TypeId};
use crate::filter::SelectedNet;
use crate::util::hash::mix;

/// The bits of a position in a key. The type has the rest.
const POSITION_BITS: u32 = 20;

/// A transition in the lineup.
#[derive(Clone, Copy)]
pub(super) struct LinedUp {
    pub ty: TypeId,
    /// Its position in the [`SelectedNet`].
    pub origin: u32,
    /// Whether it is a twin of the one before.
    pub is_twin: bool,
}

/// The transitions at one place.
#[derive(Clone, Copy, Default)]
struct Users {
    count: u32,
    /// The exclusive or of their positions, types and ports, which of two gives each the other's.
    origins: u32,
    types: u32,
    ports: u32,
}

/// What a link leads to, so that twins have the same. 0 for a place that is not shared.
#[inline]
fn far_end(users: Users, origin: usize, link: Link) -> u64 {
    let other = 1 << 63 | u64::from(users.origins ^ origin as u32) << 32 | u64::from(users.ports ^ link.port.0);
    let place = select_unpredictable(users.count > 1, 1 + u64::from(link.place.0), 0);
    // Two of one type may themselves be twins, on this place.
    select_unpredictable((users.count == 2) & (users.types != 0), other, place)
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

/// By type, and else in the net's own order, but with twins side by side.
#[derive(Default)]
pub(super) struct Lineup {
    pub nodes: Vec<LinedUp>,
    places: Vec<Users>,
    /// Open addressing, at most a quarter full.
    leaders: Vec<Leader>,
    /// A transition's type and leader, and its position, in one word to be sorted.
    keys: Vec<u64>,
    nets: u64,
}

impl Lineup {
    /// Takes the transitions of type `least` and greater, but of twins only the first `most_twins`.
    /// None if the net, or the number of a type, is too large.
    pub fn arrange(&mut self, net: &SelectedNet, least: TypeId, most_twins: usize) -> Option<()> {
        let Self { nodes, places, leaders, keys, nets } = self;
        if net.types.len() >> POSITION_BITS != 0
            || net.types.iter().any(|ty| u64::from(ty.0).leading_zeros() < 2 * POSITION_BITS)
        {
            return None;
        }
        *nets += 1;
        let slots = (4 * net.types.len()).next_power_of_two();
        leaders.resize(slots.max(leaders.len()), Leader::default());
        places.clear();
        places.resize(net.place_count, Users::default());
        for (origin, ty) in net.types.iter().enumerate() {
            for link in net.links(origin) {
                let users = &mut places[link.place.index()];
                users.count += 1;
                users.origins ^= origin as u32;
                users.types ^= ty.0;
                users.ports ^= link.port.0;
            }
        }
        let places = places.as_slice();
        let ends = |origin: usize| {
            net.links(origin).iter().map(move |&link| (far_end(places[link.place.index()], origin, link), link.port))
        };
        let shared_ends = |origin: usize| ends(origin).filter(|&(end, _)| end != 0);
        let are_twins = |one: usize, other: usize| {
            net.types[one] == net.types[other]
                && shared_ends(one).next().is_some()
                && shared_ends(one).eq(shared_ends(other))
        };
        keys.clear();
        for (origin, &ty) in net.types.iter().enumerate().filter(|&(_, &ty)| ty >= least) {
            let of_end = |(end, port): (u64, PortId)| end.wrapping_mul(2 * u64::from(port.0) + 0x9e37_79b9_7f4a_7c15);
            let hash = mix(ends(origin).map(of_end).fold(ty.0.into(), u64::wrapping_add));
            let mut slot = hash as usize & (slots - 1);
            while leaders[slot].net == *nets && leaders[slot].hash != hash {
                slot = (slot + 1) & (slots - 1);
            }
            let leader = &mut leaders[slot];
            if leader.net == *nets && are_twins(leader.origin as usize, origin) {
                leader.twins += 1;
            } else {
                *leader = Leader { net: *nets, hash, origin: origin as u32, twins: 1 };
            }
            if leader.twins as usize <= most_twins {
                keys.push(
                    (u64::from(ty.0) << POSITION_BITS | u64::from(leader.origin)) << POSITION_BITS | origin as u64,
                );
            }
        }
        keys.sort_unstable();
        let position = |bits: u64| (bits % (1 << POSITION_BITS)) as u32;
        nodes.clear();
        nodes.extend(keys.iter().map(|&key| LinedUp {
            ty: TypeId((key >> (2 * POSITION_BITS)) as u32),
            origin: position(key),
            is_twin: position(key >> POSITION_BITS) != position(key),
        }));
        Some(())
    }
}
