//! What the hot loop asks of a graph.

use super::cursor::Addition;
use super::rules::Rules;
use super::states::States;
use crate::code::SwapSet;
use crate::growth::embedding::block::{Candidate, INFREQUENT, Masks};

/// Finds the candidates of new embeddings in one graph. It is given only additions that lie in that graph.
pub(super) trait Finder {
    /// More than any embedding has candidates.
    fn room(&self) -> usize;

    /// What one extension counts for, towards the next look at the limits.
    const COST: i32;

    /// See [`Symmetry::swap_sets`](crate::code::Symmetry::swap_sets). The graph must have symmetry.
    fn swap_sets(&self, addition: Addition<'_>) -> [SwapSet; 2];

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
        // SAFETY: each of the parent's legs has a successor, and the room is more than any embedding has candidates.
        let leg = unsafe {
            let leg = *successors.get_unchecked(leg as usize);
            *room.get_unchecked_mut(found) = Candidate { node, leg };
            leg
        };
        let kept = std::hint::select_unpredictable(node == addition.added, INFREQUENT, leg);
        found += usize::from(kept < INFREQUENT);
    }
    found
}
