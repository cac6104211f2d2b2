//! Depth-first search for the embeddings of a code, least first.

use super::budget::{Budget, Exhausted};
use super::domains::Domains;
use crate::code::{Code, Graph, Join, Symmetry, Unit, Walk};
use crate::net::TransitionId;
use crate::util::dedup::dedup_from;

/// What an attempt costs besides the transitions that it looks at.
const STEPS_A_TRY: usize = 4;

/// The order among the images of a pattern's symmetric transitions that leaves each occurrence one embedding.
pub(crate) struct ImageOrder {
    /// For each position, an earlier one whose image must be less.
    pub(super) after: Vec<Option<u32>>,
    /// For each position, the number of later ones that take the same candidates and whose images must be greater.
    pub(super) followers: Vec<u32>,
}

/// What a search may skip. All of it spares the least embedding.
pub(super) struct Pruning<'a> {
    /// The images of the first positions.
    pub forced: &'a [TransitionId],
    pub order: Option<&'a ImageOrder>,
    /// With the pattern's graph.
    pub domains: Option<(&'a mut Domains, &'a Graph)>,
    /// Of the graph that is searched.
    pub symmetry: &'a Symmetry,
    /// Whether only the first of several transitions with the same links is tried.
    pub skips_twins: bool,
    /// The search gives up after this many tries without a hit.
    pub tries: u64,
}

impl Default for Pruning<'_> {
    fn default() -> Self {
        Self { forced: &[], order: None, domains: None, symmetry: Symmetry::NONE, skips_twins: false, tries: u64::MAX }
    }
}

/// The candidates of one position, as a range of [`Backtracker::candidates`].
#[derive(Clone, Copy)]
struct Choice {
    start: usize,
    next: usize,
    end: usize,
}

#[derive(Default)]
pub(super) struct Backtracker {
    walk: Walk,
    image: Vec<TransitionId>,
    is_taken: Vec<bool>,
    choices: Vec<Choice>,
    candidates: Vec<TransitionId>,
    joins: Vec<Join>,
    deepest: usize,
}

impl Backtracker {
    pub fn image(&self) -> &[TransitionId] {
        &self.image
    }

    /// The length of the longest prefix that the last search has placed.
    pub fn deepest(&self) -> usize {
        self.deepest
    }

    /// Shows `accept` each embedding until it returns true, and says whether it did. None if the search gave up.
    pub fn search(
        &mut self,
        code: &Code,
        graph: &Graph,
        mut pruning: Pruning<'_>,
        budget: &mut Budget<'_>,
        mut accept: impl FnMut(&[TransitionId]) -> bool,
    ) -> Result<Option<bool>, Exhausted> {
        self.image.drain(..).for_each(|node| self.is_taken[node.index()] = false);
        self.is_taken.resize(graph.len().max(self.is_taken.len()), false);
        self.walk.start(graph);
        self.choices.clear();
        self.candidates.clear();
        self.deepest = 0;
        let mut tries_left = pruning.tries;
        budget.spend(self.open_choice(code, graph, &pruning))?;
        while let Some(choice) = self.choices.last_mut() {
            let Choice { start, next, end } = *choice;
            choice.next += 1;
            if self.image.len() == self.choices.len() {
                self.take_back(&mut pruning);
            }
            if next >= end {
                self.candidates.truncate(start);
                self.choices.pop();
                continue;
            }
            let node = self.candidates[next];
            let position = self.image.len();
            let is_twin = |other: TransitionId| graph.links(other).eq(graph.links(node));
            if pruning.skips_twins && next > start && is_twin(self.candidates[next - 1])
                || pruning.symmetry.mirrors(&self.image, node)
            {
                continue;
            }
            if let Some((domains, pattern)) = &mut pruning.domains
                && !domains.assign(pattern, graph, TransitionId(position as u32), node, budget)?
            {
                continue;
            }
            let Some(left) = tries_left.checked_sub(1) else { return Ok(None) };
            tries_left = left;
            self.walk.enter(graph, node, code.unit(position));
            self.image.push(node);
            self.is_taken[node.index()] = true;
            self.deepest = self.deepest.max(position + 1);
            if position + 1 < code.len() {
                budget.spend(STEPS_A_TRY + self.open_choice(code, graph, &pruning))?;
            } else if accept(&self.image) {
                return Ok(Some(true));
            } else {
                tries_left = pruning.tries;
                budget.spend(STEPS_A_TRY)?;
            }
        }
        Ok(Some(false))
    }

    #[inline]
    fn take_back(&mut self, pruning: &mut Pruning<'_>) {
        if let Some(node) = self.image.pop() {
            self.is_taken[node.index()] = false;
            self.walk.leave();
        }
        if let Some((domains, _)) = &mut pruning.domains {
            domains.undo();
        }
    }

    /// Lists the candidates of the next position, and returns how many transitions that took a look at.
    #[inline]
    fn open_choice(&mut self, code: &Code, graph: &Graph, pruning: &Pruning<'_>) -> usize {
        let position = self.image.len();
        let start = self.candidates.len();
        let looked_at = self.list_candidates(code.unit(position), graph);
        let mut choice = Choice { start, next: start, end: self.candidates.len() };
        let listed = &self.candidates[start..];
        if let Some(&forced) = pruning.forced.get(position) {
            choice.start += listed.partition_point(|&node| node < forced);
            choice.end = start + listed.partition_point(|&node| node <= forced);
            self.candidates.drain(start..choice.start);
            choice = Choice { start, next: start, end: start + choice.end - choice.start };
        } else if let Some(order) = pruning.order {
            if let Some(lesser) = order.after[position] {
                choice.next += listed.partition_point(|&node| node < self.image[lesser as usize]);
            }
            choice.end = choice.end.saturating_sub(order.followers[position] as usize);
        }
        self.choices.push(choice);
        looked_at
    }

    #[inline]
    fn list_candidates(&mut self, unit: Unit<'_>, graph: &Graph) -> usize {
        let Some(top) = unit.joins.first() else {
            let is_apart = |node: &TransitionId| !self.is_taken[node.index()] && !self.walk.reaches(graph, *node);
            let of_type = graph.nodes().filter(|&node| graph.ty(node) == unit.ty);
            self.candidates.extend(of_type.filter(|node| self.image.is_empty() || is_apart(node)));
            return graph.len() / 4;
        };
        let start = self.candidates.len();
        let mut places = 0;
        let mut looked_at = 0;
        for link in graph.links(self.image[top.class.position()]) {
            if self.walk.class(link.place) != top.class {
                continue;
            }
            places += 1;
            for touch in graph.touches(link.place) {
                looked_at += 1;
                if touch.port == top.port && graph.ty(touch.node) == unit.ty && !self.is_taken[touch.node.index()] {
                    self.walk.joins(graph, touch.node, &mut self.joins);
                    self.candidates.extend((self.joins == unit.joins).then_some(touch.node));
                }
            }
        }
        if places > 1 && self.candidates.len() > start + 1 {
            self.candidates[start..].sort_unstable();
            dedup_from(&mut self.candidates, start);
        }
        looked_at
    }
}
