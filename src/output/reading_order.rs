//! How a person takes a net in: along its flow, and with interchangeable places as one.

use std::cmp::Reverse;

use super::arc_ends;
use crate::net::{ArcKind, Net};

/// Above this product of candidates and nodes, the best start is not searched for.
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
    // A loop reads best when it is entered from the main line, or else far from its exit.
    let farthest_first = |mut nodes: Vec<usize>, successors: &[Vec<usize>]| {
        if nodes.len() > 1 && nodes.len() * count <= START_SEARCH_LIMIT {
            nodes.sort_by_cached_key(|&node| Reverse(reach(node, successors)));
        }
        nodes
    };
    let mut search = DepthFirst { successors, seen: vec![false; count], finished: Vec::with_capacity(count) };
    for source in farthest_first((0..count).filter(|&node| is_source[node]).collect(), &search.successors) {
        search.visit(source);
    }
    // Only loops without a way in are left, and every loop has a place.
    let unseen = (net.transitions.len()..count).filter(|&place| !search.seen[place]).collect();
    for place in farthest_first(unseen, &search.successors) {
        search.visit(place);
    }
    search.finished.reverse();
    search.finished
}

/// The same order, of the transitions alone.
pub(super) fn transitions_along_the_flow(net: &Net) -> Vec<usize> {
    along_the_flow(net).into_iter().filter(|&node| node < net.transitions.len()).collect()
}

/// A depth-first search that uses up the lists of successors.
struct DepthFirst {
    successors: Vec<Vec<usize>>,
    seen: Vec<bool>,
    finished: Vec<usize>,
}

impl DepthFirst {
    fn visit(&mut self, root: usize) {
        if std::mem::replace(&mut self.seen[root], true) {
            return;
        }
        let mut path = vec![root];
        while let Some(&node) = path.last() {
            match self.successors[node].pop() {
                Some(next) if !std::mem::replace(&mut self.seen[next], true) => path.push(next),
                Some(_) => {}
                None => self.finished.extend(path.pop()),
            }
        }
    }
}

/// All nodes by their distance from one end of the net, whichever way the arcs point.
pub(super) fn from_end_to_end(net: &Net) -> Vec<usize> {
    let count = net.transitions.len() + net.places.len();
    let mut neighbours = vec![Vec::new(); count];
    for arc in &net.arcs {
        let (transition, place) = (arc.transition.index(), net.transitions.len() + arc.place.index());
        neighbours[transition].push(place);
        neighbours[place].push(transition);
    }
    let (mut probed, mut seen) = (vec![false; count], vec![false; count]);
    let mut order = Vec::with_capacity(count);
    for node in 0..count {
        if let Some(&(end, _)) = breadth_first(node, &neighbours, &mut probed).last() {
            order.extend(breadth_first(end, &neighbours, &mut seen).into_iter().map(|(node, _)| node));
        }
    }
    order
}

/// The nodes not yet `seen` that `root` leads to, each with its distance.
fn breadth_first(root: usize, successors: &[Vec<usize>], seen: &mut [bool]) -> Vec<(usize, usize)> {
    let mut is_new = |node: usize| !std::mem::replace(&mut seen[node], true);
    let mut queue = Vec::from_iter(is_new(root).then_some((root, 0)));
    let mut done = 0;
    while let Some(&(node, steps)) = queue.get(done) {
        queue.extend(successors[node].iter().filter(|&&next| is_new(next)).map(|&next| (next, steps + 1)));
        done += 1;
    }
    queue
}

/// How many steps lead from `source` to the farthest dead end, and to the farthest node of all.
fn reach(source: usize, successors: &[Vec<usize>]) -> (Option<usize>, usize) {
    let queue = breadth_first(source, successors, &mut vec![false; successors.len()]);
    let dead_end = queue.iter().rfind(|&&(node, _)| successors[node].is_empty());
    (dead_end.map(|&(_, steps)| steps), queue[queue.len() - 1].1)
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
