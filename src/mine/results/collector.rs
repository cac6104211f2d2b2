//! Where the patterns of one pass go, and the form in which they wait to be written.

use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;

use super::cutoff::Cutoff;
use super::listing::{Listing, Ranking, check_fit};
use super::sorter::Sorter;
use crate::code::{Alphabet, Code, Decoder};
use crate::growth::{Found, PatternSink};
use crate::net::TransitionId;
use crate::pattern::{Canoniser, PatternId};
use crate::util::codec::{put_number, take_number};
use crate::util::per_thread::PerThread;
use crate::{Control, Result};

/// How patterns are kept, if they are not only counted.
pub(crate) struct Storage {
    pub listing: Option<Listing>,
    pub has_groups: bool,
    pub memory_limit: Option<u64>,
}

/// The patterns of one pass.
pub(crate) struct Collected {
    pub alphabet: Alphabet,
    /// From this support up, it lacks none.
    pub complete_to: u64,
    /// Supports, each with a number of patterns.
    pub(super) supports: Vec<(u64, u64)>,
    pub(super) sorter: Option<Sorter>,
}

/// A stored pattern, besides its canonical code.
pub(super) struct Record {
    pub second_support: u64,
    pub nets: Vec<u32>,
}

impl Record {
    pub fn read(mut bytes: &[u8], code: &mut Code) -> Self {
        code.unpack(&mut bytes);
        let second_support = take_number(&mut bytes).into();
        let gaps = std::iter::from_fn(|| (!bytes.is_empty()).then(|| take_number(&mut bytes)));
        let numbers = gaps.scan(0, |number, gap| {
            *number += gap;
            Some(*number)
        });
        Self { second_support, nets: numbers.collect() }
    }
}

#[derive(Default)]
struct Canonising {
    decoder: Decoder,
    canoniser: Canoniser,
    nodes: Vec<TransitionId>,
    code: Code,
    nets: Vec<u32>,
}

/// Counts patterns and, if there is storage, sorts them in canonical form.
pub(crate) struct Collector<'a> {
    cutoff: &'a Cutoff,
    alphabet: &'a Alphabet,
    storage: Option<(&'a Storage, Sorter)>,
    ranking: Ranking<'a>,
    scratch: PerThread<(HashMap<u64, u64>, Canonising)>,
    /// The greatest support that a missing pattern may have, should the pass be stopped.
    missing: AtomicU64,
    /// What was found before a limit is still stored after it.
    overtime: Control,
}

impl<'a> Collector<'a> {
    pub fn new(
        cutoff: &'a Cutoff,
        alphabet: &'a Alphabet,
        storage: Option<&'a Storage>,
        ranking: Ranking<'a>,
        control: &Control,
    ) -> Self {
        let storage = storage.map(|storage| (storage, Sorter::new(storage.memory_limit)));
        Self {
            cutoff,
            alphabet,
            storage,
            ranking,
            scratch: PerThread::new(),
            missing: u64::MAX.into(),
            overtime: control.in_overtime(),
        }
    }

    /// After a pass that has ended, or was stopped.
    pub fn finish(self, has_ended: bool) -> Collected {
        let missing = if has_ended { 0 } else { self.missing.into_inner() };
        Collected {
            alphabet: self.alphabet.clone(),
            complete_to: missing.saturating_add(1).max(self.cutoff.min_support()),
            supports: self.scratch.into_values().into_iter().flat_map(|(supports, _)| supports).collect(),
            sorter: self.storage.map(|(_, sorter)| sorter),
        }
    }

    fn store(&self, found: &dyn Found, (storage, sorter): &(&Storage, Sorter), scratch: &mut Canonising) -> Result<()> {
        let Canonising { decoder, canoniser, nodes, code, nets } = scratch;
        nets.clear();
        if let Some(listing) = &storage.listing {
            check_fit(listing.most.min(found.support() as usize), found.code().len(), storage.memory_limit)?;
            found.nets(nets);
            self.ranking.to_numbers(nets);
            listing.note(nets);
        }
        let graph = found.embedding(nodes).unwrap_or_else(|| decoder.embedding(found.code(), nodes));
        canoniser.canonise(self.alphabet, graph, nodes, code, &self.overtime)?;
        sorter.push(found.support(), code.len(), PatternId::of(code, self.alphabet), |bytes| {
            code.pack(bytes);
            put_number(if storage.has_groups { found.fingerprint() as u32 } else { 0 }, bytes);
            [0].iter().chain(&*nets).zip(&*nets).for_each(|(before, number)| put_number(number - before, bytes));
        })
    }
}

impl PatternSink for Collector<'_> {
    fn min_support(&self) -> u64 {
        self.cutoff.min_support()
    }

    fn min_size(&self, support: u64) -> usize {
        self.cutoff.min_size(support)
    }

    fn accept(&self, found: &dyn Found) -> Result<()> {
        if !self.cutoff.offer(found.support(), found.code().len()) {
            return Ok(());
        }
        self.scratch.with(|(supports, scratch)| {
            self.storage.as_ref().map_or(Ok(()), |storage| self.store(found, storage, scratch))?;
            *supports.entry(found.support()).or_default() += 1;
            Ok(())
        })
    }

    fn stopped(&self, support: u64) {
        self.missing.store(support, Ordering::Relaxed);
    }
}
