//! Occurrences of one pattern, in flat arrays sorted by graph.

use crate::filter::GraphId;
use crate::net::TransitionId;

/// The rank of a state that is no leg of the pattern.
pub(super) const DROPPED: u32 = u32::MAX;

/// A transition that could extend an occurrence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub node: TransitionId,
    /// Stands for its unit within this block.
    pub state: u32,
}

/// An occurrence of a leg: a row of the parent, and the transition added to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub row: u32,
    pub node: TransitionId,
}

#[derive(Clone, Copy)]
struct Head {
    graph: GraphId,
    candidates_end: u32,
    mask: u64,
}

/// One occurrence.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub graph: GraphId,
    /// The [`Graph::mask`](crate::code::Graph::mask)s of its transitions together.
    pub mask: u64,
    /// In the order of the pattern's code.
    pub nodes: &'a [TransitionId],
    pub candidates: &'a [Candidate],
}

/// The occurrences that one task found. Those without a candidate have no future, and are left out.
#[derive(Clone, Default)]
pub(super) struct Block {
    size: usize,
    heads: Vec<Head>,
    nodes: Vec<TransitionId>,
    candidates: Vec<Candidate>,
    /// For each state, its position among the pattern's legs, or [`DROPPED`].
    pub ranks: Vec<u32>,
    /// The candidates once more, grouped by state.
    pub entries: Vec<Entry>,
}

impl Block {
    /// Empties the block for a pattern of `size` transitions.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.heads.clear();
        self.nodes.clear();
        self.candidates.clear();
        self.ranks.clear();
        self.entries.clear();
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    pub fn candidate_count(&self) -> usize {
        self.candidates.len()
    }

    /// Adds the row that `added` makes of `prefix`.
    #[inline]
    pub fn push(&mut self, prefix: Row<'_>, added: &[TransitionId], mask: u64, candidates: &[Candidate]) {
        self.nodes.extend_from_slice(prefix.nodes);
        self.nodes.extend_from_slice(added);
        self.candidates.extend_from_slice(candidates);
        let candidates_end = self.candidates.len() as u32;
        self.heads.push(Head { graph: prefix.graph, candidates_end, mask: prefix.mask | mask });
    }

    #[inline]
    pub fn row(&self, row: u32) -> Row<'_> {
        let row = row as usize;
        let head = self.heads[row];
        let start = self.heads.get(row.wrapping_sub(1)).map_or(0, |before| before.candidates_end);
        Row {
            graph: head.graph,
            mask: head.mask,
            nodes: &self.nodes[row * self.size..][..self.size],
            candidates: &self.candidates[start as usize..head.candidates_end as usize],
        }
    }

    #[inline]
    pub fn prefetch(&self, row: u32) {
        crate::prefetch::prefetch(&self.heads[row as usize]);
    }

    /// Groups the candidates into `entries`. Afterwards those of state `s` lie at `bounds[s]..bounds[s + 1]`.
    pub fn index(&mut self, states: usize, bounds: &mut Vec<u32>) {
        bounds.clear();
        bounds.resize(states + 2, 0);
        for candidate in &self.candidates {
            bounds[candidate.state as usize + 2] += 1;
        }
        for state in 2..bounds.len() {
            bounds[state] += bounds[state - 1];
        }
        self.entries.resize(self.candidates.len(), Entry { row: 0, node: TransitionId(0) });
        let mut start = 0;
        for (row, head) in (0..).zip(&self.heads) {
            for candidate in &self.candidates[start..head.candidates_end as usize] {
                let next = &mut bounds[candidate.state as usize + 1];
                self.entries[*next as usize] = Entry { row, node: candidate.node };
                *next += 1;
            }
            start = head.candidates_end as usize;
        }
        self.ranks.resize(states, DROPPED);
    }
}
