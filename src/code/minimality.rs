//! Whether a minimal code stays minimal with one more unit.
//!
//! A *tie* is a transition that could have come at an earlier position with the same unit. A code is minimal
//! unless following some tie gives a lesser one. A longer code has the ties of its prefix, and most of them
//! end as they did, whatever the new transition offers them. Only the others are followed again.

use std::ops::Range;
use std::sync::Arc;

use super::consulted::{Attachment, Consulted};
use super::minimal::{TieEnd, Traversal};
use super::subnet::Subnet;
use super::{Code, Join, PlaceClass, PortId};
use crate::{Control, Result};

#[derive(Clone)]
struct Tie {
    position: u32,
    member: u32,
    consulted: Consulted,
    /// In [`Ties::moves`], if it has led to an automorphism that outlasts all growth.
    moves: Range<u32>,
}

/// The ties of a minimal code, deepest first.
#[derive(Clone, Default)]
pub(crate) struct Ties {
    list: Vec<Tie>,
    moves: Vec<(u32, u32)>,
}

/// Whether a code is minimal.
pub(crate) enum Minimality {
    Holds(Arc<Ties>),
    /// Another order of its transitions has the same units before this position, and a lesser one there.
    FailsAt(usize),
}

impl Minimality {
    pub fn ties(self) -> Option<Arc<Ties>> {
        if let Self::Holds(ties) = self { Some(ties) } else { None }
    }
}

/// Scratch space, and the findings of the last test.
#[derive(Default)]
pub(crate) struct MinimalityTest {
    traversal: Traversal,
    ties: Ties,
    has_changed: bool,
    joins: Vec<Join>,
    interchangeable: Vec<(u32, u32)>,
    /// For each position, the greatest of its classes that a later unit of a minimal code could still join.
    open_up_to: Vec<PlaceClass>,
    /// The pattern with all of its members entered in their own order, once that is needed.
    unswapped: Subnet,
    has_unswapped: bool,
}

impl MinimalityTest {
    /// Tests `code`, given the ties `before` its last unit. That unit must not be
    /// one that a minimal code would have taken earlier, as in growth.
    pub fn run(&mut self, code: &Code, before: &Arc<Ties>, control: &Control) -> Result<Minimality> {
        self.ties.list.clone_from(&before.list);
        self.ties.moves.clone_from(&before.moves);
        self.has_changed = false;
        self.interchangeable.clear();
        self.open_up_to.clear();
        self.has_unswapped = false;
        self.traversal.automorphisms.clear();
        let attachment = self.add_ties_of_last(code);
        if let Some(first) = self.next_to_follow(0, attachment, code) {
            self.traversal.subnet.load_code(code);
            let mut next = Some(first);
            while let Some(at) = next {
                let Tie { position, member, .. } = self.ties.list[at];
                match self.traversal.follow(code, position, member, control) {
                    TieEnd::Less => break,
                    TieEnd::Equal => self.add_automorphism(at, code),
                    TieEnd::Greater => self.set_consulted(at, self.traversal.consulted),
                }
                next = self.next_to_follow(at + 1, attachment, code);
            }
            if next.is_some() {
                return control.check().map(|()| Minimality::FailsAt(self.traversal.subnet.path.len()));
            }
        }
        Ok(Minimality::Holds(if self.has_changed { Arc::new(self.ties.clone()) } else { Arc::clone(before) }))
    }

    /// Pairs of positions whose branches can be swapped, and that no minimal code can extend since the
    /// last unit. One order of each pair is enough for all further growth.
    /// What lies within an anchor has no order any more, and is left out.
    pub fn interchangeable_from(&self, anchor_size: usize) -> impl Iterator<Item = (u32, u32)> {
        self.interchangeable.iter().copied().filter(move |pair| pair.0 as usize >= anchor_size)
    }

    /// Works back through the units that the last transition would have had earlier, and returns where it is attached.
    fn add_ties_of_last(&mut self, code: &Code) -> Attachment {
        let member = code.len() - 1;
        let last = code.unit(member);
        let mut attachment = Attachment::of(last);
        self.joins.clear();
        self.joins.extend_from_slice(last.joins);
        let mut position = member;
        while position > 0 {
            // Without joins, it can only be the first.
            position = if self.joins.is_empty() { 0 } else { position - 1 };
            let unit = code.unit(position);
            if self.joins.first().is_some_and(|top| top.class.position() == position) {
                for join in self.joins.iter_mut().take_while(|join| join.class.position() == position) {
                    join.class = unit.class_before(join.class.local());
                    if join.class == PlaceClass::NONE {
                        attachment.add_owner(position);
                    }
                }
                self.joins.retain(|join| join.class != PlaceClass::NONE);
                Join::sort(&mut self.joins);
            }
            if unit.ty == last.ty && unit.joins == self.joins {
                let position = position as u32;
                let member = member as u32;
                let at = self.ties.list.partition_point(|tie| tie.position >= position);
                self.ties.list.insert(at, Tie { position, member, consulted: Consulted::ALL, moves: 0..0 });
                self.has_changed = true;
            }
        }
        attachment
    }

