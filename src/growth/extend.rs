//! The hot loop: from the extensions of a leg to the embeddings and legs of the child pattern.

use super::block::{Candidate, Embedding, EmbeddingBlock, EmbeddingId, Extension, INFREQUENT, PlaceMask, RawBlock};
use super::candidates::CandidateFinder;
use super::parent::{Child, Legs, Parent, Segment};
use super::prefix::Prefix;
use super::rules::Rules;
use super::run::{Found, Growth, Selection};
use super::states::States;
use crate::code::{Code, Join, PortId, SwapSet, Touch, Unit};
use crate::database::{Database, GraphId};
use crate::net::TransitionId;
use crate::prefetch::prefetch;
use crate::support::{Group, Tally};
use crate::{Error, Limit, Result};

/// Candidates handled between two looks at the cancel flag.
const CHECK_EVERY: usize = 1 << 16;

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

#[derive(Clone, Copy)]
struct ExtensionMode {
    keep: Keep,
    min_support: u64,
    prefetches: bool,
}

/// Scratch space of one thread, and the result of its last call.
#[derive(Default)]
pub(super) struct Extender {
    pub raw: RawBlock,
    states: States,
    best_support: u64,
    successors: Vec<u32>,
    slots: Vec<u32>,
    touches: Vec<Touch>,
    prefix: Prefix,
    joins: Vec<Join>,
    units: Code,
    frequent: Vec<(u32, u32)>,
    ranks: Vec<(u32, u32)>,
}

impl Extender {
    /// Finds the candidates of every extension in `segments`, and counts their support.
    /// Gives up once none can reach `min_support`.
    pub fn extend(&mut self, growth: &Growth<'_>, child: &Child, segments: &[Segment], min_support: u64) -> Result<()> {
        let keep = match (child.code.len() + 1 < growth.max_size, growth.listed_nets, growth.selection) {
            (true, ..) => Keep::All,
            (false, 0, Selection::All) => Keep::None,
            (false, ..) => Keep::OneInEachGroup,
        };
        let prefetches = child.database().members.len() > CACHED_GRAPHS;
        self.run(growth, child, segments, ExtensionMode { keep, min_support, prefetches })
    }

    /// The same for one part of a stream, which stays in the cache once its first pattern has been extended.
    pub fn extend_part(
        &mut self,
        growth: &Growth<'_>,
        child: &Child,
        segments: &[Segment],
        is_first: bool,
        is_leaf: bool,
    ) -> Result<()> {
        let keep = if is_leaf { Keep::None } else { Keep::All };
        self.run(growth, child, segments, ExtensionMode { keep, min_support: 0, prefetches: is_first })
    }

    fn run(&mut self, growth: &Growth<'_>, child: &Child, segments: &[Segment], mode: ExtensionMode) -> Result<()> {
        let (parent, database, ExtensionMode { keep, min_support, prefetches }) =
            (&*child.parent, child.database(), mode);
        let Self { raw, states, successors, slots, touches, prefix, .. } = self;
        let rules = Rules::of(child, growth.alphabet, states, successors);
        raw.embeddings.clear();
        prefix.forget();
        self.best_support = 0;
        let required = child.required();
        // No leg can have more than the best so far and all of the groups to come.
        let (slack, mut seen, mut best) = (child.support().saturating_sub(min_support), Tally::default(), 0);
        let (mut end, mut work) = (0, 0);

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
                    return Ok(());
                }
                seen.add(group);

                prefix.set(id);
                let (symmetry, mut swaps) = (database.symmetry(before.graph), before.swaps);
                let mirrors = symmetry.mirrors_quickly(&mut swaps, added);
                if mirrors.unwrap_or_else(|| symmetry.mirrors(prefix.nodes(parent), added)) || child.is_out_of_order(id)
                {
                    continue;
                }

