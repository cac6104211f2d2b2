//! Columns of slots, joined by links that span one gap each.

use foldhash::HashMap;

use super::caption;
use super::figure::{DrawnEdge, DrawnNode, Figure, NodeShape};
use crate::net::ArcKind;

pub(super) const RADIUS: f32 = 11.0;
/// The straight end of an arc, which holds its head.
const STUB: f32 = 8.0;
const MAX_SLOTS: usize = 100_000;

/// Room in a column: for a node and its caption, or for a line that passes.
#[derive(Default)]
pub(super) struct ColumnSlot {
    pub column: usize,
    /// Its index in the column.
    pub position: usize,
    pub left_links: Vec<usize>,
    pub right_links: Vec<usize>,
    /// Half the width and half the height of the node's shape.
    pub half_size: (f32, f32),
    /// The distance between links on one side.
    pub pitch: f32,
    /// The room that it needs, the last two counted from the centre of the shape.
    pub width: f32,
    pub above: f32,
    pub below: f32,
}

pub(super) struct Grid {
    /// The figure's nodes, then the passing lines.
    pub slots: Vec<ColumnSlot>,
    /// Edges between slots of neighbouring columns.
    pub links: Vec<DrawnEdge>,
    /// The slots of each column, from the top.
    pub columns: Vec<Vec<usize>>,
    nodes: usize,
}

impl Grid {
    /// `None` if the long arcs would need too many slots.
    pub fn of(figure: &Figure<'_>) -> Option<Self> {
        let mut grid = Self { slots: Vec::new(), links: Vec::new(), columns: Vec::new(), nodes: figure.nodes.len() };
        for column in columns_of_nodes(figure) {
            grid.add_slot(column);
        }
        let mut lanes = HashMap::default();
        for edge in &figure.edges {
            grid.add_edge(edge, figure.nodes[edge.left].shape.is_round(), &mut lanes);
            if grid.slots.len() > MAX_SLOTS {
                return None;
            }
        }
        for (slot, node) in grid.slots.iter_mut().zip(&figure.nodes) {
            slot.fit(node, &grid.links);
        }
        Some(grid)
    }

    pub fn is_node(&self, slot: usize) -> bool {
        slot < self.nodes
    }

    /// The links on one side of `slot`, each with the slot at its other end.
    pub fn neighbours(&self, slot: usize, on_the_left: bool) -> impl Iterator<Item = (usize, usize)> {
        let links = if on_the_left { &self.slots[slot].left_links } else { &self.slots[slot].right_links };
        links.iter().map(move |&link| (link, if on_the_left { self.links[link].left } else { self.links[link].right }))
    }

    /// The links in the gap to the right of `column`.
    pub fn links_after(&self, column: usize) -> impl Iterator<Item = usize> {
        self.columns[column].iter().flat_map(|&slot| self.slots[slot].right_links.iter().copied())
    }

    pub fn set_column(&mut self, column: usize, slots: Vec<usize>) {
        slots.iter().enumerate().for_each(|(position, &slot)| self.slots[slot].position = position);
        self.columns[column] = slots;
    }

    fn add_slot(&mut self, column: usize) -> usize {
        self.columns.resize(self.columns.len().max(column + 1), Vec::new());
        self.slots.push(ColumnSlot { column, position: self.columns[column].len(), ..ColumnSlot::default() });
        self.columns[column].push(self.slots.len() - 1);
        self.slots.len() - 1
    }

    /// Walks from the transition to the place. Long arcs of one place and kind share a lane, which tames hubs.
    fn add_edge(&mut self, edge: &DrawnEdge, place_is_left: bool, lanes: &mut HashMap<(usize, ArcKind, usize), usize>) {
        let (place, mut here) = if place_is_left { (edge.left, edge.right) } else { (edge.right, edge.left) };
        loop {
            let column = if place_is_left { self.slots[here].column - 1 } else { self.slots[here].column + 1 };
            let unused = self.slots.len();
            let next = match column == self.slots[place].column {
                true => place,
                false => *lanes.entry((place, edge.kind, column)).or_insert_with(|| self.add_slot(column)),
            };
            let (left, right) = if place_is_left { (next, here) } else { (here, next) };
            self.slots[left].right_links.push(self.links.len());
            self.slots[right].left_links.push(self.links.len());
            self.links.push(DrawnEdge { left, right, ..*edge });
            if next != unused {
                return;
            }
            here = next;
        }
    }
}

impl ColumnSlot {
    fn fit(&mut self, node: &DrawnNode<'_>, links: &[DrawnEdge]) {
        let (text_width, text_height) = (node.caption.width(), node.caption.height());
        let spaces = self.left_links.len().max(self.right_links.len()).saturating_sub(1) as f32;
        if node.shape.is_round() {
            self.half_size = (RADIUS, RADIUS);
            self.pitch = (15.0 / spaces.max(1.0)).min(8.0);
            self.width = text_width.max(2.0 * (RADIUS + STUB));
            (self.above, self.below) = (RADIUS + 2.0, RADIUS + 2.0 + text_height);
            return;
        }
        // Weights stand beside their transition, where every arc has a line of its own.
        let heaviest = self.left_links.iter().chain(&self.right_links).map(|&link| links[link].weight).max();
        let weight_width = heaviest.filter(|&weight| weight > 1).map(|weight| caption::width(&weight.to_string()));
        self.pitch = if weight_width.is_some() { 20.0 } else { 9.0 };
        let width = if node.shape == NodeShape::Silent { 10.0 } else { (text_width + 14.0).max(30.0) };
        let height = (text_height + 12.0).max(30.0).max(spaces * self.pitch + 12.0);
        self.half_size = (width / 2.0, height / 2.0);
        self.width = width + 2.0 * (STUB + weight_width.map_or(0.0, |width| width + 6.0));
        (self.above, self.below) = (height / 2.0 + weight_width.map_or(0.0, |_| 8.0), height / 2.0);
    }
}

/// Places get even columns and transitions odd ones, with edges as short as two passes make them.
fn columns_of_nodes(figure: &Figure<'_>) -> Vec<usize> {
    let count = figure.nodes.len();
    let (mut before, mut after) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    let mut pairs: Vec<_> = figure.edges.iter().map(|edge| (edge.left, edge.right)).collect();
    pairs.sort_unstable();
    pairs.dedup();
    for &(left, right) in &pairs {
        after[left].push(right);
        before[right].push(left);
    }
    let mut columns: Vec<_> = figure.nodes.iter().map(|node| usize::from(!node.shape.is_round())).collect();
    for &(left, right) in &pairs {
        columns[right] = columns[right].max(columns[left] + 1);
    }

    // A leaf follows its only neighbour, so it must not hold that neighbour back.
    let is_leaf: Vec<_> = (0..count).map(|node| before[node].len() + after[node].len() == 1).collect();
    before.iter_mut().chain(&mut after).for_each(|nodes| nodes.retain(|&node| !is_leaf[node]));
    for node in (0..count).rev().filter(|&node| !is_leaf[node] && after[node].len() >= before[node].len()) {
        columns[node] = after[node].iter().map(|&next| columns[next] - 1).min().unwrap_or(columns[node]);
    }
    for node in (0..count).filter(|&node| !is_leaf[node] && before[node].len() >= after[node].len()) {
        columns[node] = before[node].iter().map(|&previous| columns[previous] + 1).max().unwrap_or(columns[node]);
    }
    for &(left, right) in &pairs {
        if is_leaf[right] {
            columns[right] = columns[left] + 1;
        } else if is_leaf[left] {
            columns[left] = columns[right] - 1;
        }
    }
    columns
}
