//! A random subset of the nets, of an exact size, in constant memory.

use crate::random::NetRng;

const ROUNDS: usize = 8;

/// The nets whose position under a keyed permutation is below `count`.
///
/// The permutation is a Feistel network on the next even power of two, applied again until the
/// result is a net's position.
#[derive(Clone, Debug)]
pub(super) struct Hosts {
    pub count: u64,
    nets: u64,
    half_bits: u32,
    keys: [u64; ROUNDS],
}

impl Hosts {
    pub fn draw(count: u64, nets: u64, rng: &mut NetRng) -> Self {
        let half_bits = (nets.ilog2() + 1).div_ceil(2);
        Self { count, nets, half_bits, keys: std::array::from_fn(|_| rng.word()) }
    }

    pub fn contains(&self, net: u64) -> bool {
        // Only from a net's position is the walk sure to come back to one.
        net < self.nets
            && std::iter::successors(Some(self.permute(net)), |&position| {
                (position >= self.nets).then(|| self.permute(position))
            })
            .last()
            .is_some_and(|position| position < self.count)
    }

    fn permute(&self, position: u64) -> u64 {
        let (mut left, mut right) = (position >> self.half_bits, position & ((1 << self.half_bits) - 1));
        for key in self.keys {
            (left, right) = (right, left ^ (mix(right ^ key) >> (u64::BITS - self.half_bits)));
        }
        left << self.half_bits | right
    }
}

/// Makes the high bits depend on all bits.
fn mix(word: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let word = word.wrapping_mul(GOLDEN_RATIO);
    (word ^ word >> 32).wrapping_mul(GOLDEN_RATIO)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Purpose;

    fn hosts(count: u64, nets: u64, seed: u64) -> Vec<u64> {
        let hosts = Hosts::draw(count, nets, &mut NetRng::new(seed, Purpose::Hosts, 0));
        (0..nets + 5).filter(|&net| hosts.contains(net)).collect()
    }

    #[test]
    fn exactly_as_many_hosts_are_chosen_as_asked() {
        for nets in (1..40).chain([255, 256, 257, 1000]) {
            for count in [1, nets / 2, nets] {
                assert_eq!(hosts(count, nets, nets).len() as u64, count);
            }
        }
    }

    #[test]
    fn every_net_is_a_host_equally_often() {
        let mut times = [0; 20];
        (0..4000).flat_map(|seed| hosts(5, 20, seed)).for_each(|net| times[net as usize] += 1);
        assert!(times.iter().all(|count| (900..1100).contains(count)), "{times:?}");
    }
}
