//! The nets of a run by where they are stored, which is how kept counts know them.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::collection::Collection;
use crate::filter::{Scope, Slice};
use crate::shard::Excerpt;

pub(in crate::mine) struct Holdings<'a> {
    /// Every net that the shards store, so that those that went can be counted too.
    pub stored: Scope<'a>,
    /// For each of its shards, the nets that the run is about.
    present: Vec<Excerpt>,
    /// For all nets of a shard, present or earlier, where they are now.
    homes: HashMap<Excerpt, Home>,
}

/// From `first` on, `shard` stores the nets `copied`.
struct Home {
    shard: usize,
    first: usize,
    copied: Excerpt,
}

/// What has become of the nets of a kept chunk.
#[derive(Default)]
pub(super) struct Whereabouts {
    pub staying: Vec<Excerpt>,
    pub gone: Vec<Slice>,
}

impl<'a> Holdings<'a> {
    /// `stored` is all of the [unabridged](Collection::unabridged) `collection`.
    pub fn new(collection: &Collection, stored: Scope<'a>) -> Self {
        let present: Vec<_> = collection.excerpts().cloned().collect();
        let mut homes = HashMap::default();
        for (shard, nets) in present.iter().enumerate() {
            homes.entry(nets.unabridged()).or_insert(Home { shard, first: 0, copied: nets.unabridged() });
        }
        for shard in 0..present.len() {
            let mut first = 0;
            for copied in stored.collection.shard_origins(shard) {
                homes.entry(copied.unabridged()).or_insert(Home { shard, first, copied: copied.clone() });
                first += copied.len();
            }
        }
        Self { stored, present, homes }
    }

    /// Whether any net that is stored may have gone or moved since it was counted.
    pub(super) fn may_have_changed(&self) -> bool {
        let has_origins = |shard| !self.stored.collection.shard_origins(shard).is_empty();
        self.present.iter().enumerate().any(|(shard, nets)| !nets.is_whole() || has_origins(shard))
    }

    /// Whether these nets are all present, and where they were.
    pub(super) fn has(&self, nets: &Excerpt) -> bool {
        self.homes.get(&nets.unabridged()).is_some_and(|home| self.present[home.shard].includes(nets))
    }

    /// None if some of the nets are no longer stored.
    pub(super) fn follow(&self, counted: &[Excerpt]) -> Option<Whereabouts> {
        let mut by_shard = BTreeMap::<usize, Vec<usize>>::new();
        for nets in counted {
            let home = self.homes.get(&nets.unabridged()).filter(|home| home.copied.includes(nets))?;
            let moved = home.copied.positions().zip(home.first..).filter(|&(earlier, _)| nets.contains(earlier));
            by_shard.entry(home.shard).or_default().extend(moved.map(|(_, position)| position));
        }
        let mut whereabouts = Whereabouts::default();
        for (shard, positions) in by_shard {
            let present = &self.present[shard];
            let nets = present.at(positions.iter().copied());
            // Two shards with equal bytes have one home.
            if nets.len() < positions.len() {
                return None;
            }
            let gone = nets.without(present);
            whereabouts.staying.extend(Some(nets.without(&gone)).filter(|staying| staying.len() > 0));
            whereabouts.gone.extend(self.stored.slice(shard, &gone));
        }
        Some(whereabouts)
    }
}

/// The present nets that no kept chunk has claimed.
pub(super) struct Unclaimed<'a> {
    stored: &'a Scope<'a>,
    left: Vec<Excerpt>,
    by_checksum: HashMap<u64, Vec<usize>>,
}

impl<'a> Unclaimed<'a> {
    pub fn of(holdings: &'a Holdings<'a>) -> Self {
        let mut by_checksum = HashMap::<_, Vec<_>>::default();
        for (shard, nets) in holdings.present.iter().enumerate() {
            by_checksum.entry(nets.checksum()).or_default().push(shard);
        }
        Self { stored: &holdings.stored, left: holdings.present.clone(), by_checksum }
    }

    /// Claims all of these nets, or none.
    pub fn claim(&mut self, counted: &[Excerpt]) -> Option<Vec<Slice>> {
        let mut slices = Vec::new();
        let mut before = Vec::new();
        for nets in counted {
            let mut shards = self.by_checksum.get(&nets.checksum()).into_iter().flatten().copied();
            let Some(shard) = shards.find(|&shard| self.left[shard].includes(nets)) else {
                before.into_iter().rev().for_each(|(shard, left)| self.left[shard] = left);
                return None;
            };
            let rest = self.left[shard].without(nets);
            before.push((shard, std::mem::replace(&mut self.left[shard], rest)));
            slices.extend(self.stored.slice(shard, nets));
        }
        (!slices.is_empty()).then_some(slices)
    }

    pub fn slices(&self) -> Vec<Slice> {
        self.left.iter().enumerate().filter_map(|(shard, nets)| self.stored.slice(shard, nets)).collect()
    }
}
