//! The order in which a walk numbers a net's transitions.
//!
//! *Twins* are transitions of one type that share the same places, such as the branches of a choice. Any of them does
//! for any other, so a walk need only take them in order, and no more of them than a pattern has transitions.

use crate::code::{Link, TypeId};
use crate::filter::SelectedNet;
use crate::util::hash::{mix, pair};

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
    /// For each place, the transitions at it.
    degrees: Vec<u32>,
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
        let Self { nodes, degrees, leaders, keys, nets } = self;
        if net.types.len() >> POSITION_BITS != 0
            || net.types.iter().any(|ty| u64::from(ty.0).leading_zeros() < 2 * POSITION_BITS)
        {
            return None;
        }
        *nets += 1;
        let slots = (4 * net.types.len()).next_power_of_two();
        leaders.resize(slots.max(leaders.len()), Leader::default());
        degrees.clear();
        degrees.resize(net.place_count, 0);
        net.all_links().iter().for_each(|link| degrees[link.place.index()] += 1);
        let is_shared = |link: &&Link| degrees[link.place.index()] > 1;
        let are_twins = |one: usize, other: usize| {
            let ours = net.links(one).iter().filter(is_shared);
            let theirs = net.links(other).iter().filter(is_shared);
            net.types[one] == net.types[other] && ours.clone().next().is_some() && ours.eq(theirs)
        };
        keys.clear();
        for (origin, &ty) in net.types.iter().enumerate().filter(|&(_, &ty)| ty >= least) {
            let of_link = |link: &Link| u64::from(is_shared(&link)) * pair(link.place.0.into(), link.port.0.into());
            let hash = net.links(origin).iter().map(of_link).fold(mix(ty.0.into()), u64::wrapping_add);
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
