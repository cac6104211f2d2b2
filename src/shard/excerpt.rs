//! Some of the nets that a shard stores: those that are alive, those that were chosen, or those that were counted.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use serde::{Deserialize, Serialize};

/// Nets by their shard's checksum and their positions in it, which hold on other machines and in later runs.
///
/// It takes a bit for each stored net, or nothing if it has them all.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Listed", into = "Listed")]
pub(crate) struct Excerpt {
    checksum: u64,
    stored: usize,
    len: usize,
    marks: Option<Arc<FixedBitSet>>,
}

impl Excerpt {
    pub fn whole(checksum: u64, stored: usize) -> Self {
        Self { checksum, stored, len: stored, marks: None }
    }

    /// The nets of the same shard at these positions.
    pub fn at(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        let mut marks = FixedBitSet::with_capacity(self.stored);
        positions.into_iter().for_each(|position| marks.insert(position));
        let len = marks.count_ones(..);
        Self { len, marks: (len < self.stored).then(|| Arc::new(marks)), ..*self }
    }

    /// Those of its nets that `keeps` accepts. It is given their numbers in the excerpt, rising from 0.
    pub fn filtered(&self, mut keeps: impl FnMut(usize) -> bool) -> Self {
        self.at(self.positions().enumerate().filter_map(|(net, position)| keeps(net).then_some(position)))
    }

    /// Those of its nets that `other`, of the same shard, lacks.
    pub fn without(&self, other: &Self) -> Self {
        self.at(other.gaps().filter(|&position| self.contains(position)))
    }

    /// Whether it has all nets of `other`, which may be of any shard.
    pub fn includes(&self, other: &Self) -> bool {
        self.unabridged() == other.unabridged()
            && self.len >= other.len
            && self.gaps().all(|position| !other.contains(position))
    }

    /// All nets of its shard.
    pub fn unabridged(&self) -> Self {
        Self::whole(self.checksum, self.stored)
    }

    /// The other nets of its shard.
    pub fn left_out(&self) -> Self {
        self.at(self.gaps())
    }

    pub fn checksum(&self) -> u64 {
        self.checksum
    }

    /// The number of nets in its shard.
    pub fn stored(&self) -> usize {
        self.stored
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_whole(&self) -> bool {
        self.marks.is_none()
    }

    #[inline]
    pub fn contains(&self, position: usize) -> bool {
        self.marks.as_ref().is_none_or(|marks| marks.contains(position))
    }

    /// Of its nets in the shard, rising.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        let unmarked = if self.is_whole() { self.stored } else { 0 };
        (0..unmarked).chain(self.marks.iter().flat_map(|marks| marks.ones()))
    }

    /// The positions of the nets with these rising `numbers` in the excerpt. Each lies beyond its number by the gaps
    /// before it.
    pub fn positions_of(&self, numbers: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let mut gaps = self.gaps().peekable();
        let mut passed = 0;
        numbers.map(move |net| {
            while gaps.next_if(|&gap| gap <= net + passed).is_some() {
                passed += 1;
            }
            net + passed
        })
    }

    /// The other positions in the shard, rising. Where they are few, they take little time.
    pub fn gaps(&self) -> impl Iterator<Item = usize> {
        self.marks.iter().flat_map(|marks| marks.zeroes())
    }
}

/// An excerpt as it is stored and sent. This is part of the manifest's format.
#[derive(Serialize, Deserialize)]
struct Listed {
    checksum: u64,
    stored: u32,
    left_out: Vec<u32>,
}

impl From<Excerpt> for Listed {
    fn from(excerpt: Excerpt) -> Self {
        let left_out = excerpt.gaps().map(|position| position as u32);
        Self { checksum: excerpt.checksum, stored: excerpt.stored as u32, left_out: left_out.collect() }
    }
}

impl TryFrom<Listed> for Excerpt {
    type Error = &'static str;

    fn try_from(Listed { checksum, stored, left_out }: Listed) -> Result<Self, Self::Error> {
        let whole = Self::whole(checksum, stored as usize);
        if left_out.iter().any(|&position| position >= stored) {
            return Err("a net lies outside its shard");
        }
        if left_out.is_empty() {
            return Ok(whole);
        }
        Ok(whole.at(left_out.into_iter().map(|position| position as usize)).left_out())
    }
}

/// Where the nets that a loaded shard shows lie among those that it stores. None if it shows them all.
#[derive(Clone, Copy, Default)]
pub(super) struct Shown<'a>(pub Option<&'a [u32]>);

impl Shown<'_> {
    #[inline]
    pub fn position(self, net: usize) -> usize {
        self.0.map_or(net, |positions| positions[net] as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_lead_past_the_gaps_to_positions() {
        let whole = Excerpt::whole(1, 200);
        let nets = whole.at([2, 3, 5, 64, 199]);
        assert!(nets.positions_of(0..5).eq([2, 3, 5, 64, 199]));
        assert!(nets.positions_of([1, 4].into_iter()).eq([3, 199]));
        assert!(whole.positions_of([0, 7].into_iter()).eq([0, 7]));
        assert!(nets.left_out().gaps().eq(nets.positions()));
        assert!(nets.without(&whole.at([3, 4, 199])).positions().eq([2, 5, 64]));
        assert!(nets.includes(&whole.at([5, 199])));
        assert!(!nets.includes(&whole.at([5, 198])));
    }
}
