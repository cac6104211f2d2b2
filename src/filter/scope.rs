//! The nets that a pass is about: a whole collection, a sample, a group or a chunk.

use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rayon::prelude::*;

use super::cover::Cover;
use super::relabelled::Relabelled;
use crate::collection::Collection;
use crate::net::Labels;
use crate::shard::Excerpt;
use crate::util::per_thread::lock;
use crate::{Control, Error, Phase, Result};

/// Some nets of one shard, in order.
#[derive(Clone)]
pub(crate) struct Slice {
    pub shard: usize,
    /// The number in the collection of the shard's first net.
    pub first_net: u64,
    /// Positions in the shard or, if there is a list of them, in that.
    range: Range<usize>,
    listed: Option<Arc<[u32]>>,
}

impl Slice {
    pub fn len(&self) -> usize {
        self.range.len()
    }

    /// Of its nets in the shard.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.range.clone().map(|at| self.position(at))
    }

    fn position(&self, at: usize) -> usize {
        self.listed.as_ref().map_or(at, |listed| listed[at] as usize)
    }

    fn listing(&self, positions: impl Iterator<Item = usize>) -> Option<Self> {
        let listed: Arc<[u32]> = positions.map(|position| position as u32).collect();
        (!listed.is_empty()).then(|| Self { range: 0..listed.len(), listed: Some(listed), ..*self })
    }

    /// In even runs of at most `nets`.
    pub fn runs(&self, nets: usize) -> impl IndexedParallelIterator<Item = Self> {
        let count = self.len().div_ceil(nets);
        let border = move |run: usize| self.range.start + self.len() * run / count;
        (0..count)
            .into_par_iter()
            .with_max_len(1)
            .map(move |run| Self { range: border(run)..border(run + 1), ..self.clone() })
    }
}

/// Some nets of a collection, and the labels that they are compared by.
#[derive(Clone)]
pub(crate) struct Scope<'a> {
    pub collection: &'a Collection,
    pub labels: &'a Labels,
    /// In order, and none empty.
    pub slices: Vec<Slice>,
}

impl<'a> Scope<'a> {
    pub fn whole(collection: &'a Collection, labels: &'a Labels) -> Self {
        let slice =
            |(shard, first_net)| Slice { shard, first_net, range: 0..collection.shard_len(shard), listed: None };
        let slices = collection.first_nets().into_iter().enumerate().map(slice);
        Self { collection, labels, slices: slices.filter(|slice| slice.len() > 0).collect() }
    }

    pub fn len(&self) -> u64 {
        self.slices.iter().map(|slice| slice.len() as u64).sum()
    }

    /// What a sum over these nets must cover.
    pub fn cover(&self) -> Cover {
        let of_slice = |slice: &Slice| {
            let nets = self.collection.shard_nets(slice.shard);
            if slice.len() == nets.len() {
                return Cover::of_excerpt(nets);
            }
            nets.positions_of(slice.positions()).map(|at| Cover::of(nets.checksum(), at..at + 1)).sum()
        };
        self.slices.par_iter().map(of_slice).sum()
    }

    /// The nets of a slice, by where their shard stores them.
    pub fn excerpt(&self, slice: &Slice) -> Excerpt {
        let nets = self.collection.shard_nets(slice.shard);
        if slice.len() == nets.len() {
            return nets.clone();
        }
        nets.at(nets.positions_of(slice.positions()))
    }

    /// The reverse, in the whole of an [unabridged](Collection::unabridged) collection. None if there are no `nets`.
    pub fn slice(&self, shard: usize, nets: &Excerpt) -> Option<Slice> {
        match nets.len() {
            0 => None,
            _ if nets.is_whole() => Some(self.slices[shard].clone()),
            _ => self.slices[shard].listing(nets.positions()),
        }
    }

    pub fn with_slices(&self, slices: Vec<Slice>) -> Self {
        Self { slices, ..*self }
    }

    /// The nets whose numbers `keeps` accepts.
    pub fn filtered(&self, keeps: impl Fn(u64) -> bool + Sync) -> Self {
        let kept = |slice: &Slice| slice.listing(slice.positions().filter(|&at| keeps(slice.first_net + at as u64)));
        self.with_slices(self.slices.par_iter().filter_map(kept).collect())
    }

    /// The nets with these rising numbers.
    pub fn among(&self, numbers: &[u32]) -> Self {
        let kept = |slice: &Slice| {
            let from =
                |position: usize| numbers.partition_point(|&net| u64::from(net) < slice.first_net + position as u64);
            let numbers =
                &numbers[from(slice.position(slice.range.start))..from(slice.position(slice.range.end - 1) + 1)];
            let positions = numbers.iter().map(|&net| (u64::from(net) - slice.first_net) as usize);
            slice.listing(
                positions.filter(|&at| {
                    slice.listed.as_ref().is_none_or(|listed| listed.binary_search(&(at as u32)).is_ok())
                }),
            )
        };
        self.with_slices(self.slices.iter().filter_map(kept).collect())
    }

    /// The nets that `pick` gives for each slice in turn, by their rising positions in that slice.
    pub fn picked(&self, mut pick: impl FnMut(&Slice) -> Vec<u64>) -> Self {
        let picked = |slice: &Slice| {
            slice.listing(pick(slice).into_iter().map(|at| slice.position(slice.range.start + at as usize)))
        };
        self.with_slices(self.slices.iter().filter_map(picked).collect())
    }

    pub fn load(&self, slice: &Slice) -> Result<Relabelled> {
        Relabelled::load(self.collection, slice.shard, slice.first_net, self.labels)
    }

    /// Calls `work` on runs of nets that cover the scope, in parallel. It returns the nets that it has taken in, and
    /// those must add up to the scope.
    pub fn scan(
        &self,
        phase: Phase,
        control: &Control,
        work: impl Fn(&Relabelled, &Slice) -> Result<Cover> + Sync,
    ) -> Result<()> {
        control.begin(phase, Some(self.len()));
        let run = (self.len() as usize / (rayon::current_num_threads() * 16)).clamp(1, 2048);
        let scanned = Mutex::new(Cover::default());
        self.slices.par_iter().with_max_len(1).try_for_each(|slice| {
            control.check()?;
            let mut loading = Duration::ZERO;
            let shard = control.task(&mut loading, || self.load(slice))?;
            slice.runs(run).try_for_each(|nets| {
                control.check()?;
                let taken = control.task(&mut loading.clone(), || work(&shard, &nets))?;
                *lock(&scanned) += taken;
                control.advance(nets.len() as u64);
                Ok::<_, Error>(())
            })?;
            control.task(&mut loading, || drop(shard));
            Ok::<_, Error>(())
        })?;
        lock(&scanned).confirm(self.cover(), "a scan")
    }
}
