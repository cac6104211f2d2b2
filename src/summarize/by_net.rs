//! A summary from the side of its nets.

use rayon::prelude::*;

use super::summary::Summarized;

pub(crate) struct UseInNet<'a> {
    pub fragment: usize,
    pub transitions: &'a [u32],
    pub is_block: bool,
}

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
        let nets_of = |fragment: usize| summary.entries[fragment].kept.iter().map(|(rank, _)| rank);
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

    /// The number of a fragment's uses that are blocks.
    pub fn blocks(&self, fragment: usize) -> usize {
        self.summary.entries[fragment].block_uses as usize
    }

    /// The uses in a net, by fragment.
    pub fn uses(&self, rank: usize) -> impl Iterator<Item = UseInNet<'a>> {
        let entries = &self.summary.entries;
        self.uses[self.starts[rank]..self.starts[rank + 1]].iter().map(|&[_, fragment, at]| {
            let (fragment, entry) = (fragment as usize, &entries[fragment as usize]);
            UseInNet { fragment, transitions: entry.kept.transitions(at), is_block: entry.kept.are_blocks[at as usize] }
        })
    }
}
