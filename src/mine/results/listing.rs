//! Which of the nets that hold a pattern are named.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};

use crate::collection::{Collection, Directory};
use crate::database::{NetList, keep_least};
use crate::pattern::Occurrence;
use crate::run::shares::Share;
use crate::util::per_thread::lock;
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
    /// One that may have all that are named.
    offered: Mutex<Option<Directory>>,
}

impl Listing {
    /// None if no net is to be named.
    pub fn new(collection: &Collection, most: usize) -> Option<Self> {
        let named = || (0..collection.len().div_ceil(64)).map(|_| 0.into()).collect();
        (most > 0).then(|| Self { most, named: named(), everyone: OnceLock::new(), offered: Mutex::default() })
    }

    pub fn note(&self, numbers: &[u32]) {
        for &number in numbers {
            let word = &self.named[number as usize / 64];
            let bit = 1 << (number % 64);
            if word.load(Ordering::Relaxed) & bit == 0 {
                word.fetch_or(bit, Ordering::Relaxed);
            }
        }
    }

    /// Spares a second look at all names, if it turns out to have every net that is noted.
    pub fn offer(&self, directory: Directory) {
        *lock(&self.offered) = Some(directory);
    }

    /// How many of the patterns with these supports may have their nets listed at once.
    pub fn wave(&self, supports: impl Iterator<Item = u64>, control: &Control) -> usize {
        let mut room = control.memory_share(Share::Wave).min(1 << 27) / 4;
        supports
            .take_while(|&support| {
                let before = room;
                room = room.saturating_sub(support.min((self.most as u64).saturating_mul(64)));
                before > 0
            })
            .count()
    }

    /// How a pass over all nets is to list them.
    pub fn ranking(&self, collection: &Collection, control: &Control) -> Result<Ranking<'_>> {
        if self.everyone.get().is_none() && self.most < usize::MAX && Directory::fits(collection.len(), control) {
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
        let named: Vec<_> = (0..).zip(&self.named).flat_map(ones).collect();
        let offered = lock(&self.offered).take().filter(|offered| named.iter().all(|&net| offered.is_among_first(net)));
        self.everyone.into_inner().or(offered).map_or_else(|| Directory::holding(collection, &named, control), Ok)
    }
}

/// With a directory of the nets, only the first few are listed, by rank. Without, all are, by number.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ranking<'a>(Option<(&'a Directory, usize)>);

impl<'a> Ranking<'a> {
    /// For nets that are all in `directory`.
    pub fn by(directory: &'a Directory, most: usize) -> Self {
        Self(Some((directory, most)))
    }

    #[inline]
    pub fn push(self, number: u32, listed: &mut Vec<u32>) {
        listed.push(self.0.map_or(number, |(directory, _)| directory.rank_of_number(number)));
        if listed.len() / 2 > self.most() {
            keep_first(listed, self.most());
        }
    }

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

    /// Turns what was listed into rising numbers.
    pub fn to_numbers(self, listed: &mut Vec<u32>) {
        if let Some((directory, most)) = self.0 {
            keep_first(listed, most);
            listed.iter_mut().for_each(|rank| *rank = directory.number(*rank) as u32);
        }
        // The numbers come in long rising runs, which a stable sort only has to merge.
        listed.sort();
    }
}

/// Keeps the `most` least, in no order.
pub(crate) fn keep_first(ranks: &mut Vec<u32>, most: usize) {
    let kept = keep_least(ranks, most);
    ranks.truncate(kept);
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
