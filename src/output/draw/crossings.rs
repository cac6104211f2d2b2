//! Orders each column so that few links cross, by the barycentre heuristic.

use super::grid::Grid;

const SWEEPS: usize = 12;

pub(super) fn reduce(grid: &mut Grid) {
    let mut best = (count(grid), grid.columns.clone());
    for sweep in 0..SWEEPS {
        if best.0 == 0 {
            break;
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
    for (column, slots) in best.1.into_iter().enumerate() {
        grid.set_column(column, slots);
    }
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
