//! A depth-first traversal under way, which puts off every choice that the code cannot yet tell.

use std::cmp::Reverse;

use super::graph::{NetGraphPart, RankedEdge};

const NONE: u32 = u32::MAX;

/// The units that one more node adds to a code. They compare as their units do.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeUnits {
    parent: Reverse<u32>,
    edge: u32,
    node: u32,
    /// Position and tagging of the backward edges, closed by a mark that sorts last,
    /// since a backward edge comes before any forward one.
    backward: Vec<(u32, u32)>,
}

/// The visited nodes, divided into *cells*. A cell's nodes may take its positions in any order
/// without changing the code so far, so one traversal stands for all k! ways round a place of k like
/// transitions. A cell goes by its first position, and splits when a later node tells its nodes apart.
#[derive(Clone)]
pub(super) struct PartialTraversal {
    /// For each position, its node in one of the possible orders.
    pub order: Vec<u32>,
    /// For each position, the next one of its cell.
    next: Vec<u32>,
    /// For each cell, its last position.
    last: Vec<u32>,
    /// For each node, its cell once it is visited.
    cell: Vec<u32>,
    /// For each node, the number of its neighbours that are not visited.
    unvisited: Vec<u32>,
    /// Nodes that must come next. They will form a cell with those from `clique_start` on.
    clique: Vec<usize>,
    clique_start: u32,
}

impl PartialTraversal {
    pub fn new(graph: &NetGraphPart) -> Self {
        let (cell, unvisited) = (vec![NONE; graph.len()], graph.edges.iter().map(|edges| edges.len() as u32).collect());
        Self { order: vec![], next: vec![], last: vec![], cell, unvisited, clique: vec![], clique_start: NONE }
    }

    /// The least next step, and the nodes that make it.
    pub fn least_step(&self, graph: &NetGraphPart) -> (NodeUnits, Vec<usize>) {
        let parent = self.parent();
        let mut choices: Vec<_> = match (parent, self.clique.last()) {
            (None, _) => (0..graph.len()).map(|node| (0, graph.ranks[node], node)).collect(),
            (Some(_), Some(&node)) => vec![(0, 0, node)],
            (Some(parent), None) => {
                let edges = self.members(self.cell_at(parent)).flat_map(|node| self.edges_ahead(graph, node));
                edges.map(|edge| (edge.out, graph.ranks[edge.to], edge.to)).collect()
            }
        };
        let least = choices.iter().map(|&(edge, rank, _)| (edge, rank)).min();
        choices.retain(|&(edge, rank, _)| Some((edge, rank)) == least);
        choices.sort_unstable();
        choices.dedup();
        let steps: Vec<_> = choices.iter().map(|&(.., node)| (self.step(graph, parent, node), node)).collect();
        let least = steps.iter().map(|(step, _)| step).min().expect("the graph is connected and has a node left");
        (least.clone(), steps.iter().filter(|(step, _)| step == least).map(|&(_, node)| node).collect())
    }

    /// The deepest position that can hold a node with an unvisited neighbour.
    fn parent(&self) -> Option<u32> {
        let open = self.order.iter().filter(|&&node| self.unvisited[node as usize] > 0);
        open.map(|&node| self.last[self.cell[node as usize] as usize]).max()
    }

    fn step(&self, graph: &NetGraphPart, parent: Option<u32>, node: usize) -> NodeUnits {
        let mut edges: Vec<_> = self.edges_behind(graph, node).collect();
        let forward = parent.map(|parent| self.take_forward_edge(parent, &mut edges).back);
        edges.sort_unstable_by_key(|edge| (self.cell[edge.to], edge.out));
        let mut backward = Vec::with_capacity(edges.len() + 1);
        for edges in edges.chunk_by(|a, b| self.cell[a.to] == self.cell[b.to]) {
            backward.extend(self.positions(self.cell[edges[0].to]).zip(edges.iter().map(|edge| edge.out)));
        }
        backward.sort_unstable();
        backward.push((NONE, NONE));
        NodeUnits {
            parent: Reverse(parent.unwrap_or(0)),
            edge: forward.unwrap_or(0),
            node: graph.ranks[node],
            backward,
        }
    }

    /// Of a node's edges into the parent's cell, the one that reads least from there.
    fn take_forward_edge(&self, parent: u32, edges: &mut Vec<RankedEdge>) -> RankedEdge {
        let inside = (0..edges.len()).filter(|&index| self.cell[edges[index].to] == self.cell_at(parent));
        edges.swap_remove(inside.min_by_key(|&index| edges[index].back).expect("the node is next to that cell"))
    }

