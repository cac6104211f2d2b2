//! Sets of a fixed width, which live in registers.

use std::ops::{BitAnd, BitOr, Not};

use fixedbitset::FixedBitSet;

/// A set of small numbers, such as those of transitions, in `W` words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mask<const W: usize>([u64; W]);

impl<const W: usize> Mask<W> {
    pub const EMPTY: Self = Self([0; W]);
    pub const WIDTH: usize = 64 * W;

    /// Of a set that is no wider.
    #[inline]
    pub fn of(set: &FixedBitSet) -> Self {
        const BITS: usize = usize::BITS as usize;
        let mut mask = Self::EMPTY;
        for (at, &block) in set.as_slice().iter().enumerate() {
            mask.0[at * BITS / 64] |= (block as u64) << (at * BITS % 64);
        }
        mask
    }

    /// The first `count` numbers.
    #[inline]
    pub fn below(count: usize) -> Self {
        Self(std::array::from_fn(|word| !u64::MAX.unbounded_shl(count.saturating_sub(64 * word) as u32)))
    }

    #[inline(always)]
    pub fn has(&self, number: usize) -> bool {
        self.0[number / 64 % W] >> (number % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert_if(&mut self, number: usize, condition: bool) {
        self.0[number / 64 % W] |= u64::from(condition) << (number % 64);
    }

    /// Takes out its least number, and gives that also as a set.
    #[inline(always)]
    pub fn split_first(&mut self) -> Option<(usize, Self)> {
        let before = *self;
        Some((self.pop_first()?, before & !*self))
    }

    #[inline(always)]
    pub fn toggle(&mut self, number: usize) {
        self.0[number / 64 % W] ^= 1 << (number % 64);
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// Itself if `condition` holds, without a branch.
    #[inline(always)]
    pub fn only_if(self, condition: bool) -> Self {
        Self(self.0.map(|word| word & u64::from(condition).wrapping_neg()))
    }

    /// Each number's successor in place of it.
    #[inline(always)]
    pub fn shifted(self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] << 1 | word.checked_sub(1).map_or(0, |lower| self.0[lower] >> 63)))
    }

    #[inline(always)]
    pub fn with(mut self, number: usize) -> Self {
        self.insert_if(number, true);
        self
    }

    #[inline(always)]
    pub fn pop_first(&mut self) -> Option<usize> {
        let (at, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
        let number = 64 * at + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(number)
    }
}

impl<const W: usize> Default for Mask<W> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const W: usize> BitAnd for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const W: usize> BitOr for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const W: usize> Not for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}
