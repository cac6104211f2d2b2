//! The hot loop: walking one net along one branch, as an automaton that is learnt on first use.
//!
//! A candidate's leg after a step follows from the new pattern, its leg before, and its edge to the new transition.
//! So the walk keeps no more than the legs of each level, and never builds or compares a unit that it has met before.

use std::hint::select_unpredictable;

use super::legs::{self, Leg, Legs};
use super::marks::Marks;
use super::masked::{Mask, MaskedNet, Row, Speller};
use super::steps::{Step, Steps};
use crate::code::{Code, OwnedUnit, Unit};
use crate::filter::SelectedNet;

/// In place of the leg before: of a transition that was no candidate, and of the next transition on a path.
const FRESH: u32 = u32::MAX;
const ON_PATH: u32 = u32::MAX - 1;
/// Between twin places, a step also takes the number of old places that the two share. It goes above the pattern.
const OLD_PLACES_SHIFT: u32 = 24;
/// A deeper walk might overflow the stack.
const DEEPEST: usize = 256;

pub(super) fn can_walk(legs: &Legs<'_>) -> bool {
    legs.depth <= DEEPEST && legs.branch.len() < 1 << OLD_PLACES_SHIFT
}

/// The embedding in hand.
#[derive(Default)]
pub(super) struct Trail<const W: usize> {
    /// For each position of the code: its transition, and the legs of the candidates before that is added.
    levels: Vec<(usize, Row<W>)>,
    speller: Speller,
    code: Code,
    scratch: legs::Scratch,
}

/// Walks of one net along one branch.
pub(super) struct Walker<'a, const W: usize> {
    pub net: &'a SelectedNet,
    pub masked: &'a MaskedNet<W>,
    pub legs: &'a Legs<'a>,
    pub steps: &'a mut Steps,
    pub marks: &'a mut Marks,
    pub trail: &'a mut Trail<W>,
    /// The embeddings and paths that may still be extended. Below 0, the walk has given up.
    pub budget: i64,
}

