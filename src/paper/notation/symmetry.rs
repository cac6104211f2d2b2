//! Recognises traversals that a symmetry of the net maps onto each other. One of them is enough.

use foldhash::HashSet;

use super::budget::TieBudget;
use super::graph::NetGraphPart;
use super::traversal::PartialTraversal;
use crate::code::{refine_until_stable, refined_colour};

/// The transitions and shared places, coloured by how they lie relative to a traversal.
#[derive(Clone)]
pub(super) struct TraversalColouring {
    marks: Vec<u32>,
    colours: Vec<u64>,
}

impl TraversalColouring {
    pub fn of(graph: &NetGraphPart, traversal: &PartialTraversal, budget: &mut TieBudget) -> Self {
        let mut marks = traversal.marks();
        marks.resize(graph.ranks.len(), u32::MAX - 1);
        let colours = graph.ranks.iter().zip(&marks).map(|(&rank, &mark)| mix(mix(0, rank.into()), mark.into()));
        let mut colouring = Self { colours: colours.collect(), marks };
        colouring.refine(graph, budget);
        colouring
    }

    /// Equal for traversals that a symmetry or an isomorphism maps onto each other.
    pub fn digest(&self) -> u64 {
        self.colours.iter().fold(0, |sum, &colour| sum.wrapping_add(colour))
    }

    fn refine(&mut self, graph: &NetGraphPart, budget: &mut TieBudget) {
        let round: usize = graph.incidence.iter().map(|around| around.len() + 2).sum();
        let mut classes = HashSet::default();
        refine_until_stable(0, usize::MAX, || {
            let refined = |(&own, around): (&u64, &Vec<(usize, u32)>)| {
                refined_colour(own, around.iter().map(|&(other, role)| (self.colours[other], role)), mix)
            };
            self.colours = self.colours.iter().zip(&graph.incidence).map(refined).collect();
            budget.spend(round);
            classes.clear();
            classes.extend(self.colours.iter().copied());
            classes.len()
        });
    }

    /// Guesses a symmetry that leaves as much as it can in place, and checks it.
    /// True is always right; false may miss one, which only costs time.
    pub fn is_symmetric_to(&self, other: &Self, graph: &NetGraphPart, budget: &mut TieBudget) -> bool {
        let (mut from, mut to) = (self.clone(), other.clone());
        while from.digest() == to.digest() && !budget.is_spent() {
            let mut sources: Vec<_> = (0..from.colours.len()).filter(|&n| from.colours[n] != to.colours[n]).collect();
            let mut targets = sources.clone();
            sources.sort_by_key(|&node| from.colours[node]);
            targets.sort_by_key(|&node| to.colours[node]);
            let mut image: Vec<_> = (0..from.colours.len()).collect();
            sources.iter().zip(&targets).for_each(|(&source, &target)| image[source] = target);
            if image.iter().enumerate().all(|(node, &target)| self.marks[node] == other.marks[target])
                && sources.iter().all(|&node| keeps_surroundings(graph, &image, node))
            {
                return true;
            }
            let Some(open) = sources.windows(2).find(|pair| from.colours[pair[0]] == from.colours[pair[1]]) else {
                break;
            };
            for (colouring, node) in [(&mut from, open[0]), (&mut to, image[open[0]])] {
                colouring.colours[node] = mix(colouring.colours[node], 1);
                colouring.refine(graph, budget);
            }
        }
        false
    }
}

fn keeps_surroundings(graph: &NetGraphPart, image: &[usize], node: usize) -> bool {
    let (around, there) = (&graph.incidence[node], &graph.incidence[image[node]]);
    graph.ranks[node] == graph.ranks[image[node]]
        && around.len() == there.len()
        && around.iter().all(|&(other, role)| there.binary_search(&(image[other], role)).is_ok())
}

/// Ties are settled by these values, so another hash would change the output.
fn mix(colour: u64, value: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(&colour.to_le_bytes(), value)
}
