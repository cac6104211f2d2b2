//! Skipping patterns that cannot be closed, because a transition that they have left behind would extend them.
//!
//! Later legs leave behind the candidates of an earlier one. An embedding is *regular* if it has such a
//! *spare* candidate, and if all regular embeddings agree on which places the spare shares with the end of
//! each path. A descendant with regular embeddings alone is extended by the spare in one and the same way
//! in all of its nets, and is not closed. So it is *required* to have an embedding that is an *exception*.
//!
//! Each such requirement has a bit, which embeddings inherit. Exceptions need not be rare for this to be
//! sound, and a misaligned embedding delays the pruning only until it dies out.

use std::ops::Range;

use super::embedding::block::{Candidate, EmbeddingId};
use super::embedding::parent::Parent;
use super::embedding::surroundings::{PathVerdict, PathVisitor, Surroundings};
use super::projection::paths::{PathMap, STEPS_A_LINK};
use super::run::Growth;
use crate::code::{Graph, Join, PlaceClass, PortId, SmallGraph};
use crate::net::{PlaceId, TransitionId};

/// The embeddings from which the first is chosen.
const RIVALS_FOR_FIRST: usize = 256;
/// An embedding with longer paths is an exception.
const LONGEST: usize = 64;

/// Whether a leg has an exception to each requirement.
pub(super) fn meets_requirements(parent: &Parent, leg: usize) -> bool {
    let mut missing = parent.legs.list[leg].required;
    missing == 0
        || parent.sites(parent.segments(leg)).any(|site| {
            missing &= !parent.exceptions(site);
            missing == 0
        })
}

/// A place that the end of a path shares with the spare: its class, and the ports of the two.
type Sharing = (PlaceClass, PortId, PortId);

/// Scratch space for finding exceptions.
#[derive(Default)]
pub(super) struct ExceptionFinder {
    /// What the regular embeddings agree on for each path, as a range of `sharings`.
    agreed: PathMap<Range<usize>>,
    sharings: Vec<Sharing>,
    paths: Paths,
    added: Vec<u64>,
    /// The classes whose places the spare all joins at one port, so that their sharing follows from units alone.
    settled: Vec<PlaceClass>,
    /// The other places of the spare in hand.
    unsettled: Vec<(PlaceId, PortId)>,
    exceptions: Vec<EmbeddingId>,
}

#[derive(Default)]
struct Paths {
    ends: Vec<(u64, TransitionId)>,
    too_long: bool,
}

impl PathVisitor for Paths {
    #[inline]
    fn arrive(&mut self, key: u64, node: TransitionId, length: usize) -> PathVerdict {
        self.ends.push((key, node));
        self.too_long |= length == LONGEST;
        if self.too_long { PathVerdict::Stop } else { PathVerdict::Follow }
    }
}

impl ExceptionFinder {
    /// Adds requirements to the legs of a pattern of this support.
    pub fn add_requirements(
        &mut self,
        pattern: &mut Parent,
        support: u64,
        growth: &Growth<'_>,
        around: &mut Surroundings,
    ) {
        let tuning = &growth.control.tuning().closed;
        let mut used = pattern.legs.list[0].required;
        for leg in 0..pattern.legs.list.len() - 1 {
            if growth.control.is_stopped() {
                return;
            }
            let is_nearly_everywhere = pattern.legs.list[leg].support >= support - support / tuning.one_exception_in;
            if used == u32::MAX || !is_nearly_everywhere || !self.find(pattern, leg, growth, around) {
                continue;
            }
            if self.exceptions.is_empty() {
                pattern.legs.pruned = pattern.legs.list.len() - (leg + 1);
                return;
            }
            let bit = 1 << used.trailing_ones();
            used |= bit;
            pattern.legs.list[leg + 1..].iter_mut().for_each(|later| later.required |= bit);
            for id in &self.exceptions {
                pattern.blocks[id.block as usize].add_exceptions(id.index, bit);
            }
        }
    }