impl<const W: usize> Walker<'_, W> {
    /// Marks what begins at `root` and lies `within`.
    #[inline]
    pub fn walk(&mut self, root: usize, within: Mask<W>) {
        self.enter(root);
        self.extend(0, 0, Mask::EMPTY, (!within).with(root));
    }

    /// The residual of `root`: the transitions `within` that live paths reach. Marks the paths of the border.
    #[inline]
    pub fn cut(&mut self, root: usize, within: Mask<W>) -> Mask<W> {
        self.enter(root);
        self.follow(0, 0, (!within).with(root))
    }

    #[inline]
    fn enter(&mut self, root: usize) {
        if self.trail.levels.len() <= self.legs.depth {
            self.trail.levels.resize(self.legs.depth + 1, (0, Row::ZERO));
        }
        self.trail.levels[0].0 = root;
    }

    /// `seen` are the transitions that are out of reach, or touch the embedding before the one at `position`.
    fn extend(&mut self, position: usize, pattern: u32, inherited: Mask<W>, seen: Mask<W>) {
        self.budget -= 1;
        let added = self.trail.levels[position].0;
        let (around, edges) = (self.masked.neighbours[added], &self.masked.edges[added]);
        let (mut candidates, mut live, mut extended) = (inherited | around & !seen, Mask::EMPTY, Mask::<W>::EMPTY);
        let mut unknown = None;
        loop {
            // The loop within calls nothing, so that all of this stays in registers.
            let [(_, before), (_, after)] = &mut self.trail.levels[position..position + 2] else { unreachable!() };
            let (steps, mut marker) = (self.steps.known(), self.marks.marker());
            let mut take = |node: usize, leg: Leg| {
                after.set(node, leg.0);
                marker.mark(leg.mark());
                live.insert_if(node, leg.is(Leg::LIVE));
                extended.insert_if(node, leg.is(Leg::EXTENDED));
            };
            unknown.take().into_iter().for_each(|(node, leg)| take(node, leg));
            let missed = loop {
                let Some(node) = candidates.pop_first() else { break None };
                let before = select_unpredictable(inherited.has(node), before.get(node), FRESH);
                let step = Step::new(pattern, before, select_unpredictable(around.has(node), edges.get(node), 0));
                match steps(step) {
                    Some(leg) => take(node, leg),
                    None => break Some((node, step)),
                }
            };
            drop((steps, marker));
            let Some((node, step)) = missed else { break };
            unknown = Some((node, self.look_up(step, position, node)));
        }
        let seen = seen | around;
        while let Some(node) = extended.pop_first() {
            let (next, legs) = &mut self.trail.levels[position + 1];
            let leg = Leg(legs.get(node));
            *next = node;
            if self.budget >= 0 && !(leg.is(Leg::ORDERED) && self.is_out_of_order(leg.number())) {
                self.extend(position + 1, leg.number(), live.without(node), seen);
            }
        }
    }

    fn follow(&mut self, position: usize, path: u32, seen: Mask<W>) -> Mask<W> {
        self.budget -= 1;
        let end = self.trail.levels[position].0;
        let (around, edges) = (self.masked.neighbours[end], &self.masked.edges[end]);
        let (mut next, mut reached) = (around & !seen, Mask::EMPTY);
        while let Some(node) = next.pop_first() {
            let step = Step::new(path, ON_PATH, edges.get(node));
            let known = self.steps.known()(step);
            let leg = known.unwrap_or_else(|| self.look_up(step, position, node));
            self.marks.mark(leg.mark());
            reached.insert_if(node, leg.is(Leg::LIVE));
            if leg.is(Leg::EXTENDED) && self.budget >= 0 {
                self.trail.levels[position + 1].0 = node;
                reached = reached | self.follow(position + 1, leg.number(), seen | around);
            }
        }
        reached
    }

    fn is_out_of_order(&self, pattern: u32) -> bool {
        let node = |position: u32| self.trail.levels[position as usize].0;
        self.legs.ordered_pairs[pattern as usize].iter().any(|&(first, second)| node(first) > node(second))
    }

    #[inline(never)]
    fn look_up(&mut self, step: Step, position: usize, node: usize) -> Leg {
        let finer = || self.steps.get(self.by_old_places(step, position, node)?);
        self.steps.get(step).or_else(finer).unwrap_or_else(|| self.learn(step, position, node))
    }

    fn old_places_shared(&self, position: usize, node: usize) -> usize {
        let earlier = self.trail.levels[..position].iter().fold(Mask::<W>::EMPTY, |mask, level| mask.with(level.0));
        self.masked.old_places_shared(self.net, self.trail.levels[position].0, node, earlier)
    }

    fn by_old_places(&self, step: Step, position: usize, node: usize) -> Option<Step> {
        let was_candidate = ((step.from >> 32) as u32) < ON_PATH;
        let tag = was_candidate.then(|| u8::try_from(self.old_places_shared(position, node) + 1).ok())??;
        Some(Step { from: step.from | u64::from(tag) << OLD_PLACES_SHIFT, ..step })
    }

    /// Spells the step out, and remembers it if it always leads to the same leg.
    #[cold]
    fn learn(&mut self, step: Step, position: usize, node: usize) -> Leg {
        let (pattern, before) = (step.from as u32, (step.from >> 32) as u32);
        let (Trail { levels, speller, code, scratch }, net, masked) = (&mut *self.trail, self.net, self.masked);
        let (added, ty, links) = (levels[position].0, masked.nodes[node].ty, masked.links(net, node));
        speller.start(net);
        levels[..position].iter().for_each(|level| speller.enter(masked.nodes[level.0].ty, masked.links(net, level.0)));
        let unit_before = OwnedUnit::from(Unit { ty, joins: speller.joins(links) });
        let unit_before = unit_before.as_unit();
        code.clone_from(&speller.code);
        speller.enter(masked.nodes[added].ty, masked.links(net, added));
        speller.enter(ty, links);
        let own = speller.code.unit(position);
        // A minimal code would have taken it first.
        let is_left_behind = !unit_before.joins.is_empty() && unit_before < own;
        let leg = match before {
            ON_PATH => self.legs.path(&speller.code, scratch),
            _ if is_left_behind => Leg::DEAD,
            _ => self.legs.leg(pattern, &speller.code, scratch),
        };
        self.marks.make_room(leg.number() as usize + 1);

        // Two transitions that join a class of one place share it. Of twin places, they may take the same or not.
        let share_at = |ours, theirs| {
            let ours = masked.links(net, added).iter().filter(|link| link.port == ours);
            ours.into_iter().any(|link| links.iter().any(|other| (other.place, other.port) == (link.place, theirs)))
        };
        let (mut sure, mut open) = (0, Vec::new());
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
        } else if (open.iter().all(|way| *way == open[0]) || self.old_places_shared(position, node) == sure)
            && let Some(finer) = self.by_old_places(step, position, node)
        {
            self.steps.insert(finer, leg);
        }
        leg
    }
}
