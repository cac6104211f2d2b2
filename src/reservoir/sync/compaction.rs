//! Rewrites the shards of which much is dead, and merges small ones.

use rayon::prelude::*;

use crate::reservoir::ShardFile;
use crate::reservoir::manifest::ManifestEntry;
use crate::reservoir::shard_file::nets_in;
use crate::reservoir::transaction::Transaction;
use crate::shard::ShardBuilder;
use crate::{Control, Phase, Result};

/// A shard is rewritten once more than one in so many of its nets can be left out.
const NETS_A_DEAD_ONE: usize = 5;
/// The nets that a sync removes are kept, dead, if so many times as many stay.
const NETS_A_SPARED_ONE: u64 = 8;
/// A shard is small if so many like it fit in one.
const SMALL_IN_ONE: usize = 4;
/// With more small shards, they are merged. Each costs every reader its tables, and a merge holds all in memory.
const MOST_SMALL: usize = 5;
/// Of the shards that are merged into one. They are all mapped at once, and a process may have only so many maps.
const MOST_SOURCES: usize = 256;
const MOST_BYTES: u64 = 16 << 20;

/// A shard after compaction.
pub(super) struct Compacted {
    pub listing: ManifestEntry,
    /// The positions of the earlier shards whose living nets it has, in turn.
    pub sources: Vec<usize>,
}

/// The stored shards as they are `before` and `after` a sync has removed nets from them.
pub(super) struct Compaction<'a> {
    pub before: &'a [ShardFile],
    pub after: &'a [ShardFile],
    pub shard_size: usize,
}

impl Compaction<'_> {
    /// The shards that take their place. New ones are numbered from `next_number`.
    pub fn run(&self, next_number: u64, transaction: &Transaction, control: &Control) -> Result<Vec<Compacted>> {
        let copied = self.copied();
        let is_small = |file: &ShardFile| {
            !file.listing().is_full
                && file.nets().len() * SMALL_IN_ONE < self.shard_size
                && file.listing().bytes * (SMALL_IN_ONE as u64) < MOST_BYTES
        };
        let merges = copied.iter().filter(|file| is_small(file)).count() > MOST_SMALL;
        let needed = (0..copied.len()).filter(|&at| copied[at].nets().len() > 0);
        let (rewritten, mut untouched): (Vec<_>, Vec<_>) =
            needed.partition(|&at| is_wasteful(&copied[at]) || merges && is_small(&copied[at]));
        let mut groups = self.group(rewritten);
        let lone = groups.extract_if(.., |group| group.len() == 1 && !is_wasteful(&copied[group[0]]));
        untouched.extend(lone.flatten());
        untouched.sort_unstable();

        if !groups.is_empty() {
            control.release_freed_memory();
            control
                .begin(Phase::Writing, Some(groups.iter().flatten().map(|&at| copied[at].nets().len() as u64).sum()));
        }
        let rewrite = |(at, sources): (usize, Vec<usize>)| {
            Ok(Compacted { listing: self.rewrite(&sources, next_number + at as u64, transaction, control)?, sources })
        };
        let rewritten: Vec<_> = groups.into_par_iter().enumerate().map(rewrite).collect::<Result<_>>()?;
        let keep = |at: usize| {
            let listing = ManifestEntry { nets: self.after[at].nets().clone(), ..self.after[at].listing().clone() };
            Compacted { listing, sources: vec![at] }
        };
        Ok(untouched.into_iter().map(keep).chain(rewritten).collect())
    }

    /// The nets that must stay on disk. Kept counts can lose a net only while it can be read, so the nets that have
    /// just gone stay until a later sync, unless they would take much room.
    fn copied(&self) -> &[ShardFile] {
        let staying = nets_in(self.after);
        let gone = nets_in(self.before) - staying;
        if gone * NETS_A_SPARED_ONE <= staying { self.before } else { self.after }
    }

    /// Runs of these shards that each fit in one.
    fn group(&self, shards: Vec<usize>) -> Vec<Vec<usize>> {
        let copied = self.copied();
        let mut groups = Vec::<Vec<usize>>::new();
        let mut nets = 0;
        let mut bytes = 0;
        for at in shards {
            let file = &copied[at];
            nets += file.nets().len();
            bytes += file.listing().bytes;
            let has_room = nets <= self.shard_size && bytes <= MOST_BYTES;
            match groups.last_mut().filter(|group| has_room && group.len() < MOST_SOURCES) {
                Some(group) => group.push(at),
                None => {
                    groups.push(vec![at]);
                    nets = file.nets().len();
                    bytes = file.listing().bytes;
                }
            }
        }
        groups
    }

    fn rewrite(
        &self,
        sources: &[usize],
        number: u64,
        transaction: &Transaction,
        control: &Control,
    ) -> Result<ManifestEntry> {
        let copied = self.copied();
        control.check()?;
        let shards = sources.iter().map(|&at| copied[at].load()).collect::<Result<Vec<_>>>()?;
        let listing = transaction.put_shard(number, ShardBuilder::of_shards(&shards)?)?;
        control.advance(listing.nets.len() as u64);
        let of_source = |&at: &usize| copied[at].nets().positions().map(move |net| self.after[at].nets().contains(net));
        let is_alive: Vec<_> = sources.iter().flat_map(of_source).collect();
        Ok(ManifestEntry {
            nets: listing.nets.filtered(|net| is_alive[net]),
            origins: sources.iter().map(|&at| copied[at].nets().clone()).collect(),
            ..listing
        })
    }
}

fn is_wasteful(file: &ShardFile) -> bool {
    let nets = file.nets();
    (nets.stored() - nets.len()) * NETS_A_DEAD_ONE > nets.stored()
}
