//! Seeded collections of small nets that share much, and differ in ways that are easy to miss.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use pspan::net::{ArcKind, LabelMode, Labels, Net, PlaceId, TransitionId};
use rand_mt::Mt64;

/// Runs `check` on seeded cases. `PSPAN_TEST_EFFORT` multiplies their number, for a long hunt.
pub fn for_seeds(cases: u32, check: impl Fn(&mut Dice)) {
    let effort = std::env::var("PSPAN_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let config = ProptestConfig {
        cases: cases * effort,
        rng_seed: RngSeed::Fixed(2101),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&any::<u64>().no_shrink(), |seed| {
        check(&mut Dice::new(seed));
        Ok(())
    });
    outcome.unwrap();
}

pub struct Dice(Mt64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Mt64::new(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn order(&mut self, len: usize) -> Vec<usize> {
        let mut order: Vec<_> = (0..len).collect();
        (1..len).for_each(|last| order.swap(last, self.below(last + 1)));
        order
    }

    pub fn labels(&mut self) -> Labels {
        Labels::new(self.pick(&[LabelMode::All, LabelMode::Transitions, LabelMode::Places, LabelMode::None]))
    }

    /// Variants of one net, with at most about `size` transitions each.
    pub fn collection(&mut self, size: usize) -> Vec<Net> {
        let base = match self.below(4) {
            0 => self.tangle(size - 1),
            1 => self.branches(size),
            2 => self.molecule(size),
            _ => self.flow(size),
        };
        let variant = |index| {
            let mut net = base.clone();
            (0..self.below(4)).for_each(|_| self.mutate(&mut net));
            if self.below(20) == 0 {
                self.pad(&mut net);
            }
            net.name = format!("n{index}").into();
            self.shuffled(&net)
        };
        (0..5).map(variant).collect()
    }

    /// Dense, with every kind of arc, weights, capacities and self-loops.
    fn tangle(&mut self, size: usize) -> Net {
        use ArcKind::{Inhibitor, Input, Output, Read, Reset};
        let mut net = Net::default();
        let kinds =
            self.pick(&[&[Input][..], &[Input, Output], &[Input, Input, Output, Output, Inhibitor, Reset, Read]]);
        for _ in 0..2 + self.below(6) {
            place(&mut net, self.pick(&["", "", "", "x"]), self.pick(&[None, None, None, None, Some(2)]));
        }
        for _ in 0..size {
            let transition = transition(&mut net, self.pick(&["", "a", "a", "b"]));
            for _ in 0..self.pick(&[0, 1, 2, 2, 2, 3, 3, 4]) {
                let place = self.place_of(&net);
                net.add_arc(transition, place, self.pick(kinds), self.pick(&[1, 1, 1, 1, 1, 2]));
            }
        }
        net
    }

    /// Equal branches between a split and a join, each either a place or a transition.
    fn branches(&mut self, size: usize) -> Net {
        let mut net = Net::default();
        let (first, last) = (place(&mut net, "", None), place(&mut net, "", None));
        let (split, join) = (transition(&mut net, self.pick(&["a", "s"])), transition(&mut net, "a"));
        net.add_arc(split, first, ArcKind::Output, 1);
        net.add_arc(join, last, ArcKind::Input, 1);
        let (length, parallel, joined) = (1 + self.below(3), self.below(2) == 0, self.below(3));
        while net.transitions.len() + length <= size {
            let mut before = if parallel { place(&mut net, "", None) } else { first };
            if parallel {
                net.add_arc(split, before, ArcKind::Output, 1);
            }
            for step in 1..=length {
                let after = if step == length && joined == 0 { last } else { place(&mut net, "", None) };
                let work = transition(&mut net, "a");
                net.add_arc(work, before, ArcKind::Input, 1);
                net.add_arc(work, after, ArcKind::Output, 1);
                before = after;
            }
            if joined == 1 {
                net.add_arc(join, before, ArcKind::Input, 1);
            }
        }
        net
    }

    /// An undirected graph with rings: both places of every transition are twins.
    fn molecule(&mut self, size: usize) -> Net {
        let mut net = Net::default();
        place(&mut net, "", None);
        for _ in 0..size {
            let old = self.place_of(&net);
            let other =
                if self.below(4) == 0 { self.place_of(&net) } else { place(&mut net, self.pick(&["", "", "x"]), None) };
            let bond = transition(&mut net, "");
            net.add_arc(bond, old, ArcKind::Input, 1);
            net.add_arc(bond, other, ArcKind::Input, 1);
        }
        net
    }

    /// A process with choices, parallel parts and mostly distinct labels.
    fn flow(&mut self, size: usize) -> Net {
        let mut net = Net::default();
        place(&mut net, "", None);
        for _ in 0..size {
            let step = transition(&mut net, self.pick(&["a", "b", "c", "d", "e", "f", "g", "h", "i"]));
            for _ in 0..self.pick(&[1, 1, 2]) {
                net.add_arc(step, self.place_of(&net), ArcKind::Input, 1);
            }
            for _ in 0..self.pick(&[1, 1, 2]) {
                let after = if self.below(5) == 0 { self.place_of(&net) } else { place(&mut net, "", None) };
                net.add_arc(step, after, ArcKind::Output, 1);
            }
        }
        net
    }

    fn place_of(&mut self, net: &Net) -> PlaceId {
        PlaceId(self.below(net.places.len()) as u32)
    }

    pub fn mutate(&mut self, net: &mut Net) {
        let (arc, node) = (self.below(net.arcs.len().max(1)), self.below(net.transitions.len()));
        let target = match self.below(4) {
            0 => return net.transitions[node].label = self.pick(&["a", "z"]).into(),
            1 => place(net, "", None),
            _ => self.place_of(net),
        };
        // Moving an arc mostly keeps all types, and changes only who shares what.
        if let Some(arc) = net.arcs.get_mut(arc) {
            arc.place = target;
        }
    }

    /// Adds two transitions with more shared places than a mask has bits.
    fn pad(&mut self, net: &mut Net) {
        let (from, to) = (transition(net, "a"), transition(net, "b"));
        net.add_arc(from, self.place_of(net), ArcKind::Input, 1);
        for _ in 0..64 {
            let between = place(net, "", None);
            net.add_arc(from, between, ArcKind::Output, 1);
            net.add_arc(to, between, ArcKind::Input, 1);
        }
    }

    /// The same net with other ids, and its nodes and arcs in another order.
    pub fn shuffled(&mut self, net: &Net) -> Net {
        let mut other = Net::new(net.name.clone());
        let (places, transitions) = (self.order(net.places.len()), self.order(net.transitions.len()));
        for old in places.iter().map(|&old| &net.places[old]) {
            place(&mut other, &old.label, old.capacity);
        }
        for &old in &transitions {
            transition(&mut other, &net.transitions[old].label);
        }
        let new = |order: &[usize], old: usize| order.iter().position(|&at| at == old).unwrap() as u32;
        for arc in self.order(net.arcs.len()).into_iter().map(|old| net.arcs[old]) {
            let ends =
                (TransitionId(new(&transitions, arc.transition.index())), PlaceId(new(&places, arc.place.index())));
            other.add_arc(ends.0, ends.1, arc.kind, arc.weight);
        }
        other
    }
}

pub fn place(net: &mut Net, label: &str, capacity: Option<u64>) -> PlaceId {
    net.add_place(format!("p{}", net.places.len()), label, capacity)
}

pub fn transition(net: &mut Net, label: &str) -> TransitionId {
    net.add_transition(format!("t{}", net.transitions.len()), label)
}
