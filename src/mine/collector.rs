//! Where grown patterns go, and the form in which they wait to be written.

use super::cutoff::Cutoff;
use super::listing::{check_fit, keep_first};
use super::sorter::Sorter;
use crate::Result;
use crate::code::{Alphabet, Code, Decoder};
use crate::codec::{put_number, take_number};
use crate::growth::{Found, PatternSink};
use crate::net::TransitionId;
use crate::pattern::{Canoniser, PatternId};
use crate::per_thread::PerThread;

/// How patterns are kept, if they are not only counted.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub listed_nets: usize,
    pub memory_limit: Option<u64>,
}

/// The patterns of one pass.
pub(super) struct Collected {
    pub patterns: u64,
    pub sorter: Option<Sorter>,
}

/// Reads a stored pattern: its canonical code, and the ranks of its nets.
pub(super) fn read_record(mut bytes: &[u8], code: &mut Code) -> Vec<u32> {
    code.unpack(&mut bytes);
    let gaps = std::iter::from_fn(|| (!bytes.is_empty()).then(|| take_number(&mut bytes)));
    gaps.scan(0, |rank, gap| {
        *rank += gap;
        Some(*rank)
    })
    .collect()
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
pub(super) struct Collector<'a> {
    cutoff: &'a Cutoff,
    alphabet: &'a Alphabet,
    storage: Option<(Storage, Sorter)>,
    scratch: PerThread<(u64, Canonising)>,
}

impl<'a> Collector<'a> {
    pub fn new(cutoff: &'a Cutoff, alphabet: &'a Alphabet, storage: Option<Storage>) -> Self {
        let storage = storage.map(|storage| (storage, Sorter::new(storage.memory_limit)));
        Self { cutoff, alphabet, storage, scratch: PerThread::new() }
    }

    pub fn finish(self) -> Collected {
        let patterns = self.scratch.into_values().iter().map(|(count, _)| count).sum();
        Collected { patterns, sorter: self.storage.map(|(_, sorter)| sorter) }
    }

    fn store(&self, found: &dyn Found, (storage, sorter): &(Storage, Sorter), scratch: &mut Canonising) -> Result<()> {
        let Canonising { decoder, canoniser, nodes, code, nets } = scratch;
        nets.clear();
        if storage.listed_nets > 0 {
            check_fit(storage.listed_nets.min(found.support() as usize), found.code().len(), storage.memory_limit)?;
            found.nets(nets);
            keep_first(nets, storage.listed_nets);
        }
        let graph = found.embedding(nodes).unwrap_or_else(|| decoder.embedding(found.code(), nodes));
        canoniser.canonise(self.alphabet, graph, nodes, code);
        sorter.push(found.support(), code.len(), PatternId::of(code, self.alphabet), |bytes| {
            code.pack(bytes);
            [0].iter().chain(&*nets).zip(&*nets).for_each(|(before, rank)| put_number(rank - before, bytes));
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
        self.scratch.with(|(count, scratch)| {
            self.storage.as_ref().map_or(Ok(()), |storage| self.store(found, storage, scratch))?;
            *count += 1;
            Ok(())
        })
    }
}
