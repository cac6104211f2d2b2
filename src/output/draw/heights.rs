//! Gives each slot a height so that lines run straight, after Brandes and Köpf.

use smallvec::SmallVec;

use super::grid::Grid;

const BETWEEN_NODES: f32 = 14.0;
const BESIDE_LINES: f32 = 10.0;
const PULLS: usize = 3;

/// The centre of each slot, growing downwards: the balance of four extreme layouts.
///
/// Links that lead out of a column in `row_ends` have no say.
pub(super) fn assign(grid: &Grid, row_ends: &[usize]) -> Vec<f32> {
    let mut is_loose = vec![false; grid.links.len()];
    row_ends.iter().flat_map(|&column| grid.links_after(column)).for_each(|link| is_loose[link] = true);
    let mut yielding = is_loose.clone();
    mark_links_that_cross_lanes(grid, &mut yielding);
    let mut layouts = [(true, true), (true, false), (false, true), (false, false)].map(|(rightwards, downwards)| {
        (downwards, compact(grid, &align(grid, &yielding, rightwards, downwards), &is_loose, downwards))
    });
    let span = |heights: &[f32]| heights.iter().fold((f32::MAX, f32::MIN), |(a, b), &y| (a.min(y), b.max(y)));
    let spans = layouts.each_ref().map(|(_, heights)| span(heights));
    let least = spans.into_iter().fold(spans[0], |a, b| if b.1 - b.0 < a.1 - a.0 { b } else { a });
    for ((downwards, heights), own) in layouts.iter_mut().zip(spans) {
        let shift = if *downwards { least.0 - own.0 } else { least.1 - own.1 };
        heights.iter_mut().for_each(|height| *height += shift);
    }
    let median = |slot: usize| {
        let mut heights = layouts.each_ref().map(|(_, heights)| heights[slot]);
        heights.sort_by(f32::total_cmp);
        (heights[1] + heights[2]) / 2.0
    };
    (0..grid.slots.len()).map(median).collect()
}

/// Of two crossing links only one can be level, and long lanes come first.
fn mark_links_that_cross_lanes(grid: &Grid, yielding: &mut [bool]) {
    let is_lane = |link: usize| !grid.is_node(grid.links[link].left) && !grid.is_node(grid.links[link].right);
    for column in &grid.columns {
        for downwards in [true, false] {
            let mut farthest_lane = isize::MIN;
            for slot in in_order(column, downwards) {
                let passed = farthest_lane;
                for (link, other) in grid.neighbours(slot, true) {
                    let position = position(grid, other, downwards);
                    if is_lane(link) {
                        farthest_lane = farthest_lane.max(position);
                    } else if position < passed {
                        yielding[link] = true;
                    }
                }
            }
        }
    }
}

/// Joins each slot to a median neighbour where it can. Returns the first slot of each one's level block.
fn align(grid: &Grid, yielding: &[bool], rightwards: bool, downwards: bool) -> Vec<usize> {
    let mut blocks: Vec<_> = (0..grid.slots.len()).collect();
    let mut candidates = Vec::new();
    for step in 0..grid.columns.len() {
        let column = &grid.columns[if rightwards { step } else { grid.columns.len() - 1 - step }];
        let mut taken = isize::MIN;
        for slot in in_order(column, downwards) {
            candidates.clear();
            candidates.extend(
                grid.neighbours(slot, rightwards).map(|(link, other)| (position(grid, other, downwards), link, other)),
            );
            candidates.sort_unstable();
            let medians = candidates.get(candidates.len().saturating_sub(1) / 2..=candidates.len() / 2).unwrap_or(&[]);
            if let Some(&(position, _, other)) = medians.iter().find(|&&(at, link, _)| at > taken && !yielding[link]) {
                blocks[slot] = blocks[other];
                taken = position;
            }
        }
    }
    blocks
}

/// Packs the blocks against one side, then pulls those with slack towards what they are linked to.
fn compact(grid: &Grid, blocks: &[usize], is_loose: &[bool], downwards: bool) -> Vec<f32> {
    let mut followers = vec![SmallVec::<[(usize, f32); 4]>::new(); blocks.len()];
    let mut waiting = vec![0; blocks.len()];
    for pair in grid.columns.iter().flat_map(|column| column.windows(2)) {
        let space = if grid.is_node(pair[0]) && grid.is_node(pair[1]) { BETWEEN_NODES } else { BESIDE_LINES };
        let distance = grid.slots[pair[0]].below + space + grid.slots[pair[1]].above;
        let (first, second) = if downwards { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
        followers[blocks[first]].push((blocks[second], distance));
        waiting[blocks[second]] += 1;
    }

    let mut heights = vec![0.0_f32; blocks.len()];
    let mut placed: Vec<_> = (0..blocks.len()).filter(|&block| waiting[block] == 0).collect();
    let mut done = 0;
    while let Some(&block) = placed.get(done) {
        for &(follower, distance) in &followers[block] {
            heights[follower] = heights[follower].max(heights[block] + distance);
            waiting[follower] -= 1;
            if waiting[follower] == 0 {
                placed.push(follower);
            }
        }
        done += 1;
    }

    let mut linked = vec![SmallVec::<[usize; 4]>::new(); blocks.len()];
    for (link, &is_loose) in grid.links.iter().zip(is_loose) {
        let (left, right) = (blocks[link.left], blocks[link.right]);
        if left != right && !is_loose {
            linked[left].push(right);
            linked[right].push(left);
        }
    }
    placed.retain(|&block| !linked[block].is_empty());
    for &block in placed.iter().rev().cycle().take(PULLS * placed.len()) {
        let linked = linked[block].as_mut_slice();
        linked.sort_unstable_by(|&a, &b| heights[a].total_cmp(&heights[b]));
        let room = followers[block].iter().map(|&(follower, distance)| heights[follower] - distance);
        heights[block] = room.fold(heights[linked[linked.len() / 2]], f32::min).max(heights[block]);
    }
    blocks.iter().map(|&block| if downwards { heights[block] } else { -heights[block] }).collect()
}

fn in_order(column: &[usize], downwards: bool) -> impl Iterator<Item = usize> {
    (0..column.len()).map(move |index| column[if downwards { index } else { column.len() - 1 - index }])
}

/// A position that rises in the direction of travel.
fn position(grid: &Grid, slot: usize, downwards: bool) -> isize {
    let position = grid.slots[slot].position as isize;
    if downwards { position } else { -position }
}
