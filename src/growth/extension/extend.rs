//! The hot loop: from the extensions of a leg to the embeddings and legs of the child pattern.

use super::candidates::GeneralFinder;
use super::look_ahead;
use super::masked::MaskedFinder;
use super::rules::Rules;
use super::states::States;
use crate::code::{Code, Join, SmallGraph, SwapSet, Unit};
use crate::database::support::{Group, Tally};
use crate::database::{Database, GraphId};
use crate::growth::embedding::block::{
    Candidate, Embedding, EmbeddingId, INFREQUENT, MOST_UNCHECKED_BYTES, Masks, RawBlock,
};
use crate::growth::embedding::parent::{Child, Legs, Parent, Segment};
use crate::growth::judge::{Judge, Verdict};
use crate::growth::run::{Found, Growth, Selection};
use crate::net::TransitionId;
use crate::{Control, Error, Limit, Result};

/// The extensions between two looks at the limits.
const CHECK_EVERY: usize = 1 << 8;

/// Which candidates are stored.
#[derive(Clone, Copy, PartialEq)]
enum Keep {
    All,
    /// The legs will not be extended, but asked for their nets.
    OneInEachGroup,
    /// Their supports are all that is asked.
    Nothing,
}

/// A leg, before the legs are put in order.
struct FrequentState {
    state: u32,
    /// Its position in [`Extender::units`].
    unit: usize,
    verdict: Option<Verdict>,
}

