//! Which nets a sum is about, in a form that adds up with it.

use std::iter::Sum;
use std::ops::{AddAssign, Range, SubAssign};

use serde::{Deserialize, Serialize};

use crate::shard::Excerpt;
use crate::util::hash::mix;
use crate::{Error, Result};

/// A multiset of nets, as their number and a sum of hashes. A net that is missing, or there twice, changes it.
///
/// A net goes by the checksum of its shard and its position there, which hold on other machines and in later runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cover {
    nets: u64,
    hash: u64,
}

impl Cover {
    /// A net's hash is the difference between two neighbouring hashes, so a range costs no more than one net.
    #[inline]
    pub fn of(shard_checksum: u64, positions: Range<usize>) -> Self {
        let border = |position: usize| mix(shard_checksum.wrapping_add(mix(!(position as u64))));
        Self { nets: positions.len() as u64, hash: border(positions.end).wrapping_sub(border(positions.start)) }
    }

    pub fn of_excerpt(nets: &Excerpt) -> Self {
        let mut cover = Self::of(nets.checksum(), 0..nets.stored());
        cover -= nets.gaps().map(|position| Self::of(nets.checksum(), position..position + 1)).sum();
        cover
    }

    /// Fails unless these are the `expected` nets, each once. `sum` says what was added up.
    pub fn confirm(self, expected: Self, sum: &str) -> Result<()> {
        if self == expected {
            return Ok(());
        }
        Err(Error::Internal(format!("{sum} took in {} nets, and not each of the {} once", self.nets, expected.nets)))
    }
}

impl AddAssign for Cover {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.nets = self.nets.wrapping_add(other.nets);
        self.hash = self.hash.wrapping_add(other.hash);
    }
}

/// Taking out a net that was never in leaves a cover that no set of nets has.
impl SubAssign for Cover {
    fn sub_assign(&mut self, other: Self) {
        self.nets = self.nets.wrapping_sub(other.nets);
        self.hash = self.hash.wrapping_sub(other.hash);
    }
}

impl Sum for Cover {
    fn sum<I: Iterator<Item = Self>>(covers: I) -> Self {
        let mut sum = Self::default();
        covers.for_each(|cover| sum += cover);
        sum
    }
}
