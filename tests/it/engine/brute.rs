//! A miner that shares nothing with the engine: every set of transitions, and an isomorphism test by backtracking.

use std::collections::{BTreeMap, BTreeSet};

use pspan::mine::{Options, Selection};
use pspan::net::{ArcKind, Net};
use pspan::pattern::Pattern;

use super::jsonl;

/// A place: its label, its capacity, and the weight of each arc by position of the transition and kind.
type Place = (String, Option<u64>, BTreeMap<(usize, ArcKind), u64>);

/// A transition at a place: its label and its arcs.
type User = (String, Vec<(ArcKind, u64)>);

/// The complete subnet on these transitions, written so that only their order matters.
pub fn spell(net: &Net, order: &[usize]) -> (Vec<String>, Vec<Place>) {
    let mut places: BTreeMap<usize, BTreeMap<_, u64>> = BTreeMap::new();
    for arc in &net.arcs {
        if let Some(position) = order.iter().position(|&t| t == arc.transition.index()) {
            let weight = places.entry(arc.place.index()).or_default().entry((position, arc.kind)).or_default();
            *weight = match arc.kind {
                ArcKind::Input | ArcKind::Output => *weight + arc.weight,
                ArcKind::Inhibitor if *weight > 0 => arc.weight.min(*weight),
                _ => arc.weight.max(*weight),
            };
        }
    }
    let place = |(p, arcs): (usize, _)| (net.places[p].label.to_string(), net.places[p].capacity, arcs);
    let mut places: Vec<_> = places.into_iter().map(place).collect();
    places.sort();
    (order.iter().map(|&t| net.transitions[t].label.to_string()).collect(), places)
}

#[derive(Clone, Copy)]
struct Subnet<'a> {
    net: &'a Net,
    transitions: &'a [usize],
}

impl Subnet<'_> {
    /// Equal for isomorphic subnets. It only saves comparisons.
    fn invariant(self) -> Vec<Vec<User>> {
        let (labels, places) = spell(self.net, self.transitions);
        let users = |place: &Place| {
            let mut users: BTreeMap<usize, Vec<_>> = BTreeMap::new();
            place.2.iter().for_each(|(&(t, kind), &weight)| users.entry(t).or_default().push((kind, weight)));
            let mut users: Vec<_> = users.into_iter().map(|(t, arcs)| (labels[t].clone(), arcs)).collect();
            users.sort();
            users
        };
        let mut places: Vec<_> = places.iter().map(users).collect();
        places.sort();
        places
    }

    fn matches(self, other: Self, chosen: &mut Vec<usize>) -> bool {
        let own = self.transitions;
        if own.len() != other.transitions.len() || spell(self.net, &own[..chosen.len()]) != spell(other.net, chosen) {
            return false;
        }
        chosen.len() == own.len()
            || other.transitions.iter().any(|&next| {
                if chosen.contains(&next) {
                    return false;
                }
                chosen.push(next);
                let found = self.matches(other, chosen);
                chosen.pop();
                found
            })
    }
}

/// The smallest first.
fn connected_sets(net: &Net, max_size: usize) -> Vec<Vec<usize>> {
    let mut neighbours = vec![BTreeSet::new(); net.transitions.len()];
    for a in &net.arcs {
        let at_place = net.arcs.iter().filter(|b| b.place == a.place);
        neighbours[a.transition.index()].extend(at_place.map(|b| b.transition.index()));
    }
    let mut level: BTreeSet<_> = (0..net.transitions.len()).map(|t| vec![t]).collect();
    let mut sets = Vec::new();
    while level.first().is_some_and(|set| set.len() <= max_size) {
        let mut larger = BTreeSet::new();
        for set in level.iter().filter(|set| set.len() < max_size) {
            for &next in set.iter().flat_map(|&t| &neighbours[t]) {
                if let Err(at) = set.binary_search(&next) {
                    larger.insert([&set[..at], &[next], &set[at..]].concat());
                }
            }
        }
        sets.extend(std::mem::replace(&mut level, larger));
    }
    sets
}