    /// The first tie from `start` on whose outcome is not known.
    fn next_to_follow(&mut self, start: usize, attachment: Attachment, code: &Code) -> Option<usize> {
        (start..self.ties.list.len()).find(|&at| {
            let tie = &self.ties.list[at];
            let automorphisms = &mut self.traversal.automorphisms;
            if !tie.moves.is_empty() {
                let moves = &self.ties.moves[tie.moves.start as usize..tie.moves.end as usize];
                automorphisms.add_moves(code.len(), moves.iter().copied());
            } else if tie.consulted.is_changed_by(attachment) {
                if automorphisms.least_of_orbit(tie.member) == tie.member {
                    return true;
                }
                self.set_consulted(at, Consulted::ALL);
            }
            false
        })
    }

    fn set_consulted(&mut self, at: usize, consulted: Consulted) {
        self.has_changed |= std::mem::replace(&mut self.ties.list[at].consulted, consulted) != consulted;
    }

    /// Notes that a tie has spelled the same code, and whether that symmetry outlasts all growth:
    /// it does if it keeps every class that is still open.
    fn add_automorphism(&mut self, at: usize, code: &Code) {
        self.set_consulted(at, Consulted::ALL);
        let Traversal { automorphisms, subnet: swapped, .. } = &mut self.traversal;
        let moves = automorphisms.add(&swapped.path);
        if self.open_up_to.is_empty() {
            let lower = |least: &mut PlaceClass, top: PlaceClass| Some(std::mem::replace(least, top.min(*least)));
            self.open_up_to.extend(code.units().rev().map(|unit| unit.top()).scan(PlaceClass(u64::MAX), lower));
            self.open_up_to.reverse();
        }
        let is_open = |class: PlaceClass| class <= self.open_up_to[class.position()];
        if moves.iter().any(|&(position, _)| is_open(PlaceClass::fresh(position as usize, PortId(0)))) {
            return;
        }
        if !std::mem::replace(&mut self.has_unswapped, true) {
            self.unswapped.load_code(code);
            self.unswapped.enter_until(code.len() as u32, code);
        }
        if self.unswapped.classes().zip(swapped.classes()).all(|(own, other)| own == other || !is_open(own)) {
            self.interchangeable.push(moves[0]);
            let start = self.ties.moves.len() as u32;
            self.ties.moves.extend_from_slice(moves);
            self.ties.list[at].moves = start..self.ties.moves.len() as u32;
            self.has_changed = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{GraphBuilder, Link, TypeId};
    use crate::net::PlaceId;
    use crate::random::{NetRng, Purpose};

    /// The minimal code of a tree with a few rings, whose edges have three types from `least_type` up.
    fn random_code(seed: u64, least_type: u32) -> Code {
        let mut rng = NetRng::new(seed, Purpose::Net, 0);
        let mut builder = GraphBuilder::default();
        let places = rng.within(4..=80) as u32;
        for edge in 1..places + 2 {
            let new = if edge < places { edge } else { 1 + rng.below(places - 1) };
            let old = new - 1 - rng.below(new.min(3));
            let ty = rng.below(6).min(2);
            // The places of the greatest type are twins.
            let ports = [0, u32::from(ty < 2)];
            let links = [old, new].into_iter().zip(ports);
            let links = links.map(|(place, port)| Link { place: PlaceId(place), port: PortId(port) });
            builder.add(TypeId(least_type + ty), links);
        }
        let graph = builder.build();
        let mut nodes: Vec<_> = graph.nodes().collect();
        let mut code = Code::default();
        assert!(Traversal::default().minimise(graph, &mut nodes, |ty| ty, &mut code, &Control::default()).unwrap());
        code
    }

    /// Under the automorphisms that the last test has found.
    fn orbits(test: &mut MinimalityTest, code: &Code) -> Vec<u32> {
        (0..code.len() as u32).map(|member| test.traversal.automorphisms.least_of_orbit(member)).collect()
    }

    #[test]
    fn a_tie_that_is_not_followed_again_would_have_gone_the_same_way() {
        let control = Control::default();
        let mut test = MinimalityTest::default();
        let mut compared = 0;
        let mut symmetric = 0;
        for seed in 0..120 {
            let whole = random_code(seed, [0, 253, 1000][seed as usize % 3]);
            let mut code = Code::default();
            let mut ties = Arc::<Ties>::default();
            for unit in whole.units() {
                code.push(unit);
                let mut forgetful = Ties::clone(&ties);
                forgetful.list.iter_mut().for_each(|tie| tie.consulted = Consulted::ALL);
                let followed = test.run(&code, &Arc::new(forgetful), &control).unwrap().ties().unwrap();
                let orbits_of_all = orbits(&mut test, &code);
                ties = test.run(&code, &ties, &control).unwrap().ties().unwrap();
                assert_eq!(orbits(&mut test, &code), orbits_of_all, "seed {seed}");
                symmetric += usize::from(!orbits_of_all.into_iter().eq(0..code.len() as u32));
                for (ours, theirs) in ties.list.iter().zip(&followed.list) {
                    if ours.consulted != Consulted::ALL && theirs.consulted != Consulted::ALL {
                        assert!(ours.consulted == theirs.consulted, "seed {seed}, size {}", code.len());
                        compared += 1;
                    }
                }
            }
        }
        assert!(compared > 10_000 && symmetric > 500, "{compared}, {symmetric}");
    }
}
