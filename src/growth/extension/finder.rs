//! What the hot loop asks of a graph.

use super::rules::Rules;
use super::states::States;
use crate::code::SwapSet;
use crate::growth::embedding::block::{Candidate, EmbeddingId, INFREQUENT, Masks};
use crate::net::TransitionId;

/// An embedding of the parent, and the transition that is added to it.
#[derive(Clone, Copy)]
pub(super) struct Addition<'a> {
    pub prefix: EmbeddingId,
    pub masks: Masks,
    pub inherited: &'a [Candidate],
    pub added: TransitionId,
}

/// Finds the candidates of new embeddings in one graph.
pub(super) trait Finder {
    /// More than any embedding has candidates.
    fn room(&self) -> usize;

    /// The extensions between two looks at the limits, a power of two.
    const CHECK_EVERY: usize;

    /// See [`Symmetry::swap_sets`](crate::code::Symmetry::swap_sets). The graph must have symmetry.
    fn swap_sets(&self, node: TransitionId) -> [SwapSet; 2];

    /// Writes the candidates to the start of `room`, and returns their number and the new embedding's masks.
    fn find(
        &mut self,
        addition: Addition<'_>,
        rules: &Rules<'_>,
        states: &mut States,
        room: &mut [Candidate],
    ) -> (usize, Masks);
}

/// Passes on the candidates that a child can still take, each in its first state, and returns their number.
#[inline(always)]
pub(super) fn inherit(addition: Addition<'_>, successors: &[u32], room: &mut [Candidate]) -> usize {
    let mut found = 0;
    for &Candidate { node, leg } in addition.inherited {
        let leg = successors[leg as usize];
        room[found] = Candidate { node, leg };
        found += std::hint::select_unpredictable(node == addition.added, 0, usize::from(leg != INFREQUENT));
    }
    found
}
