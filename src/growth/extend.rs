//! The hot loop: from the extensions of a leg to the embeddings and legs of the child pattern.

use super::block::{Block, Candidate, Embedding, EmbeddingId, Extension, INFREQUENT, RawBlock};
use super::parent::{Child, Legs, Parent, Segment};
use super::run::{Found, Growth, Selection};
use super::states::States;
use crate::code::{Class, Code, Graph, Join, TypeId, Unit, Walk};
use crate::database::{Database, GraphId};
use crate::net::TransitionId;
use crate::prefetch::prefetch;
use crate::support::{Group, Tally};
use crate::{Error, Limit, Result};

/// Candidates handled between two looks at the cancel flag.
const CHECK_EVERY: usize = 1 << 16;

/// More graphs than this do not stay in the processor's cache.
const CACHED_GRAPHS: usize = 1 << 12;

/// What is the same for all embeddings of a child.
struct Rules<'a> {
    unit: Unit<'a>,
    position: usize,
    /// Siblings of lesser rank, and transitions of a lesser type, are left behind.
    least_leg: u32,
    least_type: TypeId,
    /// For each port with an old place, the class that the place gets. None if the port does not tell.
    class_by_port: Option<[u32; KNOWN_PORTS]>,
}

const KNOWN_PORTS: usize = 8;

impl<'a> Rules<'a> {
    fn of(child: &'a Child) -> Self {
        let (mut unit, position) = (child.parent.unit(child.leg), child.parent.code.len());
        let is_seed = child.parent.prefix.is_none();
        if is_seed {
            unit.joins = &[];
        }
        let class_by_port = unit.joins.iter().try_fold([u32::MAX; KNOWN_PORTS], |mut classes, join| {
            let class = unit.class_after(position, join.class, join.port).local();
            let before = std::mem::replace(classes.get_mut(join.port.index())?, class);
            (before == u32::MAX || before == class).then_some(classes)
        });
        Self { unit, position, least_leg: child.leg as u32, least_type: child.code.unit(0).ty, class_by_port }
    }
}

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
pub(super) struct Extender {
    pub raw: RawBlock,
    pub states: States,
    best_support: u64,
    /// Where among the candidates each transition is, if it is there. It is checked, and so never cleared.
    slots: Vec<u32>,
    nodes: Vec<TransitionId>,
    walk: Walk,
    joins: Vec<Join>,
    units: Code,
    frequent: Vec<(u32, u32)>,
    ranks: Vec<(u32, u32)>,
}

