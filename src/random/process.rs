//! Workflow nets that share their building blocks, as the models of one organisation do.

use std::ops::RangeInclusive;

use super::process_tree::{ProcessTree, add_place, add_transition};
use super::{NetRng, Purpose, numbered, stream_batches};
use crate::net::Net;
use crate::{Control, Result};

const ACTIVITIES: u32 = 4096;
const LIBRARY_BLOCKS: u32 = 2048;
const ACTIVITIES_A_BLOCK: RangeInclusive<usize> = 4..=8;
const BLOCKS_A_NET: RangeInclusive<usize> = 3..=7;
/// One activity in so many is replaced by a random one.
const NOISE_ODDS: u32 = 20;
const TYPICAL_ARCS: u64 = 100;

/// An endless sequence of sound, block-structured workflow nets.
///
/// Each combines a few blocks from a library that the seed fixes. Routing is done by silent
/// transitions, and places have no labels.
///
/// ```
/// use pspan::generate::ProcessGenerator;
///
/// let net = ProcessGenerator::new(1).net(0);
/// assert!(net.transitions.iter().any(|transition| transition.label.starts_with("task ")));
/// ```
#[derive(Clone, Debug)]
pub struct ProcessGenerator {
    seed: u64,
    library: Vec<ProcessTree<u32>>,
    /// Running sums of the blocks' weights, which fall as 1 / rank. Integers are the same on every machine.
    weight_sums: Vec<u32>,
}

impl ProcessGenerator {
    /// Draws the library.
    pub fn new(seed: u64) -> Self {
        let mut rng = NetRng::new(seed, Purpose::BlockLibrary, 0);
        let activity = |rng: &mut NetRng| rng.below(ACTIVITIES);
        let block = |_| ProcessTree::draw(rng.within(ACTIVITIES_A_BLOCK), &mut rng, &activity);
        let weight_sums = (1..=LIBRARY_BLOCKS).scan(0, |sum, rank| {
            *sum += (1 << 24) / rank;
            Some(*sum)
        });
        Self { seed, library: (0..LIBRARY_BLOCKS).map(block).collect(), weight_sums: weight_sums.collect() }
    }

    /// The net at `index`, which depends on nothing but the seed and `index`.
    pub fn net(&self, index: u64) -> Net {
        let mut rng = NetRng::new(self.seed, Purpose::ProcessNet, index);
        let outline = ProcessTree::draw(rng.within(BLOCKS_A_NET), &mut rng, &|rng| self.draw_block(rng));
        let mut net = Net::new(numbered("process-", index));
        let ends = [add_place(&mut net), add_place(&mut net)];
        outline.add_to(&mut net, ends, &mut |block, net, ends| {
            block.add_to(net, ends, &mut |&activity, net, [entry, exit]| {
                let activity = if rng.one_in(NOISE_ODDS) { rng.below(ACTIVITIES) } else { activity };
                add_transition(net, numbered("task ", activity.into()), &[entry], &[exit]);
            });
        });
        net
    }

    fn draw_block(&self, rng: &mut NetRng) -> &ProcessTree<u32> {
        let drawn = rng.below(self.weight_sums[self.weight_sums.len() - 1]);
        &self.library[self.weight_sums.partition_point(|&sum| sum <= drawn)]
    }

    /// Makes the first `nets` nets, in bounded memory. `prepare` gets batches of them in parallel,
    /// and `consume` gets its results in order.
    pub fn stream<T: Send>(
        &self,
        nets: u64,
        control: &Control,
        prepare: impl Fn(Vec<Net>) -> Result<T> + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        stream_batches(nets, TYPICAL_ARCS, |index| self.net(index), control, prepare, consume)
    }
}
