//! Orders each column so that few links cross, by the barycentre heuristic.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::grid::Grid;

const SWEEPS: usize = 8;
/// Sweeps get stuck, so a small drawing starts over several times: this many, divided by its links.
const EFFORT: usize = 2000;
const MAX_STARTS: usize = 16;

pub(super) fn reduce(grid: &mut Grid) {
    let mut best = (count(grid), grid.columns.clone());
    'search: for start in 0..(EFFORT / grid.links.len().max(1)).clamp(2, MAX_STARTS) {
        for sweep in 0..SWEEPS {
            if best.0 == 0 {
                break 'search;
            }
            if start > 0 && sweep == 0 {
                order_depth_first(grid, start as u64);
            }
            let (rightwards, columns) = (sweep % 2 == 0, grid.columns.len());
            for step in 1..columns {
                // Turning ties over in every other round trip gets out of dead ends.
                sort_column(grid, if rightwards { step } else { columns - 1 - step }, rightwards, sweep % 4 >= 2);
            }
            let crossings = count(grid);
            if crossings < best.0 {
                best = (crossings, grid.columns.clone());
            }
        }
    }
    set_columns(grid, best.1);
}

fn set_columns(grid: &mut Grid, columns: Vec<Vec<usize>>) {
    columns.into_iter().enumerate().for_each(|(column, slots)| grid.set_column(column, slots));
}

/// Stacks slots as a walk to the right meets them, which keeps branches together. `seed` picks its turns.
fn order_depth_first(grid: &mut Grid, seed: u64) {
    let mut columns = vec![Vec::new(); grid.columns.len()];
    let mut is_placed = vec![false; grid.slots.len()];
    let mut stack: Vec<_> = grid.columns.iter().flatten().rev().copied().collect();
    while let Some(slot) = stack.pop() {
        if !std::mem::replace(&mut is_placed[slot], true) {
            columns[grid.slots[slot].column].push(slot);
            let known = stack.len();
            stack.extend(grid.neighbours(slot, false).map(|(_, next)| next));
            stack[known..].sort_by_key(|&next| xxh3_64_with_seed(&(next as u64).to_le_bytes(), seed));
        }
    }
    set_columns(grid, columns);
}

/// Sorts by the mean position of the neighbours on one side. Slots without any stay where they are.
fn sort_column(grid: &mut Grid, column: usize, by_the_left: bool, turn_ties: bool) {
    let barycentre = |slot: usize| {
        let positions = grid.neighbours(slot, by_the_left).map(|(_, other)| grid.slots[other].position);
        let (sum, count) = positions.fold((0, 0), |(sum, count), position| (sum + position, count + 1));
        (count > 0).then(|| sum as f64 / f64::from(count))
    };
    let mut slots = grid.columns[column].clone();
    let mut moving: Vec<_> = slots.iter().filter_map(|&slot| Some((barycentre(slot)?, slot))).collect();
    let vacated: Vec<_> = moving.iter().map(|&(_, slot)| grid.slots[slot].position).collect();
    if turn_ties {
        moving.reverse();
    }
    moving.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (position, (_, slot)) in vacated.into_iter().zip(moving) {
        slots[position] = slot;
    }
    grid.set_column(column, slots);
}

/// Counts crossings as inversions, with a Fenwick tree over the right-hand column.
fn count(grid: &Grid) -> usize {
    let mut crossings = 0;
    for pair in grid.columns.windows(2) {
        let mut tree = vec![0; pair[1].len() + 1];
        for &slot in &pair[0] {
            let from_the_bottom = |(_, other): (usize, usize)| pair[1].len() - grid.slots[other].position;
            for end in grid.neighbours(slot, false).map(from_the_bottom) {
                let mut lower = end - 1;
                while lower > 0 {
                    crossings += tree[lower];
                    lower &= lower - 1;
                }
            }
            for mut end in grid.neighbours(slot, false).map(from_the_bottom) {
                while end < tree.len() {
                    tree[end] += 1;
                    end += end & end.wrapping_neg();
                }
            }
        }
    }
    crossings
}
