//! Final coordinates. A long drawing wraps into rows where few lines have to follow.

use std::cmp::Reverse;
use std::ops::Range;

use super::grid::Grid;
use super::heights;

const MARGIN: f32 = 10.0;
/// The room that a drawing should fit with as little shrinking as possible.
const PAGE: (f32, f32) = (1300.0, 1300.0);
const ROW_WIDTHS: [f32; 6] = [1120.0, 1500.0, 2000.0, 2800.0, 4000.0, 6000.0];
/// The last row may be this much longer, to spare a stub of a row.
const LAST_ROW: f32 = 1.14;
/// The most lines that are led back to the start of the next row.
const MAX_DETOURS: usize = 8;
const DETOUR_PITCH: f32 = 7.0;
const DETOUR_SPACE: f32 = 16.0;

/// The way of a link from the end of one row to the start of the next.
#[derive(Clone, Copy)]
pub(super) struct RowWrap {
    pub right: f32,
    pub level: f32,
    pub left: f32,
}

pub(super) struct RowLayout {
    pub size: (f32, f32),
    /// For each column, its left and right edge.
    pub columns: Vec<(f32, f32)>,
    /// For each slot, the height of its centre.
    pub heights: Vec<f32>,
    /// For each link, how far below the centres of its slots it leaves the left and enters the right one.
    pub ports: Vec<(f32, f32)>,
    pub detours: Vec<Option<RowWrap>>,
}

impl RowLayout {
    pub fn centre(&self, grid: &Grid, slot: usize) -> (f32, f32) {
        let (left, right) = self.columns[grid.slots[slot].column];
        ((left + right) / 2.0, self.heights[slot])
    }
}

pub(super) fn lay_out(grid: &Grid) -> RowLayout {
    let heights = heights::assign(grid, &[]);
    let strip = columns_in_one_row(grid, &heights);
    let wrapped_at = |row_width: f32| {
        let rows = rows(grid, &strip, row_width);
        if rows.len() <= 1 {
            return stacked(grid, &heights, &rows);
        }
        // A row is flatter when it need not keep lines level for the others.
        let row_ends: Vec<_> = rows.iter().map(|row| row.end - 1).collect();
        stacked(grid, &heights::assign(grid, &row_ends), &rows)
    };
    let shrinking = |layout: &RowLayout| (layout.size.0 / PAGE.0).max(layout.size.1 / PAGE.1);
    let mut best = wrapped_at(ROW_WIDTHS[0]);
    for &row_width in &ROW_WIDTHS[1..] {
        if shrinking(&best) * PAGE.0 > row_width {
            best = std::cmp::min_by(best, wrapped_at(row_width), |a, b| shrinking(a).total_cmp(&shrinking(b)));
        }
    }
    best
}

fn stacked(grid: &Grid, heights: &[f32], rows: &[Range<usize>]) -> RowLayout {
    let strip = columns_in_one_row(grid, heights);
    let mut layout = RowLayout {
        size: (2.0 * MARGIN, 2.0 * MARGIN),
        columns: strip.clone(),
        heights: heights.to_vec(),
        ports: ports(grid),
        detours: vec![None; grid.links.len()],
    };
    let (mut left, mut top) = (MARGIN, MARGIN);
    for row in rows {
        let slots = || grid.columns[row.clone()].iter().flatten().copied();
        let highest = slots().map(|slot| heights[slot] - grid.slots[slot].above).reduce(f32::min).unwrap_or(0.0);
        let lowest = slots().map(|slot| heights[slot] + grid.slots[slot].below).reduce(f32::max).unwrap_or(0.0);
        slots().for_each(|slot| layout.heights[slot] += top - highest);
        let shift = left - strip[row.start].0;
        layout.columns[row.clone()].iter_mut().for_each(|edges| *edges = (edges.0 + shift, edges.1 + shift));
        let (right, bottom) = (layout.columns[row.end - 1].1, top + lowest - highest);

        // The top line takes the outer bend on the right and the inner one on the left, so none cross.
        let mut leaving: Vec<_> = grid.links_after(row.end - 1).collect();
        let start = |link: usize| heights[grid.links[link].left] + layout.ports[link].0;
        leaving.sort_by(|&a, &b| start(b).total_cmp(&start(a)));
        for (index, &link) in leaving.iter().enumerate() {
            let offset = index as f32 * DETOUR_PITCH;
            let level = bottom + DETOUR_SPACE + offset;
            layout.detours[link] = Some(RowWrap { right: right + DETOUR_SPACE + offset, level, left: MARGIN + offset });
        }
        let band = if leaving.is_empty() { 0.0 } else { DETOUR_SPACE + (leaving.len() - 1) as f32 * DETOUR_PITCH };
        layout.size = (layout.size.0.max(right + band + MARGIN), bottom + MARGIN);
        (left, top) = (MARGIN + band, bottom + band + DETOUR_SPACE);
    }
    layout
}

/// Links bend only in the gaps between columns, so they meet no caption. Steep ones get a wider gap.
fn columns_in_one_row(grid: &Grid, heights: &[f32]) -> Vec<(f32, f32)> {
    let mut next = 0.0;
    let edges = |(column, slots): (usize, &Vec<usize>)| {
        let left = next;
        let right = left + slots.iter().map(|&slot| grid.slots[slot].width).fold(0.0, f32::max).ceil();
        let rise = |link: usize| (heights[grid.links[link].left] - heights[grid.links[link].right]).abs();
        let steepest = grid.links_after(column).map(rise).fold(0.0, f32::max);
        next = right + (10.0 + 2.6 * steepest.sqrt()).min(140.0).round();
        (left, right)
    };
    grid.columns.iter().enumerate().map(edges).collect()
}

fn rows(grid: &Grid, strip: &[(f32, f32)], row_width: f32) -> Vec<Range<usize>> {
    let cost: Vec<_> = (0..strip.len()).map(|column| grid.links_after(column).count()).collect();
    let mut rows = Vec::new();
    let mut start = 0;
    while start < strip.len() {
        let width = |last: usize| strip[last].1 - strip[start].0;
        let cuts = (start..strip.len() - 1).filter(|&last| width(last) > 0.6 * row_width && cost[last] <= MAX_DETOURS);
        let fitting = cuts.clone().take_while(|&last| width(last) <= row_width);
        let cut = fitting.min_by_key(|&last| (cost[last], Reverse(last))).or_else(|| cuts.clone().next());
        let end = cut.filter(|_| width(strip.len() - 1) > LAST_ROW * row_width).map_or(strip.len(), |last| last + 1);
        rows.push(start..end);
        start = end;
    }
    rows
}

/// Spreads the links along each side of a node, in the order of their other ends.
fn ports(grid: &Grid) -> Vec<(f32, f32)> {
    let mut ports = vec![(0.0, 0.0); grid.links.len()];
    for (index, slot) in grid.slots.iter().enumerate().take_while(|&(index, _)| grid.is_node(index)) {
        for on_the_left in [true, false] {
            let mut links: Vec<_> = grid.neighbours(index, on_the_left).collect();
            links.sort_by_key(|&(_, other)| grid.slots[other].position);
            for (rank, &(link, _)) in links.iter().enumerate() {
                let port = if on_the_left { &mut ports[link].1 } else { &mut ports[link].0 };
                *port = (rank as f32 - (links.len() - 1) as f32 / 2.0) * slot.pitch;
            }
        }
    }
    ports
}