                if raw.candidates.len() <= end + graph.len() || slots.len() < graph.len() {
                    make_room(raw, slots, end, graph.len());
                    touches.resize(slots.len(), Touch { node: added, port: PortId(0) });
                }
                let mut finder =
                    CandidateFinder { candidates: &mut raw.candidates[end..], found: 0, slots, touches, states };
                finder.inherit(inherited, rules.successors, added);
                let places = if rules.looks_at_old_places || !PlaceMask::is_exact_in(graph) {
                    finder.visit_all_places(&rules, graph, added, before.places, prefix)
                } else {
                    finder.visit_fresh_places(&rules, graph, added, before.places)
                };
                let found = finder.found;
                let kept = count(&mut raw.candidates[end..][..found], &mut states.tallies, group, keep, &mut best);
                if kept > 0 {
                    end += kept;
                    let (graph, exceptions) = (before.graph, before.exceptions & required);
                    let candidates_end = end as u32;
                    raw.embeddings.push(Embedding {
                        places,
                        swaps,
                        graph,
                        candidates_end,
                        prefix: id,
                        last: added,
                        exceptions,
                    });
                }
                work += found + 1;
                if work > CHECK_EVERY {
                    work = 0;
                    growth.control.check()?;
                    if end > i32::MAX as usize {
                        return Err(Error::Limit(Limit::Memory));
                    }
                }
            }
        }
        self.best_support = best;
        Ok(())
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

    /// What the last call has found, with the legs that are frequent and wanted. None if none is frequent.
    pub fn parent(&mut self, child: &Child, min_support: u64, is_wanted: impl Fn(Unit<'_>) -> bool) -> Option<Parent> {
        if self.best_support < min_support {
            return None;
        }
        let Self { states, units, frequent, ranks, joins, .. } = self;
        units.clear();
        frequent.clear();
        for (state, _) in (0..).zip(&states.tallies).filter(|(_, (tally, _))| tally.support() >= min_support) {
            let unit = states.spell(state, child, joins);
            if is_wanted(unit) {
                frequent.push((state, units.len() as u32));
                units.push(unit);
            }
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
fn make_room(raw: &mut RawBlock, slots: &mut Vec<u32>, start: usize, nodes: usize) {
    let wanted = (start + nodes + 1).next_power_of_two().max(raw.candidates.len());
    raw.candidates.resize(wanted, Candidate { node: TransitionId(0), leg: 0 });
    slots.resize(nodes.max(slots.len()), 0);
}

/// Credits `group` to the states of `candidates`, moves those that are kept to the front, and returns their number.
#[inline(always)]
fn count(
    candidates: &mut [Candidate],
    tallies: &mut [(Tally, u32)],
    group: Group,
    keep: Keep,
    best: &mut u64,
) -> usize {
    if keep == Keep::All {
        for candidate in &*candidates {
            let (tally, count) = &mut tallies[candidate.leg as usize];
            tally.add(group);
            (*count, *best) = (*count + 1, tally.support().max(*best));
        }
        return candidates.len();
    }
    if keep == Keep::None {
        for candidate in &*candidates {
            let (tally, _) = &mut tallies[candidate.leg as usize];
            tally.add(group);
            *best = tally.support().max(*best);
        }
        return 0;
    }
    let mut kept = 0;
    for at in 0..candidates.len() {
        let (tally, count) = &mut tallies[candidates[at].leg as usize];
        let is_kept = tally.add(group);
        (*count, *best) = (*count + u32::from(is_kept), tally.support().max(*best));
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
        places: PlaceMask::default(),
        swaps: SwapSet::default(),
        graph,
        candidates_end: 0,
        prefix,
        last,
        exceptions,
    }
}

/// An extension leads to an embedding, that to its graph, and that to its words: fetch each a little earlier than the next.
#[inline(always)]
pub(super) fn prefetch_ahead(database: &Database, block: &EmbeddingBlock, extensions: &[Extension]) {
    let Some(ahead) = extensions.first_chunk::<13>() else { return };
    block.embeddings.get(ahead[12].embedding as usize).map(prefetch);
    prefetch(database.member(block.graph(ahead[8].embedding)));
    let graph = block.graph(ahead[4].embedding);
    if graph != block.graph(ahead[3].embedding) {
        database.graph(graph).prefetch();
    }
}
