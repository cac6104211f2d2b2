//! All arcs between one place and one transition, as one value.

use std::ops::BitOrAssign;

use super::{Arc, ArcKind, Net, PlaceId, TransitionId};

/// What a place is to a transition: a weight for each kind of arc, 0 where there is none.
///
/// The order of the kinds is part of the shard format and of pattern ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct Role(pub [u64; 5]);

impl Role {
    const KINDS: [ArcKind; 5] = [ArcKind::Input, ArcKind::Output, ArcKind::Inhibitor, ArcKind::Reset, ArcKind::Read];

    /// The arcs that make up the role.
    pub fn arcs(self) -> impl Iterator<Item = (ArcKind, u64)> {
        Self::KINDS.into_iter().zip(self.0).filter(|&(_, weight)| weight > 0)
    }

    fn of(arcs: &[Arc]) -> Self {
        let mut weights = [0u64; 5];
        for arc in arcs {
            let weight = &mut weights[arc.kind as usize];
            *weight = if *weight == 0 { arc.weight } else { arc.kind.merge_weights(*weight, arc.weight) };
        }
        Self(weights)
    }
}

/// What some roles have, as bits: one for each kind of arc, and those that are named here.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Traits(u8);

impl Traits {
    /// A weight above 1.
    pub const WEIGHT: Self = Self(1 << Role::KINDS.len());
    /// Several arcs between one place and one transition.
    pub const SEVERAL_ARCS: Self = Self(2 << Role::KINDS.len());

    pub fn of(role: Role) -> Self {
        let mut traits = if role.arcs().count() > 1 { Self::SEVERAL_ARCS } else { Self::default() };
        for (kind, weight) in role.arcs() {
            traits |= kind.into();
            if weight > 1 {
                traits |= Self::WEIGHT;
            }
        }
        traits
    }

    #[inline]
    pub fn has(self, one: impl Into<Self>) -> bool {
        self.0 & one.into().0 != 0
    }

    /// The number of arcs, if these are the traits of one role.
    pub fn arc_count(self) -> u32 {
        (self.0 % Self::WEIGHT.0).count_ones()
    }
}

impl From<ArcKind> for Traits {
    #[inline]
    fn from(kind: ArcKind) -> Self {
        Self(1 << kind as u8)
    }
}

impl BitOrAssign for Traits {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Net {
    /// Every joined pair of transition and place with its role, by transition and then by place.
    pub(crate) fn roles(&self) -> Vec<(TransitionId, PlaceId, Role)> {
        let ends = |arc: &Arc| (arc.transition, arc.place);
        let mut arcs = self.arcs.clone();
        arcs.sort_unstable_by_key(ends);
        arcs.chunk_by(|a, b| ends(a) == ends(b))
            .map(|arcs| (arcs[0].transition, arcs[0].place, Role::of(arcs)))
            .collect()
    }
}
