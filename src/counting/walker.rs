//! The hot loop: walking one net along one branch, as an automaton that is learnt on first use.
//!
//! A candidate's leg after a step follows from the new pattern, its leg before, and its edge to the new transition.
//! So the walk keeps no more than the legs of each level, and never builds or compares a unit that it has met before.

use std::hint::select_unpredictable;

use super::legs::{self, BranchLegs, LegId};
use super::marks::Marks;
use super::masked::{MaskedNet, PerNode, Speller};
use super::steps::{Slot, Step, Steps};
use crate::code::{Code, OwnedUnit, Unit};
use crate::filter::SelectedNet;
use crate::util::mask::Mask;

/// The embeddings between two looks at the limits.
const CHECK_EVERY: i64 = 1 << 12;

/// What the walk has of one position of the code.
#[derive(Clone, Copy, Default)]
struct Level<const W: usize> {
    /// The transition, and the pattern or path that it completes.
    node: usize,
    pattern: u32,
    /// The candidates that it takes over, and all that are still to be looked up.
    inherited: Mask<W>,
    pending: Mask<W>,
    /// The transitions that are out of reach, or touch the embedding.
    seen: Mask<W>,
    /// The candidates that are passed on, and those that the walk has yet to go on with.
    live: Mask<W>,
    extended: Mask<W>,
    legs: PerNode<LegId, W>,
}

/// The embedding in hand.
#[derive(Default)]
pub(super) struct Trail<const W: usize> {
    /// The first stands for the empty pattern.
    levels: Vec<Level<W>>,
    speller: Speller,
    code: Code,
    scratch: legs::Scratch,
}

/// Walks of one net along one branch.
pub(super) struct Walker<'a, const W: usize> {
    pub net: &'a SelectedNet,
    pub masked: &'a MaskedNet<W>,
    pub legs: &'a BranchLegs<'a>,
    pub steps: &'a mut Steps,
    pub marks: &'a mut Marks,
    pub trail: &'a mut Trail<W>,
    /// The embeddings and paths that may still be extended. Below 0, the walk has given up.
    pub budget: i64,
}

/// A step that is not in the table: of a candidate, in an embedding of this size.
struct Unknown {
    step: Step,
    node: usize,
    size: usize,
}

