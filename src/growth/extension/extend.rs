//! The hot loop: from the extensions of a leg to the embeddings and legs of the child pattern.

use super::candidates::{GeneralFinder, NewEmbedding};
use super::rules::Rules;
use super::small::SmallFinder;
use super::states::States;
use crate::code::{Code, Join, SmallGraph, SwapSet, Unit};
use crate::database::support::{Group, Tally};
use crate::database::{Database, GraphId};
use crate::growth::embedding::block::{
    Candidate, Embedding, EmbeddingBlock, EmbeddingId, Extension, INFREQUENT, MOST_UNCHECKED_BYTES, Masks, RawBlock,
};
use crate::growth::embedding::parent::{Child, Legs, Parent, Segment};
use crate::growth::run::{Found, Growth, Selection};
use crate::net::TransitionId;
use crate::util::prefetch::prefetch_item;
use crate::{Control, Error, Limit, Result};

/// Extensions in small graphs between two looks at the cancel flag.
const CHECK_EVERY: usize = 1 << 10;

/// More graphs than this do not stay in the processor's cache.
const CACHED_GRAPHS: usize = 1 << 12;

/// Which candidates are stored.
#[derive(Clone, Copy, PartialEq)]
enum Keep {
    All,
    /// The legs will not be extended, but asked for their nets.
    OneInEachGroup,
    None,
}

/// Scratch space of one thread, and the result of its last call.
#[derive(Default)]
pub(crate) struct Extender {
    pub raw: RawBlock,
    states: States,
    best_support: u64,
    successors: Vec<u32>,
    general: GeneralFinder,
    small: SmallFinder,
    joins: Vec<Join>,
    units: Code,
    frequent: Vec<(u32, u32)>,
    ranks: Vec<(u32, u32)>,
}

impl Extender {
    /// Finds the candidates of every extension in `segments`, and counts their support.
    /// Gives up once none can reach `min_support`. Returns the nets that it has taken in until then.
    pub fn extend(
        &mut self,
        growth: &Growth<'_>,
        child: &Child,
        segments: &[Segment],
        min_support: u64,
    ) -> Result<u64> {
        let keep = match (child.code.len() + 1 < growth.max_size, growth.listed_nets, growth.selection) {
            (true, ..) => Keep::All,
            (false, 0, Selection::All) => Keep::None,
            (false, ..) => Keep::OneInEachGroup,
        };
        let prefetches = child.database().members.len() > CACHED_GRAPHS;
        let (parent, database) = (&*child.parent, child.database());
        let Self { raw, states, successors, small, general, .. } = self;
        let rules = Rules::of(child, growth.alphabet, states, successors);
        raw.embeddings.clear();
        general.prefix.forget();
        small.begin_pattern();
        self.best_support = 0;
        let required = child.required();
        // No leg can have more than the best so far and all of the groups to come.
        let (slack, mut seen, mut best) = (child.support().saturating_sub(min_support), Tally::default(), 0);
        let mut end = 0;

        for &segment in segments {
            let (block, extensions) = parent.extensions(segment);
            for (at, extension) in extensions.iter().enumerate() {
                if prefetches {
                    prefetch_ahead(database, block, &extensions[at..]);
                }
                let (id, added) = (EmbeddingId { block: segment.block, index: extension.embedding }, extension.node());
                let seed_embedding;
                let (before, inherited) = match block.get(id.index) {
                    Some(found) => found,
                    None => {
                        seed_embedding = seed(database, GraphId(id.index));
                        (&seed_embedding, &[][..])
                    }
                };
                let (graph, group) = (database.graph(before.graph), database.group(before.graph));
                if seen.support() > best + slack + group.weight {
                    best = states.best_support();
                    if seen.support() > best + slack + group.weight {
                        return Ok(seen.support());
                    }
                }
                seen.add(group);

                let mut swaps = before.swaps;
                let mirrors = database.known_symmetry(before.graph).is_some_and(|symmetry| {
                    symmetry.mirrors_quickly(&mut swaps, added).unwrap_or_else(|| {
                        general.prefix.set(id);
                        symmetry.mirrors(general.prefix.nodes(parent), added)
                    })
                });
                if mirrors || child.is_out_of_order(id) {
                    continue;
                }

                let new = NewEmbedding { added, inherited, masks: before.masks };
                let (found, masks) = if let Some(graph) = graph.small()
                    && !rules.looks_at_old_places
                    && let Some(room) = raw.candidates[end..].first_chunk_mut()
                {
                    small.find(graph, new, &rules, states, room)
                } else {
                    if raw.candidates.len() <= end + graph.len().max(SmallGraph::MOST_NODES) {
                        make_room(raw, end + graph.len().max(SmallGraph::MOST_NODES), growth.control)?;
                    }
                    growth.control.check()?;
                    general.prefix.set(id);
                    general.find(graph, new, &rules, states, &mut raw.candidates[end..])
                };
                let kept = count(&mut raw.candidates[end..][..found], &mut states.tallies, group, keep);
                if kept > 0 {
                    let (graph, exceptions) = (before.graph, before.exceptions & required);
                    let candidates = (end as u32, (end + kept) as u32);
                    raw.embeddings.push(Embedding {
                        masks,
                        swaps,
                        graph,
                        candidates,
                        prefix: id,
                        last: added,
                        exceptions,
                    });
                    end += kept;
                }
                if at % CHECK_EVERY == CHECK_EVERY - 1 {
                    growth.control.check()?;
                }
            }
        }
        self.best_support = states.best_support();
        if self.best_support >= min_support {
            raw.check_room_for_copy(growth.control)?;
        }
        Ok(seen.support())
    }