    /// Lists the exceptions among the embeddings that have a later leg. Returns false if there are too many.
    fn find(&mut self, pattern: &Parent, leg: usize, growth: &Growth<'_>, around: &mut Surroundings) -> bool {
        let database = &*pattern.database;
        let tuning = &growth.control.tuning().closed;
        let graph_of = |id: EmbeddingId| pattern.blocks[id.block as usize].graph(id.index);
        let candidates = |id: EmbeddingId| {
            pattern.blocks[id.block as usize].get(id.index).map_or(&[][..], |(_, candidates)| candidates)
        };
        let spares = |id| candidates(id).iter().filter(|candidate| candidate.leg as usize == leg);
        let is_later = |candidate: &Candidate| candidate.leg as usize > leg;
        let growing = pattern.embedding_ids().filter(|&id| candidates(id).iter().any(is_later));
        // The others must agree with the first, which had best be a common one that leaves no choice.
        let with_spare = growing.clone().filter(|&id| spares(id).next().is_some()).take(RIVALS_FOR_FIRST);
        let Some(first) = with_spare.max_by_key(|&id| (spares(id).count() == 1, database.group(graph_of(id)).weight))
        else {
            return false;
        };

        let joins = pattern.unit(leg).joins.chunk_by(Join::eq);
        let whole = joins.filter(|twins| twins.len() == pattern.code.places_of(twins[0].class, growth.alphabet));
        self.settled.clear();
        self.settled.extend(whole.map(|twins| twins[0].class));
        let joins_whole_classes = pattern.unit(leg).joins.iter().all(|join| self.settled.contains(&join.class));
        self.agreed.clear();
        self.sharings.clear();
        self.exceptions.clear();

        let mut needs_paths = false;
        for (seen, id) in std::iter::once(first).chain(growing.filter(|&id| id != first)).enumerate() {
            let graph = database.graph(graph_of(id));
            // A pattern of the greatest size is closed whatever extends it.
            let mut is_regular = database.anchor_size() - 1 + graph.len() <= growth.max_size;
            is_regular = is_regular && spares(id).next().is_some() && growth.control.check().is_ok() && {
                let is_clear = !needs_paths
                    && match graph.small().filter(|_| joins_whole_classes) {
                        Some(graph) => has_clear_spare(graph, pattern, id, leg),
                        None => {
                            around.enter(pattern, id, leg + 1);
                            spares(id).any(|spare| self.is_clear(graph, spare.node, around))
                        }
                    };
                needs_paths |= id == first && !is_clear && pattern.forecast.descendants >= tuning.fewest_for_paths;
                is_clear
                    || needs_paths && {
                        around.enter(pattern, id, leg + 1);
                        self.list_paths(graph, around)
                            && spares(id).any(|spare| self.agrees(graph, spare.node, growth, around))
                    }
            };
            if !is_regular {
                self.exceptions.push(id);
                if id == first || self.exceptions.len() > 4 + seen / tuning.one_exception_in as usize {
                    return false;
                }
            }
        }
        true
    }

    fn list_unsettled(&mut self, graph: &Graph, spare: TransitionId, around: &Surroundings) {
        let links = graph.links(spare).filter(|link| !self.settled.contains(&around.walk.class(link.place)));
        self.unsettled.clear();
        self.unsettled.extend(links.map(|link| (link.place, link.port)));
    }

    /// Whether no descendant can touch an unsettled place of the spare at all.
    fn is_clear(&mut self, graph: &Graph, spare: TransitionId, around: &Surroundings) -> bool {
        self.list_unsettled(graph, spare, around);
        self.unsettled
            .iter()
            .flat_map(|&(place, _)| graph.touches(place))
            .all(|touch| around.excludes(graph, touch.node))
    }

    fn list_paths(&mut self, graph: &Graph, around: &mut Surroundings) -> bool {
        self.paths.ends.clear();
        self.paths.too_long = false;
        around.follow_paths(graph, STEPS_A_LINK, &mut self.paths) && !self.paths.too_long
    }

    /// Whether the spare agrees with all before it. If so, later ones must agree with it too.
    fn agrees(&mut self, graph: &Graph, spare: TransitionId, growth: &Growth<'_>, around: &Surroundings) -> bool {
        self.list_unsettled(graph, spare, around);
        let Self { agreed, sharings, paths, added, unsettled, .. } = self;
        let is_single = |node, port| growth.alphabet.places_at(graph.ty(node), port) == 1;
        let before = sharings.len();
        added.clear();
        let agrees = paths.ends.iter().all(|&(key, node)| {
            let start = sharings.len();
            for link in graph.links(node) {
                if let Some(&(_, port)) = unsettled.iter().find(|&&(place, _)| place == link.place) {
                    // Between twins on both sides, ports do not tell which place is shared.
                    if !is_single(spare, port) && !is_single(node, link.port) {
                        return false;
                    }
                    sharings.push((around.walk.class(link.place), link.port, port));
                }
            }
            sharings[start..].sort_unstable();
            let Some(known) = agreed.get(&key) else {
                agreed.insert(key, start..sharings.len());
                added.push(key);
                return true;
            };
            let is_same = sharings[known.clone()] == sharings[start..];
            sharings.truncate(start);
            is_same
        });
        if !agrees {
            added.iter().for_each(|key| _ = agreed.remove(key));
            sharings.truncate(before);
        }
        agrees
    }
}

/// As [`ExceptionFinder::is_clear`] for each spare, from masks alone, where only fresh places are unsettled.
fn has_clear_spare(graph: SmallGraph<'_>, pattern: &Parent, id: EmbeddingId, leg: usize) -> bool {
    let Some((embedding, candidates)) = pattern.blocks[id.block as usize].get(id.index) else { return false };
    let (places, touching) = embedding.masks.of_small();
    let least_type = pattern.code.unit(0).ty;
    let later = candidates.iter().fold(0, |bits, one| bits | u64::from(one.leg as usize > leg) << one.node.0);
    let is_excluded = |(node, _)| (touching & !later) >> node & 1 == 1 || graph.ty(node) < least_type;
    candidates.iter().filter(|candidate| candidate.leg as usize == leg).any(|spare| {
        graph.links(spare.node).all(|(place, _)| places >> place & 1 == 1 || graph.touches(place).all(is_excluded))
    })
}
