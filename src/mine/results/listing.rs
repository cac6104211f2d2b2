//! Which of the nets that hold a pattern are named.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::collection::{Collection, Directory};
use crate::database::{NetList, keep_least};
use crate::pattern::Occurrence;
use crate::{Control, Error, Limit, Result};

/// The most nets that are named for a pattern: none, all, or the first few by name.
pub(crate) fn listed_nets(occurrences: bool, examples: Option<usize>) -> Result<usize> {
    match examples {
        Some(0) => Err(Error::Settings("ask for 1 example or more".into())),
        Some(examples) => Ok(examples),
        None => Ok(if occurrences { usize::MAX } else { 0 }),
    }
}

/// The nets that the patterns of a run name. They go by number, and only they are sorted by name in the end.
pub(crate) struct Listing {
    /// For each pattern.
    pub most: usize,
    /// A bit for each net of the collection.
    named: Vec<AtomicU64>,
    everyone: OnceLock<Directory>,
}

impl Listing {
    /// None if no net is to be named.
    pub fn new(collection: &Collection, most: usize) -> Option<Self> {
        let named = || (0..collection.len().div_ceil(64)).map(|_| 0.into()).collect();
        (most > 0).then(|| Self { most, named: named(), everyone: OnceLock::new() })
    }

    pub fn note(&self, numbers: &[u32]) {
        for &number in numbers {
            let (word, bit) = (&self.named[number as usize / 64], 1 << (number % 64));
            if word.load(Ordering::Relaxed) & bit == 0 {
                word.fetch_or(bit, Ordering::Relaxed);
            }
        }
    }

    /// How growth is to list nets.
    pub fn for_growth(&self, collection: &Collection, control: &Control) -> Result<Ranking<'_>> {
        if self.everyone.get().is_none() && self.most < usize::MAX && Directory::fits_all(collection, control) {
            let _ = self.everyone.set(Directory::new(collection, control)?);
        }
        Ok(Ranking(self.everyone.get().map(|directory| (directory, self.most))))
    }

    /// Of at least the nets that were noted.
    pub fn into_directory(self, collection: &Collection, control: &Control) -> Result<Directory> {
        let ones = |(word, bits): (u32, &AtomicU64)| {
            let bits = bits.load(Ordering::Relaxed);
            (0..if bits == 0 { 0 } else { 64 }).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| word * 64 + bit)
        };
        let named = || (0..).zip(&self.named).flat_map(ones).collect::<Vec<_>>();
        self.everyone.into_inner().map_or_else(|| Directory::holding(collection, &named(), control), Ok)
    }
}

/// With a directory of all nets, growth lists only the first few, by rank. Without, it lists all, by number.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ranking<'a>(Option<(&'a Directory, usize)>);

impl Ranking<'_> {
    pub fn most(self) -> usize {
        self.0.map_or(usize::MAX, |(_, most)| most)
    }

    pub fn list(self, numbers: &[u32]) -> NetList {
        let Some((directory, most)) = self.0 else { return numbers.into() };
        let mut ranks: NetList = numbers.iter().map(|&number| directory.rank_of_number(number)).collect();
        let kept = keep_least(&mut ranks, most);
        ranks.truncate(kept);
        ranks
    }

    /// Turns what growth has listed into rising numbers.
    pub fn to_numbers(self, listed: &mut Vec<u32>) {
        if let Some((directory, most)) = self.0 {
            keep_first(listed, most);
            listed.iter_mut().for_each(|rank| *rank = directory.number(*rank) as u32);
        }
        listed.sort_unstable();
    }
}

/// From numbers to the ranks of the `most` first, in order.
pub(crate) fn first_ranks(mut nets: Vec<u32>, most: usize, directory: &Directory) -> Vec<u32> {
    nets.iter_mut().for_each(|net| *net = directory.rank_of_number(*net));
    keep_first(&mut nets, most);
    nets
}

fn keep_first(ranks: &mut Vec<u32>, most: usize) {
    let kept = keep_least(ranks, most);
    ranks.truncate(kept);
    ranks.sort_unstable();
}

/// About the memory that a pattern's occurrences take while they are named and written.
pub(crate) fn occurrence_bytes(nets: usize, size: usize) -> u64 {
    (nets * (2 * size_of::<Occurrence>() + 48 * size)) as u64
}

/// Fails if one pattern's occurrences could not be written within the memory limit.
pub(super) fn check_fit(nets: usize, size: usize, memory_limit: Option<u64>) -> Result<()> {
    match memory_limit {
        Some(limit) if occurrence_bytes(nets, size) > limit / 4 => Err(Error::Limit(Limit::Memory)),
        _ => Ok(()),
    }
}