impl<const W: usize> Walker<'_, W> {
    /// Marks what begins at `root` and lies `within`.
    #[inline]
    pub fn walk(&mut self, root: usize, within: Mask<W>) {
        self.explore::<false>(root, within);
    }

    /// The residual of `root`: the transitions `within` that live paths reach. Marks the paths of the border.
    #[inline]
    pub fn cut(&mut self, root: usize, within: Mask<W>) -> Mask<W> {
        let reached = self.explore::<true>(root, within);
        self.masked.with_twins(reached)
    }

    /// A path is an embedding that inherits no candidates.
    #[inline]
    fn explore<const PATHS: bool>(&mut self, root: usize, within: Mask<W>) -> Mask<W> {
        let neighbours = self.masked.around[root].neighbours;
        let mut reached = Mask::EMPTY;
        if neighbours & within == Mask::EMPTY {
            return reached;
        }
        if self.trail.levels.len() <= self.legs.depth {
            self.trail.levels.resize(self.legs.depth + 1, Level::default());
        }
        // A twin is hidden until the one before it is taken.
        let hidden = self.masked.twins & !Mask::EMPTY.with(root).shifted();
        let first = &mut self.trail.levels[1];
        first.node = root;
        first.pattern = 0;
        first.inherited = Mask::EMPTY;
        first.pending = neighbours & within & !hidden;
        first.seen = (!within | neighbours | hidden).with(root);
        first.live = Mask::EMPTY;
        first.extended = Mask::EMPTY;
        let mut size = 1;
        while let Some(unknown) = self.run::<PATHS>(size, &mut reached) {
            let leg = self.look_up(&unknown, PATHS);
            size = unknown.size;
            let level = &mut self.trail.levels[size];
            level.legs[unknown.node] = leg;
            level.live.insert_if(unknown.node, leg.is(LegId::LIVE));
            level.extended.insert_if(unknown.node, leg.is(LegId::EXTENDED));
            self.marks.mark(leg.mark());
        }
        reached
    }

    /// Goes on depth first from the embedding of this size, as far as the steps are known.
    /// Its time goes with its number of instructions, so it calls nothing and keeps what it can in registers.
    #[inline(never)]
    fn run<const PATHS: bool>(&mut self, mut size: usize, reached: &mut Mask<W>) -> Option<Unknown> {
        let known = self.steps.known();
        let mut marker = self.marks.marker();
        let levels = self.trail.levels.as_mut_slice();
        let around = self.masked.around.as_slice();
        let types = &self.masked.types;
        let Level { node, mut pattern, mut inherited, mut pending, mut live, mut extended, .. } = levels[size];
        let mut edges = &around[node].edges;
        let twins = self.masked.twins;
        loop {
            let Some([parent, level]) = levels[size - 1..].first_chunk_mut() else { unreachable!() };
            while let Some((node, itself)) = pending.split_first() {
                let unseen = LegId::unseen(types[node], PATHS);
                let before =
                    if PATHS { unseen } else { select_unpredictable(inherited.has(node), parent.legs[node], unseen) };
                let step = Step::new(pattern, before, edges[node]);
                let Some(Slot { leg, mark, .. }) = known(step) else {
                    level.pattern = pattern;
                    level.inherited = inherited;
                    level.pending = pending;
                    level.live = live;
                    level.extended = extended;
                    return Some(Unknown { step, node, size });
                };
                level.legs[node] = leg;
                marker.mark(mark);
                live = live | itself.only_if(leg.is(LegId::LIVE));
                extended = extended | itself.only_if(leg.is(LegId::EXTENDED));
            }
            level.live = live;
            level.extended = extended;
            if PATHS {
                *reached = *reached | live;
            }

            let (node, seen) = loop {
                let before_last = levels[size - 1].node;
                let level = &mut levels[size];
                let Some((node, itself)) = level.extended.split_first() else {
                    size -= 1;
                    if size == 0 {
                        return None;
                    }
                    continue;
                };
                let leg = level.legs[node];
                let next = &around[node];
                let seen = level.seen;
                inherited = Mask::EMPTY;
                if !PATHS {
                    let twin = itself.shifted() & twins;
                    // A minimal code takes the neighbours of its later transitions first, or never.
                    let beside_last = around[level.node].neighbours;
                    let beside_last_two = beside_last | around[before_last].neighbours;
                    let left_behind = beside_last.only_if(!beside_last.has(node))
                        | beside_last_two.only_if(!beside_last_two.has(node));
                    inherited = level.live & !itself & !left_behind | twin;
                    // Its twin comes out of hiding, with the same leg.
                    let slot = select_unpredictable(twin == Mask::EMPTY, node, node + 1);
                    level.legs[slot] = leg;
                }
                pattern = leg.number();
                pending = inherited | next.neighbours & !seen;
                edges = &next.edges;
                let is_out_of_order =
                    |&(first, second): &(u32, u32)| levels[first as usize + 1].node > levels[second as usize + 1].node;
                if pending != Mask::EMPTY
                    && !(!PATHS
                        && leg.is(LegId::ORDERED)
                        && self.legs.ordered_pairs[pattern as usize].iter().any(is_out_of_order))
                {
                    break (node, seen | next.neighbours);
                }
            };
            self.budget -= 1;
            if self.budget % CHECK_EVERY == 0 && self.legs.control.is_stopped() {
                self.budget = -1;
            }
            if self.budget < 0 {
                return None;
            }
            size += 1;
            levels[size].node = node;
            levels[size].seen = seen;
            live = Mask::EMPTY;
            extended = Mask::EMPTY;
        }
    }

    #[inline(never)]
    fn look_up(&mut self, unknown: &Unknown, is_on_path: bool) -> LegId {
        let Unknown { step, node, size } = *unknown;
        let earlier = self.trail.levels[1..size].iter().fold(Mask::<W>::EMPTY, |mask, level| mask.with(level.node));
        let old_places = self.masked.old_places_shared(self.net, self.trail.levels[size].node, node, earlier);
        self.steps
            .by_old_places
            .get(&(step, old_places))
            .copied()
            .unwrap_or_else(|| self.learn(unknown, old_places, is_on_path))
    }

    /// Spells the step out, and remembers it if it always leads to the same leg.
    #[cold]
    fn learn(&mut self, &Unknown { step, node, size }: &Unknown, old_places: usize, is_on_path: bool) -> LegId {
        let Trail { levels, speller, code, scratch } = &mut *self.trail;
        let net = self.net;
        let masked = self.masked;
        let Level { node: added, pattern, .. } = levels[size];
        let ty = masked.types[node];
        let links = masked.links(net, node);
        speller.start(net);
        levels[1..size].iter().for_each(|level| speller.enter(masked.types[level.node], masked.links(net, level.node)));
        let unit_before = OwnedUnit::from(Unit { ty, joins: speller.joins(links) });
        let unit_before = unit_before.as_unit();
        code.clone_from(&speller.code);
        speller.enter(masked.types[added], masked.links(net, added));
        speller.enter(ty, links);
        let own = speller.code.unit(size - 1);
        // A minimal code would have taken it first.
        let is_left_behind = !unit_before.joins.is_empty() && unit_before < own;
        let leg = match (is_on_path, is_left_behind) {
            (true, _) => self.legs.path(&speller.code, scratch),
            (_, true) => Ok(LegId::DEAD),
            _ => self.legs.leg(pattern, &speller.code, scratch),
        };
        // If the run is stopped, the matcher that takes over says so.
        let Some(leg) = leg.ok().filter(|leg| leg.number() < LegId::MOST_NUMBERS) else {
            self.budget = -1;
            return LegId::DEAD;
        };
        self.marks.make_room(leg.number() as usize + 1);
        if self.legs.is_border_path(leg.mark()) {
            self.steps.note_border_path(leg.mark());
        }

        // Two transitions that join a class of one place share it. Of twin places, they may take the same or not.
        let share_at = |ours, theirs| {
            let ours = masked.links(net, added).iter().filter(|link| link.port == ours);
            ours.into_iter().any(|link| links.iter().any(|other| (other.place, other.port) == (link.place, theirs)))
        };
        let mut sure = 0;
        let mut open = Vec::new();
        for (ours, theirs) in
            own.joins.iter().flat_map(|ours| unit_before.joins.iter().map(move |theirs| (ours, theirs)))
        {
            if ours.class == theirs.class && !is_left_behind && share_at(ours.port, theirs.port) {
                match code.places_of(ours.class, self.legs.alphabet()) {
                    1 => sure += 1,
                    _ => open.push((ours, theirs)),
                }
            }
        }
        if open.is_empty() {
            self.steps.insert(step, leg);
        } else if old_places == sure || open.iter().all(|way| *way == open[0]) {
            self.steps.by_old_places.insert((step, old_places), leg);
        }
        leg
    }
}