/// The number of sets of `net`'s transitions on which it has `pattern`.
pub fn count_occurrences(net: &Net, pattern: &Net) -> u64 {
    let all: Vec<_> = (0..pattern.transitions.len()).collect();
    let whole = Subnet { net: pattern, transitions: &all };
    let sets = connected_sets(net, all.len());
    sets.iter().filter(|transitions| whole.matches(Subnet { net, transitions }, &mut Vec::new())).count() as u64
}

struct Shape<'a> {
    example: Subnet<'a>,
    nets: BTreeSet<usize>,
    /// The shapes of one more transition that contain it.
    larger: BTreeSet<usize>,
}

/// Asserts that `patterns` are exactly what `options` selects, with their supports, and in order.
pub fn assert_exact(nets: &[Net], options: &Options, patterns: &[Pattern]) {
    let mut nets = nets.to_vec();
    nets.iter_mut().for_each(|net| options.labels.apply(net));
    let sets: Vec<_> = nets.iter().map(|net| connected_sets(net, options.max_size.unwrap_or(usize::MAX))).collect();
    let mut shapes: Vec<Shape> = Vec::new();
    let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, net) in nets.iter().enumerate() {
        let mut shape_of = BTreeMap::new();
        for transitions in &sets[index] {
            let subnet = Subnet { net, transitions };
            let known = alike.entry(subnet.invariant()).or_default();
            let shape = known.iter().copied().find(|&shape| subnet.matches(shapes[shape].example, &mut Vec::new()));
            let shape = shape.unwrap_or_else(|| {
                known.push(shapes.len());
                shapes.push(Shape { example: subnet, nets: BTreeSet::new(), larger: BTreeSet::new() });
                shapes.len() - 1
            });
            shapes[shape].nets.insert(index);
            shape_of.insert(transitions, shape);
            let without = |at: usize| [&transitions[..at], &transitions[at + 1..]].concat();
            for smaller in (0..transitions.len()).filter_map(|at| shape_of.get(&without(at))) {
                shapes[*smaller].larger.insert(shape);
            }
        }
    }

    let min_support = options.min_support.of(nets.len() as u64) as usize;
    let is_selected = |shape: &Shape| {
        let best_larger = shape.larger.iter().map(|&larger| shapes[larger].nets.len()).max().unwrap_or(0);
        let bound = match options.selection {
            Selection::Closed => shape.nets.len(),
            Selection::Maximal => min_support,
            _ => usize::MAX,
        };
        shape.nets.len() >= min_support && best_larger < bound && shape.example.transitions.len() >= options.min_size
    };
    let expected = (0..shapes.len()).filter(|&shape| is_selected(&shapes[shape]));
    let expected: Vec<_> = expected.map(|shape| (Some(shape), shapes[shape].nets.len() as u64)).collect();
    let shape_of = |pattern: &Pattern| {
        let whole = Subnet { net: &pattern.net, transitions: &(0..pattern.size()).collect::<Vec<_>>() };
        let mut known = alike.get(&whole.invariant())?.iter().copied();
        known.find(|&shape| whole.matches(shapes[shape].example, &mut Vec::new()))
    };
    let mut found: Vec<_> = patterns.iter().map(|pattern| (shape_of(pattern), pattern.support)).collect();
    found.sort();
    assert_eq!(found, expected, "shapes and supports for {options:?} in\n{}", String::from_utf8_lossy(&jsonl(&nets)));
    assert!(patterns.is_sorted_by(|a, b| (b.support, b.size(), a.id) < (a.support, a.size(), b.id)));
}

/// Asserts that a pattern names one true occurrence in each of as many nets as its support says.
pub fn assert_occurrences(nets: &[Net], options: &Options, pattern: &Pattern) {
    let occurrences = pattern.occurrences.as_ref().unwrap();
    assert_eq!(occurrences.len() as u64, pattern.support);
    assert!(occurrences.is_sorted_by(|a, b| a.name < b.name));
    for occurrence in occurrences {
        let mut net = nets.iter().find(|net| net.name == occurrence.name).unwrap().clone();
        options.labels.apply(&mut net);
        let position = |id| net.transitions.iter().position(|transition| transition.id == id).unwrap();
        let order: Vec<_> = occurrence.transitions.iter().map(position).collect();
        assert_eq!(spell(&net, &order), spell(&pattern.net, &(0..pattern.size()).collect::<Vec<_>>()));
    }
}
