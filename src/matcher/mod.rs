//! Finding one pattern in one graph.
//!
//! Plain backtracking along the pattern's code decides nearly every case in a few steps. Where it does
//! not, the search starts again with [`domains`] and with the symmetries of both sides. Either way it
//! finds the least embedding, so that the answer depends on the pattern and the net alone.
//! A [`TrieMatcher`] finds the same for many patterns at once.

mod backtrack;
mod budget;
mod domains;
mod orbits;
mod trie;

pub(crate) use backtrack::ImageOrder;
pub(crate) use budget::{Budget, Exhausted};
pub(crate) use trie::{CodeTrie, PrefixId, TrieMatcher};

use backtrack::{Backtracker, Pruning};
use domains::Domains;

use crate::code::{Code, Decoder, Graph, SymmetryFinder};
use crate::net::TransitionId;

/// Scratch space. A pattern is given as any of its codes. A unit that joins nothing is tried all over the graph.
#[derive(Default)]
pub(crate) struct Matcher {
    backtracker: Backtracker,
    domains: Domains,
    decoder: Decoder,
    finder: SymmetryFinder,
    absent_prefix: usize,
    stuck_at: usize,
}

/// The transitions that plain backtracking may try.
fn patience(code: &Code, graph: &Graph, budget: &Budget<'_>) -> u64 {
    let tries = 256 + 4 * graph.len() + 16 * code.len();
    if budget.control().tuning().chooses_by_chance && graph.link_count().is_multiple_of(3) { 4 } else { tries as u64 }
}

impl Matcher {
    /// Whether the pattern occurs, if plain backtracking can tell.
    pub fn find_quickly(
        &mut self,
        code: &Code,
        graph: &Graph,
        budget: &mut Budget<'_>,
    ) -> Result<Option<bool>, Exhausted> {
        let pruning = Pruning { skips_twins: true, tries: patience(code, graph, budget), ..Pruning::default() };
        let found = self.backtracker.search(code, graph, pruning, budget, |_| true)?;
        self.stuck_at = self.backtracker.deepest();
        self.absent_prefix = if found.is_some() { self.stuck_at + 1 } else { code.len() };
        Ok(found)
    }

    /// Whether the pattern occurs.
    pub fn find(&mut self, code: &Code, graph: &Graph, budget: &mut Budget<'_>) -> Result<bool, Exhausted> {
        if let Some(found) = self.find_quickly(code, graph, budget)? {
            return Ok(found);
        }
        let Self { backtracker, domains, decoder, finder, .. } = self;
        let pattern = decoder.graph(code);
        if !domains.start(pattern, graph, budget)? {
            return Ok(false);
        }
        let order = ImageOrder::of(code, pattern, budget)?;
        let symmetry = finder.find(graph);
        let pruning = Pruning {
            order: Some(&order),
            domains: Some((domains, pattern)),
            symmetry: &symmetry,
            ..Pruning::default()
        };
        Ok(backtracker.search(code, graph, pruning, budget, |_| true)? == Some(true))
    }

    /// Shows `visit` every embedding, unless there are more than `most` or plain backtracking gives up. Says which.
    pub fn few_embeddings(
        &mut self,
        code: &Code,
        graph: &Graph,
        mut most: usize,
        budget: &mut Budget<'_>,
        mut visit: impl FnMut(&[TransitionId]),
    ) -> Result<bool, Exhausted> {
        let pruning = Pruning { tries: patience(code, graph, budget), ..Pruning::default() };
        let has_more = self.backtracker.search(code, graph, pruning, budget, |embedding| {
            visit(embedding);
            most.checked_sub(1).map(|left| most = left).is_none()
        })?;
        Ok(has_more == Some(false))
    }

    /// The least embedding, after the pattern was found.
    pub fn embedding(&self) -> &[TransitionId] {
        self.backtracker.image()
    }

    /// After the pattern was not found: the length of a prefix of its code that does not occur either.
    pub fn absent_prefix(&self) -> usize {
        self.absent_prefix
    }

    /// After the pattern was not found: the position that plain backtracking never got past.
    pub fn stuck_at(&self) -> usize {
        self.stuck_at
    }

    /// Shows `visit` one embedding of each occurrence, and returns their number.
    /// It may be shown the first few twice. At `most`, counting stops.
    pub fn occurrences(
        &mut self,
        code: &Code,
        order: &ImageOrder,
        graph: &Graph,
        most: u64,
        budget: &mut Budget<'_>,
        mut visit: impl FnMut(&[TransitionId]),
    ) -> Result<u64, Exhausted> {
        let Self { backtracker, domains, decoder, .. } = self;
        let mut search = |pruning: Pruning<'_>, budget: &mut Budget<'_>| {
            let mut count = 0;
            let ended = backtracker.search(code, graph, pruning, budget, |embedding| {
                count += 1;
                visit(embedding);
                count == most
            });
            Ok(ended?.map(|_| count))
        };
        let plain = Pruning { order: Some(order), tries: patience(code, graph, budget), ..Pruning::default() };
        if let Some(count) = search(plain, budget)? {
            return Ok(count);
        }
        let pattern = decoder.graph(code);
        if !domains.start(pattern, graph, budget)? {
            return Ok(0);
        }
        let filtered = Pruning { order: Some(order), domains: Some((domains, pattern)), ..Pruning::default() };
        Ok(search(filtered, budget)?.unwrap_or_default())
    }
}
