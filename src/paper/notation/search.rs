//! The search for the minimal DFS code: all traversals that tie advance together, a node at a time.

use super::budget::TieBudget;
use super::graph::NetGraphPart;
use super::symmetry::TraversalColouring;
use super::traversal::{NodeUnits, PartialTraversal};

/// The price of a node in a copied traversal. It keeps the traversals of a net within about 200 MB.
const COPY_PRICE: usize = 16;

/// A finished traversal. They compare by code.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LeastTraversal {
    code: Vec<NodeUnits>,
    /// Each shared place's colour, and the positions and roles of its users.
    places: Vec<(u32, Vec<(usize, u32)>)>,
    /// The net's transitions in the order of the code.
    pub transitions: Vec<usize>,
}

pub(super) fn least_traversal(graph: &NetGraphPart, budget: &mut TieBudget) -> LeastTraversal {
    let mut traversals = vec![PartialTraversal::new(graph)];
    let mut code = Vec::with_capacity(graph.len());
    let mut distinct = 1;
    while code.len() < graph.len() {
        let step;
        (step, traversals) = advance(graph, traversals, budget);
        code.push(step);
        distinct = distinct.min(traversals.len());
        if traversals.len() >= 2 * distinct {
            traversals =
                drop_symmetric(graph, traversals, budget).into_iter().map(|(_, traversal)| traversal).collect();
            distinct = traversals.len();
        }
    }
    let finished = settle_cells(graph, traversals, budget)
        .into_iter()
        .map(|traversal| (shared_places(graph, &traversal), traversal.order));
    let (places, order) = finished.min().expect("a traversal is always left");
    LeastTraversal { code, places, transitions: order.iter().map(|&node| graph.transitions[node as usize]).collect() }
}

/// Takes the least step that any traversal can, in every way that it can be taken.
fn advance(
    graph: &NetGraphPart,
    traversals: Vec<PartialTraversal>,
    budget: &mut TieBudget,
) -> (NodeUnits, Vec<PartialTraversal>) {
    let steps: Vec<_> = traversals.iter().map(|traversal| traversal.least_step(graph)).collect();
    budget.spend((traversals.len() - 1) * graph.len());
    let least = steps.iter().map(|(step, _)| step).min().expect("a traversal is always left").clone();
    let mut advanced = Vec::new();
    for (traversal, (_, mut nodes)) in traversals.into_iter().zip(steps).filter(|(_, (step, _))| *step == least) {
        let mut traversal = Some(traversal);
        while let Some(node) = nodes.pop() {
            let copies = usize::from(!nodes.is_empty());
            let work = graph.edges[node].len().pow(2) + copies * COPY_PRICE * graph.len();
            if !advanced.is_empty() && !budget.allows(work) {
                return (least, advanced);
            }
            let clique = traversal.as_ref().map_or_else(Vec::new, |traversal| traversal.clique_of(graph, node));
            nodes.retain(|other| clique.binary_search(other).is_err());
            let mut next = if nodes.is_empty() { traversal.take() } else { traversal.clone() }
                .expect("only the last node takes it");
            next.visit(graph, node, clique);
            advanced.push(next);
        }
    }
    (least, advanced)
}

/// Returns the traversals with their digests, by rising digest.
fn drop_symmetric(
    graph: &NetGraphPart,
    traversals: Vec<PartialTraversal>,
    budget: &mut TieBudget,
) -> Vec<(u64, PartialTraversal)> {
    let mut kept = std::collections::BTreeMap::<u64, Vec<(TraversalColouring, PartialTraversal)>>::new();
    for traversal in traversals {
        if !kept.is_empty() && !budget.allows(0) {
            break;
        }
        let colouring = TraversalColouring::of(graph, &traversal, budget);
        let alike = kept.entry(colouring.digest()).or_default();
        let is_new = alike.iter().all(|(known, other)| {
            other.layout() != traversal.layout() || !known.is_symmetric_to(&colouring, graph, budget)
        });
        if is_new {
            alike.push((colouring, traversal));
        }
    }
    kept.into_iter()
        .flat_map(|(digest, alike)| alike.into_iter().map(move |(_, traversal)| (digest, traversal)))
        .collect()
}

/// The traversals all have the minimal code, but may differ in which places of one name are the same place.
/// This orders their cells by the net alone, so that isomorphic nets get the same numbers after `#`.
fn settle_cells(
    graph: &NetGraphPart,
    mut traversals: Vec<PartialTraversal>,
    budget: &mut TieBudget,
) -> Vec<PartialTraversal> {
    let mut settled = Vec::new();
    while !traversals.is_empty() {
        if traversals.len() > 1 {
            let distinct = drop_symmetric(graph, traversals, budget);
            let least = distinct[0].0;
            traversals =
                distinct.into_iter().filter(|&(digest, _)| digest == least).map(|(_, traversal)| traversal).collect();
        }
        for traversal in std::mem::take(&mut traversals) {
            let unlike = traversal.cells().find_map(|cell| {
                let mut members: Vec<_> = traversal.members(cell).collect();
                members.sort_unstable_by_key(|&node| &graph.incidence[node]);
                members.dedup_by_key(|node| &graph.incidence[*node]);
                (members.len() > 1).then_some((cell, members))
            });
            let Some((cell, members)) = unlike else {
                settled.push(traversal);
                continue;
            };
            for first in members {
                if traversals.is_empty() || budget.allows(COPY_PRICE * graph.len()) {
                    let mut choice = traversal.clone();
                    choice.split(cell, None, |node| (node != first).into());
                    traversals.push(choice);
                }
            }
        }
    }
    settled
}

fn shared_places(graph: &NetGraphPart, traversal: &PartialTraversal) -> Vec<(u32, Vec<(usize, u32)>)> {
    let mut positions = vec![0; graph.len()];
    traversal.order.iter().enumerate().for_each(|(position, &node)| positions[node as usize] = position);
    let describe = |place: usize| {
        let mut users: Vec<_> = graph.incidence[place].iter().map(|&(node, role)| (positions[node], role)).collect();
        users.sort_unstable();
        (graph.ranks[place], users)
    };
    let mut places: Vec<_> = (graph.len()..graph.ranks.len()).map(describe).collect();
    places.sort_unstable();
    places
}
