//! Where grown patterns go.

use super::results::{Crop, Harvest};
use super::sorter::{Record, Sorter};
use super::top::Bar;
use crate::Result;
use crate::code::{Alphabet, Code};
use crate::growth::{Found, Sink};
use crate::net::TransitionId;
use crate::pattern::{Canoniser, PatternId};
use crate::per_thread::PerThread;

#[derive(Default)]
struct Scratch {
    count: u64,
    canoniser: Canoniser,
    example: Vec<TransitionId>,
    canonical: Vec<TransitionId>,
    code: Code,
    origins: Vec<u32>,
}

/// Counts patterns and, if there is a sorter, passes them to it in canonical form.
pub(super) struct Collector<'a> {
    bar: &'a Bar,
    alphabet: &'a Alphabet,
    sorter: Option<Sorter>,
    witnesses: bool,
    scratch: PerThread<Scratch>,
}

impl<'a> Collector<'a> {
    pub fn new(bar: &'a Bar, alphabet: &'a Alphabet, harvest: &Harvest) -> Self {
        let (sorter, witnesses) = (harvest.new_sorter(), harvest.needs_witnesses());
        Self { bar, alphabet, sorter, witnesses, scratch: PerThread::new() }
    }

    pub fn finish(self) -> Crop {
        Crop { patterns: self.scratch.into_values().iter().map(|scratch| scratch.count).sum(), sorter: self.sorter }
    }

    fn record(&self, found: &dyn Found, sorter: &Sorter, scratch: &mut Scratch) -> Result<()> {
        let Scratch { canoniser, example, canonical, code, origins, .. } = scratch;
        let graph = found.example(example);
        canonical.clone_from(example);
        canoniser.canonise(self.alphabet, graph, canonical, code);
        origins.clear();
        if self.witnesses {
            let position = |node| example.iter().position(|other| other == node);
            found.origins(&canonical.iter().filter_map(position).collect::<Vec<_>>(), origins);
        }
        let id = PatternId::of(code, self.alphabet);
        sorter.push(found.support(), code.len(), id, &Record { code: &*code, origins: &*origins })
    }
}

impl Sink for Collector<'_> {
    fn min_support(&self) -> u64 {
        self.bar.min_support()
    }

    fn min_size(&self, support: u64) -> usize {
        self.bar.min_size(support)
    }

    fn accept(&self, found: &dyn Found) -> Result<()> {
        if !self.bar.offer(found.support(), found.code().len()) {
            return Ok(());
        }
        self.scratch.with(|scratch| {
            self.sorter.as_ref().map_or(Ok(()), |sorter| self.record(found, sorter, scratch))?;
            scratch.count += 1;
            Ok(())
        })
    }
}
