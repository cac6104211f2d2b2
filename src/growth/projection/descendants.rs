//! A guess at the number of frequent descendants that one embedding has.
//!
//! They are subtrees of its tree of frequent paths. Each step keeps a share of the nets, and if steps were
//! independent, a subtree would keep the product of its shares. A Chernoff bound counts those that keep enough.

use crate::code::Graph;
use crate::growth::embedding::surroundings::{PathVerdict, PathVisitor, Surroundings};
use crate::growth::projection::paths::{FrequentPaths, STEPS_A_LINK};
use crate::net::TransitionId;

/// The powers to which shares are raised. Each gives a bound, and the least counts.
const POWERS: [i32; 4] = [0, 1, 3, 9];

/// A path in hand.
struct OpenPath {
    share: f32,
    /// For each power, the sum over the subtrees beyond it so far.
    sums: [f32; POWERS.len()],
}

struct SubtreeCounter<'a> {
    paths: &'a FrequentPaths,
    least_share: f32,
    open: Vec<OpenPath>,
    ends: Vec<TransitionId>,
}

impl PathVisitor for SubtreeCounter<'_> {
    fn arrive(&mut self, key: u64, node: TransitionId, _: usize) -> PathVerdict {
        let Some((verdict, share)) = self.paths.get(key).filter(|&(_, share)| share >= self.least_share) else {
            return PathVerdict::Drop;
        };
        self.open.push(OpenPath { share, sums: [1.0; _] });
        self.ends.push(node);
        verdict
    }

    fn leave(&mut self, _: TransitionId, _: u64) {
        if let (Some(left), Some(before)) = (self.open.pop(), self.open.last_mut()) {
            for ((sum, beyond), power) in before.sums.iter_mut().zip(left.sums).zip(POWERS) {
                *sum = (*sum * (1.0 + beyond * (left.share / before.share).powi(power))).min(1e30);
            }
        }
    }
}

/// For the embedding in `surroundings`, whose descendants must keep `least_share` of the pattern's nets.
pub(crate) fn guess(graph: &Graph, surroundings: &mut Surroundings, paths: &FrequentPaths, least_share: f32) -> f32 {
    let open = vec![OpenPath { share: 1.0, sums: [1.0; _] }];
    let mut counter = SubtreeCounter { paths, least_share, open, ends: Vec::new() };
    surroundings.follow_paths(graph, STEPS_A_LINK, &mut counter);
    let bounds = counter.open[0].sums.iter().zip(POWERS).map(|(sum, power)| sum / least_share.powi(power));
    // Round a cycle, several paths lead to the same transition.
    let path_count = counter.ends.len().max(1);
    counter.ends.sort_unstable();
    counter.ends.dedup();
    bounds.fold(f32::MAX, f32::min).powf(counter.ends.len() as f32 / path_count as f32)
}