    pub fn state_count(&self) -> usize {
        self.states.tallies.len()
    }

    /// Shows `take` each state that the last call has met, with its unit, its support and its number of candidates.
    pub fn for_each_state(&mut self, child: &Child, mut take: impl FnMut(u32, Unit<'_>, Tally, u32)) {
        for (state, &(tally, count)) in (0..).zip(&self.states.tallies).filter(|(_, (tally, _))| tally.support() > 0) {
            take(state, self.states.spell(state, child, &mut self.joins), tally, count);
        }
    }

    /// What the last call has found, with the legs that are frequent. None if there is none.
    pub fn parent(&mut self, child: &Child, min_support: u64) -> Option<Parent> {
        if self.best_support < min_support {
            return None;
        }
        let Self { states, units, frequent, ranks, joins, .. } = self;
        units.clear();
        frequent.clear();
        for (state, _) in (0..).zip(&states.tallies).filter(|(_, (tally, _))| tally.support() >= min_support) {
            frequent.push((state, units.len() as u32));
            units.push(states.spell(state, child, joins));
        }
        frequent.sort_unstable_by_key(|&(_, unit)| units.unit(unit as usize));
        ranks.clear();
        ranks.resize(states.tallies.len(), (INFREQUENT, 0));
        let (mut legs, mut end) = (Legs::with_room_for(units), 0);
        for (rank, &(state, unit)) in (0..).zip(&*frequent) {
            let (tally, count) = states.tallies[state as usize];
            ranks[state as usize] = (rank, end);
            legs.push(units.unit(unit as usize), tally.support(), [Segment { block: 0, start: end, end: end + count }]);
            end += count;
        }
        Some(child.to_parent(legs, [self.raw.compact(ranks, end as usize)].into()))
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

/// Credits `group` to the states of `candidates`, moves those that are kept to the front, and returns their number.
#[inline(always)]
fn count(candidates: &mut [Candidate], tallies: &mut [(Tally, u32)], group: Group, keep: Keep) -> usize {
    if keep == Keep::All {
        for candidate in &*candidates {
            let (tally, count) = &mut tallies[candidate.leg as usize];
            tally.add(group);
            *count += 1;
        }
        return candidates.len();
    }
    if keep == Keep::None {
        candidates.iter().for_each(|candidate| _ = tallies[candidate.leg as usize].0.add(group));
        return 0;
    }
    let mut kept = 0;
    for at in 0..candidates.len() {
        let (tally, count) = &mut tallies[candidates[at].leg as usize];
        let is_kept = tally.add(group);
        *count += u32::from(is_kept);
        candidates[kept] = candidates[at];
        kept += usize::from(is_kept);
    }
    kept
}

/// The embedding of nothing in a graph.
#[inline]
fn seed(database: &Database, graph: GraphId) -> Embedding {
    let (prefix, last, exceptions) = (EmbeddingId::default(), TransitionId(0), database.member(graph).exceptions);
    Embedding {
        masks: Masks::default(),
        swaps: SwapSet::default(),
        graph,
        candidates: (0, 0),
        prefix,
        last,
        exceptions,
    }
}

/// An extension leads to an embedding, that to its graph, and that to its words: fetch each a little earlier than the next.
#[inline(always)]
pub(crate) fn prefetch_ahead(database: &Database, block: &EmbeddingBlock, extensions: &[Extension]) {
    let Some(ahead) = extensions.first_chunk::<13>() else { return };
    prefetch_item(&block.embeddings, ahead[12].embedding as usize);
    prefetch_item(&database.members, block.graph(ahead[8].embedding).0 as usize);
    database.prefetch_graph(block.graph(ahead[4].embedding));
}
