//! The order in which a walk numbers a net's transitions.

use super::twins::TwinFinder;
use crate::code::TypeId;
use crate::filter::SelectedNet;

/// The bits of a position in a key. The type has the rest.
const POSITION_BITS: u32 = 20;

/// A transition in the lineup.
#[derive(Clone, Copy)]
pub(super) struct LinedUp {
    pub ty: TypeId,
    /// Its position in the [`SelectedNet`].
    pub origin: u32,
    /// Whether it is a [twin](super::twins) of the one before.
    pub is_twin: bool,
}

/// By type, and else in the net's own order, but with twins side by side.
#[derive(Default)]
pub(super) struct Lineup {
    pub nodes: Vec<LinedUp>,
    twins: TwinFinder,
    /// A transition's type and first twin, and its position, in one word to be sorted.
    keys: Vec<u64>,
}

impl Lineup {
    /// Takes the transitions of type `least` and greater, but of twins only the first `most_twins`. Twins are looked
    /// for only among `fewest_alike` of one type. None if the net, or the number of a type, is too large.
    pub fn arrange(&mut self, net: &SelectedNet, least: TypeId, fewest_alike: usize, most_twins: usize) -> Option<()> {
        let Self { nodes, twins, keys } = self;
        let types = net.types.iter().fold(0, |bits, ty| bits | u64::from(ty.0));
        if net.types.len() >> POSITION_BITS != 0 || types.leading_zeros() < 2 * POSITION_BITS {
            return None;
        }
        let key = |ty: TypeId, first: u32, origin: u32| {
            (u64::from(ty.0) << POSITION_BITS | u64::from(first)) << POSITION_BITS | u64::from(origin)
        };
        let type_of = |key: u64| TypeId((key >> (2 * POSITION_BITS)) as u32);
        let position = |bits: u64| (bits % (1 << POSITION_BITS)) as u32;
        keys.clear();
        keys.extend((0..).zip(&net.types).map(|(origin, &ty)| key(ty, origin, origin)));
        keys.retain(|&key| type_of(key) >= least);
        keys.sort_unstable();
        if keys.windows(fewest_alike).any(|alike| type_of(alike[0]) == type_of(alike[fewest_alike - 1])) {
            twins.start(net);
            keys.retain_mut(|own| {
                let origin = position(*own);
                let (first, count) = twins.add(net, origin);
                *own = key(type_of(*own), first, origin);
                count <= most_twins
            });
            keys.sort_unstable();
        }
        nodes.clear();
        nodes.extend(keys.iter().map(|&key| LinedUp {
            ty: type_of(key),
            origin: position(key),
            is_twin: position(key >> POSITION_BITS) != position(key),
        }));
        Some(())
    }
}
