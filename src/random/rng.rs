//! Random draws.

use std::ops::RangeInclusive;

use rand_mt::Mt64;
use xxhash_rust::xxh3::xxh3_64;

/// What draws are for. One seed gives each purpose its own stream, so that planting with the
/// seed of `generate` does not plant the hosts themselves.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Net,
    PlantedNet,
    Hosts,
    Connection,
    BlockLibrary,
    ProcessNet,
}

/// A Mersenne Twister for one net, so that a net depends on no other and on no thread.
pub(crate) struct NetRng {
    twister: Mt64,
    unused_half: Option<u32>,
}

impl NetRng {
    pub fn new(seed: u64, purpose: Purpose, index: u64) -> Self {
        let key = [seed, purpose as u64, index].map(u64::to_le_bytes);
        Self { twister: Mt64::new(xxh3_64(key.as_flattened())), unused_half: None }
    }

    pub fn word(&mut self) -> u64 {
        self.twister.next_u64()
    }

    fn half_word(&mut self) -> u32 {
        self.unused_half.take().unwrap_or_else(|| {
            let word = self.word();
            self.unused_half = Some((word >> 32) as u32);
            word as u32
        })
    }

    /// Uniform in `0..bound`, by Lemire's multiplication with rejection.
    pub fn below(&mut self, bound: u32) -> u32 {
        loop {
            let product = u64::from(self.half_word()) * u64::from(bound);
            if product as u32 >= bound || product as u32 >= bound.wrapping_neg() % bound {
                return (product >> 32) as u32;
            }
        }
    }

    /// Uniform in `0..bound`, for numbers of nets.
    pub fn below_wide(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.word()) * u128::from(bound);
            if product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Uniform in `1..=most`.
    pub fn up_to(&mut self, most: usize) -> usize {
        1 + self.below(most as u32) as usize
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below((range.end() - range.start() + 1) as u32) as usize
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.below(odds) == 0
    }

    /// Moves `count` random items to the end of `items`, in random order, and says where they start.
    pub fn pick<T>(&mut self, items: &mut [T], count: usize) -> usize {
        let start = items.len() - count;
        for last in (start..items.len()).rev() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
        start
    }
}
