//! How a person takes a net in: along its flow, and with interchangeable places as one.

use std::cmp::Reverse;

use super::arc_ends;
use crate::net::{ArcKind, Net};

/// Above this product of sources and nodes, sources are not compared for the best start.
const START_SEARCH_LIMIT: usize = 100_000;

/// All nodes, so that every normal arc points forward except those that close a loop.
///
/// Transitions are numbered first, then places.
pub(super) fn along_the_flow(net: &Net) -> Vec<usize> {
    let count = net.transitions.len() + net.places.len();
    let mut successors = vec![Vec::new(); count];
    let mut is_source = vec![true; count];
    for arc in net.arcs.iter().filter(|arc| matches!(arc.kind, ArcKind::Input | ArcKind::Output)) {
        let (from, to) = arc_ends(arc, net.transitions.len() + arc.place.index(), arc.transition.index());
        successors[from].push(to);
        is_source[to] = false;
    }
    // A loop reads best when it is entered from the main line, not from a side input.
    let mut sources: Vec<_> = (0..count).filter(|&node| is_source[node]).collect();
    if sources.len() > 1 && sources.len() * count <= START_SEARCH_LIMIT {
        sources.sort_by_cached_key(|&source| Reverse(reach(source, &successors)));
    }
    let places_first = (net.transitions.len()..count).chain(0..net.transitions.len());

    let mut seen = vec![false; count];
    let mut finished = Vec::with_capacity(count);
    let mut path = Vec::new();
    for root in sources.into_iter().chain(places_first) {
        if !std::mem::replace(&mut seen[root], true) {
            path.push(root);
        }
        while let Some(&node) = path.last() {
            match successors[node].pop() {
                Some(next) if !std::mem::replace(&mut seen[next], true) => path.push(next),
                Some(_) => {}
                None => finished.extend(path.pop()),
            }
        }
    }
    finished.reverse();
    finished
}

/// How many steps lead from `source` to the farthest node.
fn reach(source: usize, successors: &[Vec<usize>]) -> usize {
    let mut seen = vec![false; successors.len()];
    let mut queue = vec![(source, 0)];
    let mut done = 0;
    while let Some(&(node, steps)) = queue.get(done) {
        let unseen = successors[node].iter().filter(|&&next| !std::mem::replace(&mut seen[next], true));
        queue.extend(unseen.map(|&next| (next, steps + 1)));
        done += 1;
    }
    queue[done - 1].1
}

/// Places with the same label, capacity and arcs.
#[derive(Clone, Copy)]
pub(super) struct Twins {
    /// The first of them, which stands for all.
    pub first: usize,
    pub count: usize,
}

/// The twins of each place, itself included.
pub(super) fn twins(net: &Net) -> Vec<Twins> {
    let mut arcs = vec![Vec::new(); net.places.len()];
    for arc in &net.arcs {
        arcs[arc.place.index()].push((arc.transition, arc.kind, arc.weight));
    }
    arcs.iter_mut().for_each(|arcs| arcs.sort_unstable());
    let key = |&place: &usize| (&arcs[place], &net.places[place].label, net.places[place].capacity);
    let mut places: Vec<_> = (0..net.places.len()).collect();
    places.sort_by_key(key);

    let mut twins = vec![Twins { first: 0, count: 0 }; places.len()];
    for group in places.chunk_by(|a, b| key(a) == key(b)) {
        group.iter().for_each(|&place| twins[place] = Twins { first: group[0], count: group.len() });
    }
    twins
}
