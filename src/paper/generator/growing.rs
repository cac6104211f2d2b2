//! One random net, built by connecting one transition after another.

use super::shape::Shape;
use crate::net::{ArcKind, Class, Net, PlaceId, Text};
use crate::random::{NetRng, numbered};

const MAX_WEIGHT: usize = 3;
/// Capacities start at the largest weight, so that no arc is dead for want of room.
const CAPACITIES: u32 = 3;
/// One input in so many becomes an inhibitor arc.
const INHIBITOR_ODDS: u32 = 4;

/// A place that later transitions may still be joined to.
#[derive(Clone, Copy)]
struct OpenPlace {
    id: PlaceId,
    consumers: Consumers,
}

/// The transitions that have a place as an input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Consumers {
    None,
    WithNoOtherInput,
    WithOtherInputs,
}

pub(super) struct GrowingNet<'a> {
    shape: &'a Shape,
    rng: NetRng,
    net: Net,
    open: Vec<OpenPlace>,
    /// For each place of the transition at hand, whether it is an input. Merged places come first.
    is_input: Vec<bool>,
}

impl<'a> GrowingNet<'a> {
    /// Draws a connected net without self-loops. `shape` must be valid.
    pub fn draw(shape: &'a Shape, mut rng: NetRng, name: Text) -> Net {
        let most = shape.transitions as usize;
        let transitions = if shape.fixed_transitions { most } else { rng.up_to(most) };
        let degree = if shape.class.has_binary_transitions() { 2 } else { shape.degree as usize };
        let arcs = transitions * if shape.fixed_degree { degree } else { (degree * 2).div_ceil(3) };
        let places = arcs * 2 / 3 + degree;
        let net = Net {
            name,
            places: Vec::with_capacity(places),
            transitions: Vec::with_capacity(transitions),
            arcs: Vec::with_capacity(arcs),
            label_options: None,
        };
        let mut draft = Self { shape, rng, net, open: Vec::with_capacity(places), is_input: Vec::new() };
        (1..=transitions).for_each(|count| draft.connect_transition(count == transitions));
        draft.net
    }

    fn connect_transition(&mut self, is_last: bool) {
        let (degree, merges) = self.draw_degree_and_merges(is_last);
        self.split_into_inputs_and_outputs(degree);
        let picked = self.rng.pick(&mut self.open, merges);
        let first = self.keep_class(picked);
        let merges = self.open.len() - first;
        (merges..degree).for_each(|_| self.add_place());
        self.add_transition(first);
        if self.shape.class.has_unbranched_places() {
            self.open.drain(first..first + merges);
        }
    }

    fn draw_degree_and_merges(&mut self, is_last: bool) -> (usize, usize) {
        let Shape { class, degree: most, fixed_degree, .. } = *self.shape;
        let degree = match (class.has_binary_transitions(), fixed_degree) {
            (true, _) => 2,
            (false, true) => most as usize,
            (false, false) => self.rng.up_to(most as usize),
        };
        if self.open.is_empty() {
            return (degree, 0);
        }
        let merges = self.rng.up_to(degree.min(self.open.len()));
        let leaves_nothing_open = class.has_unbranched_places() && merges == degree && merges == self.open.len();
        match merges {
            _ if is_last || !leaves_nothing_open => (degree, merges),
            1 => (2, 1),
            _ => (degree, merges - 1),
        }
    }

    fn split_into_inputs_and_outputs(&mut self, degree: usize) {
        self.is_input.clear();
        self.is_input.extend((0..degree).map(|_| self.rng.one_in(2)));
        if self.shape.class.has_binary_transitions() {
            self.is_input[1] = !self.is_input[0];
        }
    }

    /// Turns or gives up those merges with `open[first..]` that would leave the class.
    /// Returns where the places to merge now start.
    fn keep_class(&mut self, mut first: usize) -> usize {
        let class = self.shape.class;
        if class == Class::Occurrence {
            // A transition that only follows the net so far, or only precedes it, closes no cycle.
            let unconsumed = |place: &OpenPlace| place.consumers == Consumers::None;
            let picked = &mut self.open[first..];
            let side = picked.first().map(unconsumed);
            picked.sort_by_key(|place| Some(unconsumed(place)) == side);
            first += picked.partition_point(|place| Some(unconsumed(place)) != side);
        }
        let sole_input = class == Class::FreeChoice && self.inputs() == 1;
        for (is_input, place) in self.is_input.iter_mut().zip(&self.open[first..]) {
            if class.has_unbranched_places() {
                *is_input = place.consumers == Consumers::None;
            } else if class == Class::FreeChoice {
                *is_input &= match place.consumers {
                    Consumers::None => true,
                    Consumers::WithNoOtherInput => sole_input,
                    Consumers::WithOtherInputs => false,
                };
            }
        }
        first
    }

    fn inputs(&self) -> usize {
        self.is_input.iter().filter(|&&is_input| is_input).count()
    }

    fn add_place(&mut self) {
        let label = numbered("c", self.rng.below(self.shape.place_labels).into());
        let bounded = self.shape.class == Class::PlaceTransition && self.rng.one_in(2);
        let capacity = bounded.then(|| MAX_WEIGHT as u64 + u64::from(self.rng.below(CAPACITIES)));
        let id = self.net.add_place(numbered("p", self.net.places.len() as u64), label, capacity);
        self.open.push(OpenPlace { id, consumers: Consumers::None });
    }

    /// Adds a transition whose places are `open[first..]`.
    fn add_transition(&mut self, first: usize) {
        let class = self.shape.class;
        let label = numbered("e", self.rng.below(self.shape.transition_labels).into());
        let transition = self.net.add_transition(numbered("t", self.net.transitions.len() as u64), label);
        let consumers = if self.inputs() == 1 { Consumers::WithNoOtherInput } else { Consumers::WithOtherInputs };
        let first_arc = self.net.arcs.len();
        for (&is_input, place) in self.is_input.iter().zip(&mut self.open[first..]) {
            let inhibits = class == Class::Inhibitor && is_input && self.rng.one_in(INHIBITOR_ODDS);
            let kind = if is_input { ArcKind::Input } else { ArcKind::Output };
            let weight = if class.has_weights() { self.rng.up_to(MAX_WEIGHT) as u64 } else { 1 };
            self.net.add_arc(transition, place.id, if inhibits { ArcKind::Inhibitor } else { kind }, weight);
            if is_input {
                place.consumers = consumers;
            }
        }
        self.net.arcs[first_arc..].sort_unstable_by_key(|arc| arc.place);
    }
}
