//! A summary from the side of its nets.

use std::cmp::Reverse;

use foldhash::HashMap;
use rayon::prelude::*;

use super::summary::Summarized;

/// A net is compared with at most this many others: those that use its rarest fragments.
const MOST_COMPARED: usize = 2000;

/// Fragments go by their position in the summary, and nets by their rank of name.
pub(crate) struct UsesByNet<'a> {
    summary: &'a Summarized,
    /// The net, the fragment and the position among its uses. Sorted.
    uses: Vec<[u32; 3]>,
    /// Where each net's uses begin, and one more.
    starts: Vec<usize>,
    /// For each fragment, the nets that use it. Sorted.
    users: Vec<Vec<u32>>,
}

impl<'a> UsesByNet<'a> {
    pub fn of(summary: &'a Summarized) -> Self {
        let nets_of = |fragment: usize| summary.entries[fragment].each_use().map(|(rank, _)| rank);
        let fragments = (0..summary.entries.len()).into_par_iter();
        let rows = |fragment| nets_of(fragment).zip(0..).map(move |(rank, at)| [rank, fragment as u32, at]);
        let mut uses: Vec<_> = fragments.clone().flat_map_iter(rows).collect();
        uses.par_sort_unstable();
        let start = |rank| uses.partition_point(|found| (found[0] as usize) < rank);
        let starts = (0..=summary.directory().len()).into_par_iter().map(start).collect();
        let users = fragments.map(|fragment| {
            let mut users: Vec<_> = nets_of(fragment).collect();
            users.sort_unstable();
            users.dedup();
            users
        });
        Self { summary, starts, users: users.collect(), uses }
    }

    pub fn users(&self, fragment: usize) -> impl Iterator<Item = usize> {
        self.users[fragment].iter().map(|&rank| rank as usize)
    }

    /// The fragment and the transitions of each use in a net, by fragment.
    pub fn uses(&self, rank: usize) -> impl Iterator<Item = (usize, &'a [u32])> {
        let entries = &self.summary.entries;
        let found = |&[_, fragment, at]: &[u32; 3]| (fragment as usize, entries[fragment as usize].transitions(at));
        self.rows(rank).iter().map(found)
    }

    /// Whether each of those uses is a block.
    #[allow(dead_code, reason = "for the report")]
    pub fn are_blocks(&self, rank: usize) -> impl Iterator<Item = bool> {
        self.rows(rank).iter().map(|&[_, fragment, at]| self.summary.entries[fragment as usize].are_blocks[at as usize])
    }

    /// Each fragment that a net uses, and how often.
    pub fn fragments(&self, rank: usize) -> impl Iterator<Item = (usize, usize)> {
        self.rows(rank).chunk_by(|a, b| a[1] == b[1]).map(|uses| (uses[0][1] as usize, uses.len()))
    }

    /// The `count` other nets that share most with one, each with the transitions that their common uses cover
    /// in either. Of those that share equally, the smaller comes first.
    pub fn closest(&self, rank: usize, count: usize) -> Vec<(usize, usize)> {
        let own: HashMap<_, _> = self.fragments(rank).collect();
        let mut rarest_first: Vec<_> = own.keys().copied().collect();
        rarest_first.sort_unstable_by_key(|&fragment| (self.users[fragment].len(), fragment));
        let mut shared = HashMap::default();
        for other in rarest_first.into_iter().flat_map(|fragment| self.users(fragment)).filter(|&other| other != rank) {
            let common = |(fragment, uses): (usize, usize)| {
                own.get(&fragment).map_or(0, |&own| own.min(uses) * self.summary.entries[fragment].code.len())
            };
            shared.entry(other).or_insert_with(|| self.fragments(other).map(common).sum::<usize>());
            if shared.len() == MOST_COMPARED {
                break;
            }
        }
        let mut closest: Vec<_> = shared.into_iter().collect();
        closest.sort_unstable_by_key(|&(other, shared)| (Reverse(shared), self.summary.size_of_net(other), other));
        closest.truncate(count);
        closest
    }

    fn rows(&self, rank: usize) -> &[[u32; 3]] {
        &self.uses[self.starts[rank]..self.starts[rank + 1]]
    }
}
