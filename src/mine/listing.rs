//! Which of the nets that hold a pattern are named.

use crate::collection::Directory;
use crate::database::{NetList, keep_least};
use crate::pattern::Occurrence;
use crate::{Error, Limit, Result};

/// The most nets that are named for a pattern: none, all, or the first few by name.
pub(super) fn listed_nets(occurrences: bool, examples: Option<usize>) -> Result<usize> {
    match examples {
        Some(0) => Err(Error::Settings("ask for 1 example or more".into())),
        Some(examples) => Ok(examples),
        None => Ok(if occurrences { usize::MAX } else { 0 }),
    }
}

/// Nets are listed by the rank of their name, so that the first are the least.
#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    pub directory: &'a Directory,
    pub most: usize,
}

impl Listing<'_> {
    /// From the numbers of nets to the ranks of those that may be among the first.
    pub fn least_ranks(self, numbers: &[u32]) -> NetList {
        let mut ranks: NetList = numbers.iter().map(|&number| self.directory.rank_of_number(number)).collect();
        let kept = keep_least(&mut ranks, self.most);
        ranks.truncate(kept);
        ranks
    }
}

/// Leaves the `most` least of `ranks`, in order.
pub(super) fn keep_first(ranks: &mut Vec<u32>, most: usize) {
    let kept = keep_least(ranks, most);
    ranks.truncate(kept);
    ranks.sort_unstable();
}

/// About the memory that a pattern's occurrences take while they are named and written.
pub(super) fn occurrence_bytes(nets: usize, size: usize) -> u64 {
    (nets * (2 * size_of::<Occurrence>() + 48 * size)) as u64
}

/// Fails if one pattern's occurrences could not be written within the memory limit.
pub(super) fn check_fit(nets: usize, size: usize, memory_limit: Option<u64>) -> Result<()> {
    match memory_limit {
        Some(limit) if occurrence_bytes(nets, size) > limit / 4 => Err(Error::Limit(Limit::Memory)),
        _ => Ok(()),
    }
}
