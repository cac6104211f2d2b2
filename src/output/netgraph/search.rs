//! The search for the minimal DFS code: all walks that tie advance together, a node at a time.

use super::graph::Graph;
use super::symmetry::Colouring;
use super::walk::{Step, Walk};

/// The work that one net's ties may take, in rough steps, so that the output does not depend on the clock.
///
/// Some bound is needed: the minimal code of an unlabelled graph starts with a largest clique.
const BUDGET: usize = 1 << 27;
/// The price of a node in a copied walk. It keeps the walks of a net within about 200 MB.
const COPY_PRICE: usize = 16;

#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
    cut_ties: bool,
}

impl Budget {
    pub fn spend(&mut self, work: usize) {
        self.spent += work;
    }

    pub fn is_spent(&self) -> bool {
        self.spent > BUDGET
    }

    /// Whether any tie was left unexplored.
    pub fn cut_ties(&self) -> bool {
        self.cut_ties
    }

    /// Whether one more tie may be followed.
    fn allows(&mut self, work: usize) -> bool {
        self.spend(work);
        self.cut_ties |= self.is_spent();
        !self.is_spent()
    }
}

/// A finished traversal. They compare by code.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Traversal {
    code: Vec<Step>,
    /// Each shared place's colour, and the positions and roles of its users.
    places: Vec<(u32, Vec<(usize, u32)>)>,
    /// The net's transitions in the order of the code.
    pub transitions: Vec<usize>,
}

pub(super) fn least_traversal(graph: &Graph, budget: &mut Budget) -> Traversal {
    let mut walks = vec![Walk::new(graph)];
    let mut code = Vec::with_capacity(graph.len());
    let mut distinct = 1;
    while code.len() < graph.len() {
        let step;
        (step, walks) = advance(graph, walks, budget);
        code.push(step);
        distinct = distinct.min(walks.len());
        if walks.len() >= 2 * distinct {
            walks = drop_symmetric(graph, walks, budget).into_iter().map(|(_, walk)| walk).collect();
            distinct = walks.len();
        }
    }
    let finished = settle_cells(graph, walks, budget).into_iter().map(|walk| (shared_places(graph, &walk), walk.order));
    let (places, order) = finished.min().expect("a walk is always left");
    Traversal { code, places, transitions: order.iter().map(|&node| graph.transitions[node as usize]).collect() }
}

/// Takes the least step that any walk can, in every way that it can be taken.
fn advance(graph: &Graph, walks: Vec<Walk>, budget: &mut Budget) -> (Step, Vec<Walk>) {
    let steps: Vec<_> = walks.iter().map(|walk| walk.least_step(graph)).collect();
    budget.spend((walks.len() - 1) * graph.len());
    let least = steps.iter().map(|(step, _)| step).min().expect("a walk is always left").clone();
    let mut advanced = Vec::new();
    for (walk, (_, mut nodes)) in walks.into_iter().zip(steps).filter(|(_, (step, _))| *step == least) {
        let mut walk = Some(walk);
        while let Some(node) = nodes.pop() {
            let copies = usize::from(!nodes.is_empty());
            let work = graph.edges[node].len().pow(2) + copies * COPY_PRICE * graph.len();
            if !advanced.is_empty() && !budget.allows(work) {
                return (least, advanced);
            }
            let clique = walk.as_ref().map_or_else(Vec::new, |walk| walk.clique_of(graph, node));
            nodes.retain(|other| clique.binary_search(other).is_err());
            let mut next =
                if nodes.is_empty() { walk.take() } else { walk.clone() }.expect("only the last node takes it");
            next.visit(graph, node, clique);
            advanced.push(next);
        }
    }
    (least, advanced)
}

/// Returns the walks with their digests, by rising digest.
fn drop_symmetric(graph: &Graph, walks: Vec<Walk>, budget: &mut Budget) -> Vec<(u64, Walk)> {
    let mut kept = std::collections::BTreeMap::<u64, Vec<(Colouring, Walk)>>::new();
    for walk in walks {
        if !kept.is_empty() && !budget.allows(0) {
            break;
        }
        let colouring = Colouring::of(graph, &walk, budget);
        let alike = kept.entry(colouring.digest()).or_default();
        let is_new = alike
            .iter()
            .all(|(known, other)| other.layout() != walk.layout() || !known.is_symmetric_to(&colouring, graph, budget));
        if is_new {
            alike.push((colouring, walk));
        }
    }
    kept.into_iter().flat_map(|(digest, alike)| alike.into_iter().map(move |(_, walk)| (digest, walk))).collect()
}

/// The walks all have the minimal code, but may differ in which places of one name are the same place.
/// This orders their cells by the net alone, so that isomorphic nets get the same numbers after `#`.
fn settle_cells(graph: &Graph, mut walks: Vec<Walk>, budget: &mut Budget) -> Vec<Walk> {
    let mut settled = Vec::new();
    while !walks.is_empty() {
        if walks.len() > 1 {
            let distinct = drop_symmetric(graph, walks, budget);
            let least = distinct[0].0;
            walks = distinct.into_iter().filter(|&(digest, _)| digest == least).map(|(_, walk)| walk).collect();
        }
        for walk in std::mem::take(&mut walks) {
            let unlike = walk.cells().find_map(|cell| {
                let mut members: Vec<_> = walk.members(cell).collect();
                members.sort_unstable_by_key(|&node| &graph.incidence[node]);
                members.dedup_by_key(|node| &graph.incidence[*node]);
                (members.len() > 1).then_some((cell, members))
            });
            let Some((cell, members)) = unlike else {
                settled.push(walk);
                continue;
            };
            for first in members {
                if walks.is_empty() || budget.allows(COPY_PRICE * graph.len()) {
                    let mut choice = walk.clone();
                    choice.split(cell, None, |node| (node != first).into());
                    walks.push(choice);
                }
            }
        }
    }
    settled
}

fn shared_places(graph: &Graph, walk: &Walk) -> Vec<(u32, Vec<(usize, u32)>)> {
    let mut positions = vec![0; graph.len()];
    walk.order.iter().enumerate().for_each(|(position, &node)| positions[node as usize] = position);
    let describe = |place: usize| {
        let mut users: Vec<_> = graph.incidence[place].iter().map(|&(node, role)| (positions[node], role)).collect();
        users.sort_unstable();
        (graph.ranks[place], users)
    };
    let mut places: Vec<_> = (graph.len()..graph.ranks.len()).map(describe).collect();
    places.sort_unstable();
    places
}
