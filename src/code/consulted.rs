//! What a tie has looked at, so that it is followed again only if a new transition could change its outcome.
//!
//! A place goes by its *owner*, the first member that has it in the order under test.

use super::automorphisms::{MemberMask, member_bit};
use super::{TypeId, Unit};

/// In a larger subnet, several owners share a slot.
const SLOTS: usize = u32::BITS as usize;

/// One more than a type. All that do not fit have the greatest.
#[inline]
fn rank(ty: TypeId) -> u8 {
    u8::try_from(ty.0 + 1).unwrap_or(u8::MAX)
}

/// Where a tie has asked whether some transition could come next.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Consulted {
    /// Those whose places it has asked at, also the places that no second member shares yet.
    members: MemberMask,
    /// For each owner, the rank of the greatest type that would have mattered at its shared places.
    ranks: [u8; SLOTS],
}

impl Consulted {
    /// For a tie that any new transition may change.
    pub const ALL: Self = Self { members: MemberMask::MAX, ranks: [u8::MAX; SLOTS] };

    #[inline(always)]
    pub fn add_member(&mut self, member: u32) {
        self.members |= member_bit(member as usize);
    }

    /// Notes a shared place, at which the types up to `greatest` would have mattered, or all if that is None.
    #[inline(always)]
    pub fn add_place(&mut self, owner: u32, greatest: Option<TypeId>) {
        let known = &mut self.ranks[owner as usize % SLOTS];
        *known = greatest.map_or(u8::MAX, rank).max(*known);
    }

    #[inline]
    pub fn is_changed_by(&self, new: Attachment) -> bool {
        let mut owners = new.owners;
        while owners != 0 && self.ranks[owners.trailing_zeros() as usize] < new.rank {
            owners &= owners - 1;
        }
        owners != 0 || self.members & new.sole_holders != 0
    }
}

/// Where a new transition joins the members before it.
#[derive(Clone, Copy)]
pub(super) struct Attachment {
    rank: u8,
    /// The members that had one of its places to themselves.
    sole_holders: MemberMask,
    /// The slots of the owners of its places.
    owners: u32,
}

impl Attachment {
    /// Of the transition with this unit, as yet without owners.
    #[inline]
    pub fn of(unit: Unit<'_>) -> Self {
        let unshared = unit.joins.iter().filter(|join| join.class.fresh_port().is_some());
        let sole_holders = unshared.fold(0, |mask, join| mask | member_bit(join.class.position()));
        Self { rank: rank(unit.ty), sole_holders, owners: 0 }
    }

    #[inline]
    pub fn add_owner(&mut self, owner: usize) {
        self.owners |= 1 << (owner % SLOTS);
    }
}