    /// Visits `node`. `clique` is its [`clique_of`](Self::clique_of).
    pub fn visit(&mut self, graph: &NetGraphPart, node: usize, clique: Vec<usize>) {
        if let Some(parent) = self.parent() {
            let mut edges: Vec<_> = self.edges_behind(graph, node).collect();
            let mut cells: Vec<_> = edges.iter().map(|edge| self.cell[edge.to]).collect();
            let front = self.take_forward_edge(parent, &mut edges).to;
            cells.retain(|&cell| self.next[cell as usize] != NONE);
            cells.sort_unstable();
            cells.dedup();
            for cell in cells {
                self.split(cell, Some(front), |member| graph.edge(node, member).map_or(NONE, |edge| edge.out));
            }
        }
        let position = self.order.len() as u32;
        self.order.push(node as u32);
        self.next.push(NONE);
        self.last.push(position);
        self.cell[node] = position;
        graph.edges[node].iter().for_each(|edge| self.unvisited[edge.to] -= 1);

        if !clique.is_empty() {
            (self.clique, self.clique_start) = (clique, position);
        } else if self.clique.pop().is_some() && self.clique.is_empty() {
            let start = std::mem::replace(&mut self.clique_start, NONE);
            self.form_cell(start..position + 1);
        }
    }

    /// The nodes that must follow `node` at once, and that the code cannot tell from it or each other.
    pub fn clique_of(&self, graph: &NetGraphPart, node: usize) -> Vec<usize> {
        let rank = graph.ranks[node];
        let key = |edge: &RankedEdge| (edge.out, graph.ranks[edge.to]);
        let Some(least) = self.edges_ahead(graph, node).map(|edge| key(&edge)).min() else { return Vec::new() };
        if least.1 != rank || !self.clique.is_empty() {
            return Vec::new();
        }
        let behind = |node| self.edges_behind(graph, node).map(|edge| (edge.to, edge.out));
        let alike = |edge: &RankedEdge| key(edge) == least && behind(edge.to).eq(behind(node));
        let clique: Vec<_> = self.edges_ahead(graph, node).filter(alike).map(|edge| edge.to).collect();

        let inside = |other: usize| other == node || clique.binary_search(&other).is_ok();
        let has_fewer_backward_edges = |other| {
            behind(other).count() < behind(node).count()
                && behind(other).all(|(to, out)| graph.edge(node, to).is_some_and(|edge| edge.out == out))
        };
        let stays_inside = |&member: &usize| {
            let (within, beyond): (Vec<_>, Vec<_>) = self.edges_ahead(graph, member).partition(|edge| inside(edge.to));
            within.len() == clique.len()
                && within.iter().all(|edge| key(edge) == least)
                && beyond
                    .iter()
                    .all(|edge| key(edge) > least || key(edge) == least && has_fewer_backward_edges(edge.to))
        };
        if stays_inside(&node) && clique.iter().all(stays_inside) { clique } else { Vec::new() }
    }

    /// Sorts a cell by `key`, but for `last` if that is in it, and makes a cell of each key's nodes.
    pub fn split(&mut self, cell: u32, last: Option<usize>, key: impl Fn(usize) -> u32) {
        let mut members: Vec<_> = self.members(cell).map(|node| (Some(node) == last, key(node), node)).collect();
        members.sort_unstable();
        let mut placed: Vec<_> =
            self.positions(cell).zip(members).map(|(at, (_, key, node))| (key, at, node)).collect();
        placed.sort_unstable();
        placed.iter().for_each(|&(_, position, node)| self.order[position as usize] = node as u32);
        for part in placed.chunk_by(|a, b| a.0 == b.0) {
            self.form_cell(part.iter().map(|&(_, position, _)| position));
        }
    }

    fn form_cell(&mut self, positions: impl Iterator<Item = u32>) {
        let mut cell = NONE;
        for position in positions {
            if cell == NONE {
                cell = position;
            } else {
                self.next[self.last[cell as usize] as usize] = position;
            }
            self.next[position as usize] = NONE;
            self.last[cell as usize] = position;
            self.cell[self.order[position as usize] as usize] = cell;
        }
    }

    /// All cells, by rising position.
    pub fn cells(&self) -> impl Iterator<Item = u32> {
        (0..self.order.len() as u32).filter(|&position| self.cell_at(position) == position)
    }

    pub fn members(&self, cell: u32) -> impl Iterator<Item = usize> {
        self.positions(cell).map(|position| self.order[position as usize] as usize)
    }

    /// Which positions share a cell, now or once the clique is visited.
    pub fn layout(&self) -> (&[u32], u32) {
        (&self.next, self.clique_start)
    }

    /// For each node, all that the traversal knows of it.
    pub fn marks(&self) -> Vec<u32> {
        let mut marks: Vec<_> =
            self.cell.iter().map(|&cell| if cell == NONE { NONE } else { cell.min(self.clique_start) }).collect();
        self.clique.iter().for_each(|&node| marks[node] = self.clique_start);
        marks
    }

    fn cell_at(&self, position: u32) -> u32 {
        self.cell[self.order[position as usize] as usize]
    }

    fn positions(&self, cell: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(cell), |&position| Some(self.next[position as usize]).filter(|&next| next != NONE))
    }

    fn edges_ahead(&self, graph: &NetGraphPart, node: usize) -> impl Iterator<Item = RankedEdge> {
        graph.edges[node].iter().copied().filter(|edge| self.cell[edge.to] == NONE)
    }

    fn edges_behind(&self, graph: &NetGraphPart, node: usize) -> impl Iterator<Item = RankedEdge> {
        graph.edges[node].iter().copied().filter(|edge| self.cell[edge.to] != NONE)
    }
}