impl Extender {
    /// Finds the candidates of every extension in `segments`, and counts their support.
    /// Gives up once none can reach `min_support`.
    pub fn extend(&mut self, growth: &Growth<'_>, child: &Child, segments: &[Segment], min_support: u64) -> Result<()> {
        let (parent, database, rules) = (&*child.parent, child.database(), Rules::of(child));
        let keep = match (child.code.len() + 1 < growth.max_size, growth.listed_nets, growth.selection) {
            (true, ..) => Keep::All,
            (false, 0, Selection::All) => Keep::None,
            (false, ..) => Keep::OneInEachGroup,
        };
        self.raw.embeddings.clear();
        self.states.reset(if parent.prefix.is_none() { 0 } else { parent.legs.list.len() });
        self.best_support = 0;
        let (is_large, required) = (database.members.len() > CACHED_GRAPHS, child.required());
        // No leg can have more than the best so far and all of the groups to come.
        let (slack, mut seen) = (child.support().saturating_sub(min_support), Tally::default());
        let (mut end, mut work, mut traced) = (0, 0, None);

        for &segment in segments {
            let (block, extensions) = parent.extensions(segment);
            for (at, extension) in extensions.iter().enumerate() {
                if is_large {
                    prefetch_ahead(database, block, &extensions[at..]);
                }
                let prefix = EmbeddingId { block: segment.block, index: extension.embedding };
                let (mut embedding, inherited) = match block.get(prefix.index) {
                    Some((&embedding, candidates)) => (embedding, candidates),
                    None => (seed(database, GraphId(prefix.index)), &[][..]),
                };
                let (graph, group) = (database.graph(embedding.graph), database.group(embedding.graph));
                if seen.support() > self.best_support + slack + group.weight {
                    return Ok(());
                }
                seen.add(group);

                let (symmetry, added) = (database.symmetry(embedding.graph), extension.node());
                let walks = !graph.fits_masks() || rules.class_by_port.is_none();
                if (walks || symmetry.lowers(added)) && traced != Some((prefix, true)) {
                    if traced != Some((prefix, false)) {
                        parent.trace(prefix, &mut self.nodes);
                    }
                    if walks {
                        parent.replay(graph, &self.nodes, &parent.code, &mut self.walk);
                    }
                    traced = Some((prefix, walks));
                }
                if symmetry.mirrors(&self.nodes, added) {
                    continue;
                }

                (embedding.prefix, embedding.last) = (prefix, added);
                let found = if walks {
                    self.find_candidates::<true>(&rules, graph, &mut embedding, inherited, end)
                } else {
                    self.find_candidates::<false>(&rules, graph, &mut embedding, inherited, end)
                };
                let kept = self.count(end, found, group, keep);
                if kept > 0 {
                    end += kept;
                    (embedding.candidates_end, embedding.exceptions) = (end as u32, embedding.exceptions & required);
                    self.raw.embeddings.push(embedding);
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
        Ok(())
    }

    /// Writes the candidates of `embedding` from `start` on, and returns their number. Its masks are still
    /// its prefix's, and are brought up to date. With `WALKS`, the walk answers in their place.
    #[inline(always)]
    fn find_candidates<const WALKS: bool>(
        &mut self,
        rules: &Rules<'_>,
        graph: &Graph,
        embedding: &mut Embedding,
        inherited: &[Candidate],
        start: usize,
    ) -> usize {
        let added = embedding.last;
        if self.raw.candidates.len() <= start + graph.len() || self.slots.len() < graph.len() {
            self.make_room(start, graph.len());
        }
        let Self { states, walk, .. } = self;
        let (candidates, slots) = (&mut self.raw.candidates[start..], self.slots.as_mut_slice());

        let mut found = 0;
        for &candidate in inherited {
            candidates[found] = candidate;
            slots[candidate.node.index()] = found as u32;
            found += usize::from((candidate.leg >= rules.least_leg) & (candidate.node != added));
        }

        let bit = |number: u32| 1u64.wrapping_shl(number);
        let (places, touched) = (embedding.places, embedding.touched | bit(added.0));
        for link in graph.links(added) {
            let fresh = Class::fresh(0, link.port).local();
            let class = match rules.class_by_port {
                Some(classes) if !WALKS => {
                    let old = classes[link.port.index() % KNOWN_PORTS];
                    if places & bit(link.place.0) == 0 { fresh } else { old }
                }
                _ => rules.unit.class_after(rules.position, walk.class(link.place), link.port).local(),
            };
            embedding.places |= bit(link.place.0);
            for touch in graph.touches(link.place) {
                embedding.touched |= bit(touch.node.0);
                let slot = slots[touch.node.index()] as usize;
                if slot < found && candidates[slot].node == touch.node {
                    candidates[slot].leg = states.step(candidates[slot].leg, class, touch.port);
                    continue;
                }
                // A transition that touches the prefix and is no candidate of it was dropped for good.
                let is_dropped = if WALKS {
                    class != fresh || touch.node == added || walk.reaches(graph, touch.node)
                } else {
                    touched & bit(touch.node.0) != 0
                };
                if is_dropped || graph.ty(touch.node) < rules.least_type {
                    continue;
                }
                let state = states.step(States::fresh(graph.ty(touch.node)), class, touch.port);
                candidates[found] = Candidate { node: touch.node, leg: state };
                slots[touch.node.index()] = found as u32;
                found += 1;
            }
        }
        found
    }

    #[cold]
    fn make_room(&mut self, start: usize, nodes: usize) {
        let wanted = (start + nodes + 1).next_power_of_two().max(self.raw.candidates.len());
        self.raw.candidates.resize(wanted, Candidate { node: TransitionId(0), leg: 0 });
        self.slots.resize(nodes.max(self.slots.len()), 0);
    }

    /// Credits `group` to the states of the candidates just found, and returns how many of them are kept.
    #[inline(always)]
    fn count(&mut self, start: usize, found: usize, group: Group, keep: Keep) -> usize {
        let (candidates, tallies) = (&mut self.raw.candidates[start..][..found], self.states.tallies.as_mut_slice());
        let (mut kept, mut best) = (0, self.best_support);
        for at in 0..found {
            let (tally, count) = &mut tallies[candidates[at].leg as usize];
            let is_kept = tally.add(group) & (keep == Keep::OneInEachGroup) | (keep == Keep::All);
            best = best.max(tally.support());
            candidates[kept] = candidates[at];
            *count += u32::from(is_kept);
            kept += usize::from(is_kept);
        }
        self.best_support = best;
        kept
    }

    /// What the last call has found, if it was given all of `child`, and if that has a frequent leg.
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

/// The embedding of nothing in a graph.
#[inline]
fn seed(database: &Database, graph: GraphId) -> Embedding {
    let (prefix, last, exceptions) = (EmbeddingId::default(), TransitionId(0), database.member(graph).exceptions);
    Embedding { places: 0, touched: 0, graph, candidates_end: 0, prefix, last, exceptions }
}

/// An extension leads to an embedding, that to its graph, and that to its words: fetch each a little earlier than the next.
#[inline]
pub(super) fn prefetch_ahead(database: &Database, block: &Block, extensions: &[Extension]) {
    let Some(ahead) = extensions.first_chunk::<13>() else { return };
    block.embeddings.get(ahead[12].embedding as usize).map(prefetch);
    prefetch(database.member(block.graph(ahead[8].embedding)));
    let graph = block.graph(ahead[4].embedding);
    if graph != block.graph(ahead[3].embedding) {
        database.graph(graph).prefetch();
    }
}