/// Scratch space of one thread, and the result of its last call.
#[derive(Default)]
pub(crate) struct Extender {
    pub raw: RawBlock,
    states: States,
    best_support: u64,
    successors: Vec<u32>,
    general: GeneralFinder,
    masked: MaskedFinder,
    joins: Vec<Join>,
    units: Code,
    frequent: Vec<FrequentState>,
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
            (false, 0, Selection::All) => Keep::Nothing,
            (false, ..) => Keep::OneInEachGroup,
        };
        let parent = &*child.parent;
        let database = child.database();
        let Self { raw, states, successors, masked, general, .. } = self;
        let rules = Rules::of(child, growth.alphabet, states, successors);
        raw.embeddings.clear();
        general.prefix.forget();
        masked.begin_pattern();
        self.best_support = 0;
        let required = child.required();
        let slack = child.support().saturating_sub(min_support);
        let mut seen = Tally::default();
        let mut best = 0;
        let mut end = 0;
        // The candidates of a graph are counted together, once it is left.
        let mut counted = 0;
        let mut group = Group::default();

        for &segment in segments {
            let (block, extensions) = parent.extensions(segment);
            let looks_ahead = look_ahead::pays(database, block);
            if looks_ahead {
                (0..look_ahead::DISTANCE).for_each(|front| look_ahead::advance(database, block, extensions, front));
            }
            let mut graph_id = GraphId(u32::MAX);
            let mut table = None;
            let mut has_symmetry = false;
            for (at, extension) in extensions.iter().enumerate() {
                if looks_ahead {
                    look_ahead::advance(database, block, extensions, at + look_ahead::DISTANCE);
                }
                if at % CHECK_EVERY == 0 {
                    growth.control.check()?;
                }
                let id = EmbeddingId { block: segment.block, index: extension.embedding };
                let added = extension.node();
                let seed_embedding;
                let (before, inherited) = match block.get(id.index) {
                    Some(found) => found,
                    None => {
                        seed_embedding = seed(database, GraphId(id.index));
                        (&seed_embedding, &[][..])
                    }
                };
                if before.graph != graph_id {
                    count_all(&raw.candidates[counted..end], &mut states.tallies, group);
                    counted = end;
                    graph_id = before.graph;
                    group = database.group(graph_id);
                    table = database.contact_table(graph_id).filter(|_| rules.can_use_contacts);
                    has_symmetry = database.member(graph_id).address.has_symmetry();
                    // No leg can gain more than the groups to come, and this one.
                    let is_hopeless = |best| seen.support() > best + slack + group.weight;
                    if is_hopeless(best) {
                        best = states.best_support();
                        if is_hopeless(best) {
                            return Ok(seen.support());
                        }
                    }
                    seen.add(group);
                }

                let mut swaps = before.swaps;
                let mut record = table.map(|table| table.record(added));
                if has_symmetry {
                    let sets = match &mut record {
                        Some(record) => record.take_swap_sets(),
                        None => database.symmetry(graph_id).swap_sets(added),
                    };
                    if swaps.add(sets).unwrap_or_else(|| general.mirrors(parent, graph_id, id, added)) {
                        continue;
                    }
                }
                if child.is_out_of_order(id) {
                    continue;
                }

                let (mut found, masks) = if let Some(record) = record
                    && let Some(room) = raw.candidates[end..].first_chunk_mut()
                {
                    masked.find(added, record, (before.masks, inherited), &rules, states, room)
                } else {
                    let graph = database.graph(graph_id);
                    if raw.candidates.len() <= end + graph.len().max(SmallGraph::MOST_NODES) {
                        make_room(raw, end + graph.len().max(SmallGraph::MOST_NODES), growth.control)?;
                    }
                    growth.control.check()?;
                    general.prefix.set(id);
                    general.masks = before.masks;
                    let found = general.find(graph, added, inherited, &rules, states, &mut raw.candidates[end..]);
                    (found, general.masks)
                };
                if keep != Keep::All {
                    found = count_last(&mut raw.candidates[end..][..found], &mut states.tallies, group, keep);
                    counted = end + found;
                }
                if found > 0 {
                    raw.embeddings.push(Embedding {
                        masks,
                        swaps,
                        graph: graph_id,
                        candidates: (end as u32, (end + found) as u32),
                        prefix: id,
                        last: added,
                        exceptions: before.exceptions & required,
                    });
                    end += found;
                }
            }
        }
        count_all(&raw.candidates[counted..end], &mut states.tallies, group);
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

    /// What the last call has found, with the legs that are frequent. None if there is none to grow.
    ///
    /// Where all patterns are wanted, the legs are judged at once, so that those which are never minimal are not stored.
    /// Closed and maximal patterns need them for pruning, and leave many legs unjudged.
    pub fn parent(
        &mut self,
        growth: &Growth<'_>,
        child: &Child,
        min_support: u64,
        judge: &mut Judge,
    ) -> Result<Option<Parent>> {
        if self.best_support < min_support {
            return Ok(None);
        }
        let Self { raw, states, units, frequent, ranks, joins, .. } = self;
        units.clear();
        frequent.clear();
        let mut has_child = false;
        for (state, _) in (0..).zip(&states.tallies).filter(|(_, (tally, _))| tally.support() >= min_support) {
            let unit = states.spell(state, child, joins);
            let mut verdict = None;
            if growth.selection == Selection::All {
                verdict = Some(judge.judge(child.stem(), unit, growth.control)?);
            }
            has_child |= matches!(verdict, None | Some(Verdict::Minimal(_)));
            if !matches!(verdict, Some(Verdict::NeverMinimal)) {
                frequent.push(FrequentState { state, unit: units.len(), verdict });
                units.push(unit);
            }
        }
        if !has_child {
            return Ok(None);
        }
        frequent.sort_unstable_by_key(|one| units.unit(one.unit));
        ranks.clear();
        ranks.resize(states.tallies.len(), (INFREQUENT, 0));
        let mut legs = Legs::with_room_for(units);
        let mut end = 0;
        for (rank, FrequentState { state, unit, verdict }) in frequent.drain(..).enumerate() {
            let (tally, count) = states.tallies[state as usize];
            ranks[state as usize] = (rank as u32, end);
            legs.push(units.unit(unit), tally.support(), [Segment { block: 0, start: end, end: end + count }]);
            legs.list[rank].verdict = verdict;
            end += count;
        }
        Ok(Some(child.to_parent(legs, [raw.compact(ranks, end as usize)].into())))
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
fn seed(database: &Database, graph: GraphId) -> Embedding {
    let prefix = EmbeddingId::default();
    let last = TransitionId(0);
    let exceptions = database.member(graph).exceptions;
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
