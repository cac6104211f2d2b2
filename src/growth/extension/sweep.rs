//! The hot loop: one pass over the extensions of a leg, graph by graph.

use smallvec::SmallVec;

use super::cursor::{Addition, Cursor};
use super::finder::Finder;
use super::rules::Rules;
use super::states::States;
use crate::database::support::{Group, Tally};
use crate::database::{GraphId, Member};
use crate::growth::embedding::block::{Candidate, Embedding, EmbeddingId, Origin, RawBlock, RawEmbedding};
use crate::growth::embedding::parent::Child;
use crate::net::TransitionId;
use crate::{Control, Error, Limit, Result};

/// Which candidates are stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    All,
    /// The legs will not be extended, but asked for their nets.
    OneInEachGroup,
    /// Their supports are all that is asked.
    Nothing,
}

/// The cost of the extensions between two looks at the limits.
const CHECK_EVERY: i32 = 1 << 8;

/// Turns extensions into embeddings, and counts their candidates. Its time goes with its instructions.
pub(super) struct Sweep<'a> {
    child: &'a Child,
    pub rules: Rules<'a>,
    keep: Keep,
    /// The [`exceptions`](crate::growth::exceptions) that embeddings pass on.
    required: u32,
    has_interchangeable: bool,
    pub states: &'a mut States,
    raw: &'a mut RawBlock,
    /// The number of candidates so far.
    end: usize,
    until_check: i32,
    control: &'a Control,
}

impl<'a> Sweep<'a> {
    #[inline(always)]
    pub fn new(
        child: &'a Child,
        rules: Rules<'a>,
        keep: Keep,
        states: &'a mut States,
        raw: &'a mut RawBlock,
        control: &'a Control,
    ) -> Self {
        raw.embeddings.clear();
        let required = child.required();
        let has_interchangeable = !child.interchangeable.is_empty();
        Self { child, rules, keep, required, has_interchangeable, states, raw, end: 0, until_check: 0, control }
    }

    /// As [`Self::through`], in a call of its own, which leaves the registers to the loop over small graphs.
    #[inline(never)]
    pub fn apart<F: Finder, const SEEDS: bool>(
        &mut self,
        graph: GraphId,
        member: &Member,
        cursor: &mut Cursor<'_, SEEDS>,
        finder: F,
    ) -> Result<()> {
        self.through(graph, member, cursor, finder)
    }

    /// Takes the extensions that lie in `graph`, which is `member`.
    #[inline(always)]
    pub fn through<F: Finder, const SEEDS: bool>(
        &mut self,
        graph: GraphId,
        member: &Member,
        cursor: &mut Cursor<'_, SEEDS>,
        mut finder: F,
    ) -> Result<()> {
        let first = self.end;
        while let Some(addition) = cursor.next_in(graph) {
            self.until_check -= F::COST;
            if self.until_check < 0 {
                self.until_check = CHECK_EVERY;
                self.control.check()?;
            }
            let Addition { prefix, mut swaps, added, .. } = addition;
            if member.address.has_symmetry() {
                let mirrors = swaps.add(finder.swap_sets(addition));
                if mirrors.unwrap_or_else(|| mirrors_another(self.child, graph, prefix, addition.inherited, added)) {
                    continue;
                }
            }
            if self.has_interchangeable && self.child.is_out_of_order(prefix) {
                continue;
            }

            let start = self.end;
            if self.raw.candidates.len() < start + finder.room() {
                make_room(self.raw, start + finder.room(), self.control)?;
            }
            // SAFETY: it has just been made so long.
            let room = unsafe { self.raw.candidates.get_unchecked_mut(start..start + finder.room()) };
            let (mut found, masks) = finder.find(addition, &self.rules, self.states, room);
            if self.keep != Keep::All {
                found = count_last(&mut room[..found], &mut self.states.tallies, member.group(), self.keep);
            }
            if found > 0 {
                self.end += found;
                let exceptions = match self.required {
                    0 => 0,
                    required => cursor.block.exceptions(prefix.index, self.child.database()) & required,
                };
                self.raw.embeddings.push(RawEmbedding {
                    embedding: Embedding { masks, swaps, graph, candidates: (start as u32, self.end as u32) },
                    origin: Origin { prefix, last: added },
                    exceptions,
                });
            }
        }
        if self.keep == Keep::All {
            count_all(&self.raw.candidates[first..self.end], &mut self.states.tallies, member.group());
        }
        Ok(())
    }
}

/// Whether an extension mirrors another, where its set of swaps does not tell.
#[inline(never)]
fn mirrors_another(
    child: &Child,
    graph: GraphId,
    prefix: EmbeddingId,
    inherited: &[Candidate],
    added: TransitionId,
) -> bool {
    let symmetry = child.database().symmetry(graph);
    if let Some(twin) = symmetry.only_lesser_twin(added) {
        // Unless the prefix has taken it, it is a candidate like `added`. A seed has neither.
        return inherited.is_empty() || inherited.iter().any(|candidate| candidate.node == twin);
    }
    let mut nodes: SmallVec<[TransitionId; 64]> = child.parent.backwards(prefix).collect();
    nodes.reverse();
    symmetry.mirrors(&nodes, added)
}

#[cold]
fn make_room(raw: &mut RawBlock, length: usize, control: &Control) -> Result<()> {
    if length >= i32::MAX as usize {
        return Err(Error::Limit(Limit::Memory));
    }
    let length = (length + 1).next_power_of_two();
    // The embeddings grow in step with the candidates.
    let bytes = length * size_of::<Candidate>() + 2 * size_of_val(raw.embeddings.as_slice());
    control.check_if_large(bytes)?;
    raw.candidates.resize(length, Candidate { node: TransitionId(0), leg: 0 });
    Ok(())
}

/// Credits `group` to the states of `candidates`.
#[inline(always)]
fn count_all(candidates: &[Candidate], tallies: &mut [(Tally, u32)], group: Group) {
    for candidate in candidates {
        // SAFETY: a candidate is in a state that `States` has handed out, and each of those has a tally.
        let (tally, count) = unsafe { tallies.get_unchecked_mut(candidate.leg as usize) };
        tally.add(group);
        *count += 1;
    }
}

/// The same where the legs will not be extended. Moves those that are kept to the front, and returns their number.
#[inline(always)]
fn count_last(candidates: &mut [Candidate], tallies: &mut [(Tally, u32)], group: Group, keep: Keep) -> usize {
    let mut kept = 0;
    for at in 0..candidates.len() {
        let (tally, count) = &mut tallies[candidates[at].leg as usize];
        let is_kept = tally.add(group) & (keep == Keep::OneInEachGroup);
        *count += u32::from(is_kept);
        candidates[kept] = candidates[at];
        kept += usize::from(is_kept);
    }
    kept
}
