//! The hot loop: one pass over the extensions of a leg, graph by graph.

use super::finder::{Addition, Finder};
use super::look_ahead;
use super::rules::Rules;
use super::states::States;
use crate::code::SwapSet;
use crate::database::support::{Group, Tally};
use crate::database::{Database, GraphId};
use crate::growth::embedding::block::{
    Candidate, Embedding, EmbeddingBlock, EmbeddingId, Extension, MOST_UNCHECKED_BYTES, Masks, Origin, RawBlock,
    RawEmbedding,
};
use crate::growth::embedding::parent::{Child, Segment};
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

/// Turns extensions into embeddings, and counts their candidates. Each takes some 360 instructions.
pub(super) struct Sweep<'a> {
    pub child: &'a Child,
    pub database: &'a Database,
    pub rules: Rules<'a>,
    pub keep: Keep,
    /// The [`exceptions`](crate::growth::exceptions) that embeddings pass on.
    pub required: u32,
    pub states: &'a mut States,
    pub raw: &'a mut RawBlock,
    /// The number of candidates so far.
    pub end: usize,
    /// Scratch space for the transitions of an embedding.
    pub nodes: &'a mut Vec<TransitionId>,
    pub control: &'a Control,
}

/// The extensions of one segment, and how far a sweep has come in them.
pub(super) struct Cursor<'a> {
    block: &'a EmbeddingBlock,
    block_number: u32,
    extensions: &'a [Extension],
    next: usize,
    looks_ahead: bool,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(child: &'a Child, segment: Segment) -> Self {
        let (block, extensions) = child.parent.extensions(segment);
        let looks_ahead = look_ahead::pays(child.database(), block);
        if looks_ahead {
            (0..look_ahead::DISTANCE).for_each(|front| look_ahead::advance(child.database(), block, extensions, front));
        }
        Self { block, block_number: segment.block, extensions, next: 0, looks_ahead }
    }

    /// That of the next extension.
    #[inline(always)]
    pub fn graph(&self) -> Option<GraphId> {
        self.extensions.get(self.next).map(|extension| self.block.graph(extension.embedding))
    }
}

impl Sweep<'_> {
    /// Takes the extensions that lie in `graph`, whose nets are `group`.
    #[inline(always)]
    pub fn through<F: Finder>(
        &mut self,
        graph: GraphId,
        group: Group,
        cursor: &mut Cursor<'_>,
        mut finder: F,
    ) -> Result<()> {
        let has_symmetry = self.database.member(graph).address.has_symmetry();
        let first = self.end;
        while let Some(extension) = cursor.extensions.get(cursor.next) {
            let seed_embedding;
            let (before, inherited) = match cursor.block.get(extension.embedding) {
                Some(found) => found,
                None => {
                    seed_embedding = seed(GraphId(extension.embedding));
                    (&seed_embedding, &[][..])
                }
            };
            if before.graph != graph {
                break;
            }
            if cursor.looks_ahead {
                look_ahead::advance(self.database, cursor.block, cursor.extensions, cursor.next + look_ahead::DISTANCE);
            }
            if cursor.next.is_multiple_of(F::CHECK_EVERY) {
                self.control.check()?;
            }
            cursor.next += 1;
            let prefix = EmbeddingId { block: cursor.block_number, index: extension.embedding };
            let addition = Addition { prefix, masks: before.masks, inherited, added: extension.node() };
            let mut swaps = before.swaps;
            if has_symmetry {
                let sets = finder.swap_sets(addition.added);
                if swaps.add(sets).unwrap_or_else(|| self.mirrors(graph, prefix, inherited, addition.added)) {
                    continue;
                }
            }
            if self.child.is_out_of_order(prefix) {
                continue;
            }

            let start = self.end;
            if self.raw.candidates.len() < start + finder.room() {
                make_room(self.raw, start + finder.room(), self.control)?;
            }
            let room = &mut self.raw.candidates[start..start + finder.room()];
            let (mut found, masks) = finder.find(addition, &self.rules, self.states, room);
            if self.keep != Keep::All {
                found = count_last(&mut room[..found], &mut self.states.tallies, group, self.keep);
            }
            if found > 0 {
                self.end += found;
                let exceptions = match self.required {
                    0 => 0,
                    required => cursor.block.exceptions(prefix.index, self.database) & required,
                };
                self.raw.embeddings.push(RawEmbedding {
                    embedding: Embedding { masks, swaps, graph, candidates: (start as u32, self.end as u32) },
                    origin: Origin { prefix, last: addition.added },
                    exceptions,
                });
            }
        }
        if self.keep == Keep::All {
            count_all(&self.raw.candidates[first..self.end], &mut self.states.tallies, group);
        }
        Ok(())
    }

    /// Whether an extension mirrors another, where its set of swaps does not tell.
    #[inline(never)]
    fn mirrors(&mut self, graph: GraphId, prefix: EmbeddingId, inherited: &[Candidate], added: TransitionId) -> bool {
        let symmetry = self.database.symmetry(graph);
        if let Some(twin) = symmetry.only_lesser_twin(added) {
            // Unless the prefix has taken it, it is a candidate like `added`. A seed has neither.
            return inherited.is_empty() || inherited.iter().any(|candidate| candidate.node == twin);
        }
        self.child.parent.trace(prefix, self.nodes);
        symmetry.mirrors(self.nodes, added)
    }
}

#[cold]
fn make_room(raw: &mut RawBlock, length: usize, control: &Control) -> Result<()> {
    if length >= i32::MAX as usize {
        return Err(Error::Limit(Limit::Memory));
    }
    let length = (length + 1).next_power_of_two();
    // The embeddings grow in step with the candidates.
    let bytes = length * size_of::<Candidate>() + 2 * size_of_val(raw.embeddings.as_slice());
    if bytes > MOST_UNCHECKED_BYTES {
        control.check_room(bytes as u64)?;
    }
    raw.candidates.resize(length, Candidate { node: TransitionId(0), leg: 0 });
    Ok(())
}

/// Credits `group` to the states of `candidates`.
#[inline(always)]
fn count_all(candidates: &[Candidate], tallies: &mut [(Tally, u32)], group: Group) {
    for candidate in candidates {
        let (tally, count) = &mut tallies[candidate.leg as usize];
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

/// The embedding of nothing in a graph.
#[inline]
fn seed(graph: GraphId) -> Embedding {
    Embedding { masks: Masks::default(), swaps: SwapSet::default(), graph, candidates: (0, 0) }
}
