//! Where grown patterns go.

use super::results::Harvest;
use super::sorter::{Record, Sorter};
use super::top::Bar;
use crate::Result;
use crate::code::{Alphabet, Code};
use crate::growth::{Found, Sink};
use crate::net::TransitionId;
use crate::pattern::{Canoniser, PatternId};
use crate::per_thread::PerThread;

/// Looks only for the support of the last of the top patterns. It skips ties, of which there can be billions.
pub(super) struct Scout(pub Bar);

impl Sink for Scout {
    fn min_support(&self) -> u64 {
        self.0.last_support().map_or(self.0.min_support(), |last| last + 1)
    }

    fn min_size(&self, _: u64) -> usize {
        self.0.min_size
    }

    fn accept(&self, found: &dyn Found) -> Result<()> {
        self.0.offer(found.support(), found.code().len());
        Ok(())
    }
}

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
    bar: Bar,
    alphabet: &'a Alphabet,
    sorter: Option<&'a Sorter>,
    witnesses: bool,
    scratch: PerThread<Scratch>,
}

impl<'a> Collector<'a> {
    pub fn new(bar: Bar, harvest: &'a Harvest, witnesses: bool) -> Self {
        Self { bar, alphabet: &harvest.alphabet, sorter: harvest.sorter.as_ref(), witnesses, scratch: PerThread::new() }
    }

    pub fn count(self) -> u64 {
        self.scratch.into_values().iter().map(|scratch| scratch.count).sum()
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
            self.sorter.map_or(Ok(()), |sorter| self.record(found, sorter, scratch))?;
            scratch.count += 1;
            Ok(())
        })
    }
}
