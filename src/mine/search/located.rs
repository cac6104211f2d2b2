//! Where a pattern lies in each of its nets, as positions. They become names only as they are written.

use crate::code::Code;
use crate::collection::Directory;
use crate::mine::results::listing::keep_first;
use crate::net::TransitionId;
use crate::pattern::OccurrenceCount;

/// A pattern with one embedding in each of some nets.
pub(crate) struct Located {
    pub(super) code: Code,
    /// Rising numbers while the embeddings are sought, and rising ranks from then on.
    pub(super) nets: Vec<u32>,
    /// For each net, a row of the positions of the embedding's transitions.
    pub(super) rows: Vec<u8>,
    /// For each net, if the occurrences were counted.
    pub(super) counts: Vec<Option<OccurrenceCount>>,
    pub(super) is_finished: bool,
}

impl Located {
    /// For the `most` first by name of the nets with these rising numbers.
    pub(in crate::mine) fn new(code: Code, mut nets: Vec<u32>, most: usize, directory: &Directory) -> Self {
        if nets.len() > most {
            nets.iter_mut().for_each(|net| *net = directory.rank_of_number(*net));
            keep_first(&mut nets, most);
            nets = nets.iter().map(|&rank| directory.number(rank) as u32).collect();
            nets.sort_unstable();
        }
        Self { code, nets, rows: Vec::new(), counts: Vec::new(), is_finished: false }
    }

    /// The number of its nets.
    pub fn len(&self) -> usize {
        self.nets.len()
    }

    /// Those of its nets in the collection, in order of name.
    pub(in crate::mine) fn numbers(&self, directory: &Directory) -> Vec<u64> {
        self.nets.iter().map(|&rank| directory.number(rank)).collect()
    }

    /// Turns the numbers of its nets into ranks.
    pub(super) fn sort_by_name(&mut self, directory: &Directory) {
        let key = |(at, &net): (u64, &u32)| u64::from(directory.rank_of_number(net)) << 32 | at;
        let mut order: Vec<_> = (0..).zip(&self.nets).map(key).collect();
        // Names mostly rise with the numbers for long runs, which a stable sort only has to merge.
        order.sort();
        let row_bytes = self.row_bytes();
        let mut rows = Vec::with_capacity(self.rows.len());
        for (net, key) in self.nets.iter_mut().zip(order) {
            *net = (key >> 32) as u32;
            rows.extend_from_slice(&self.rows[key as u32 as usize * row_bytes..][..row_bytes]);
        }
        self.rows = rows;
    }

    /// Moves each transition of a row from its place in the code to the place that `nodes` gives it.
    pub(super) fn in_order_of(mut self, nodes: &[TransitionId]) -> Self {
        let row_bytes = self.row_bytes();
        let width = row_bytes / nodes.len();
        let targets: Vec<_> = nodes.iter().flat_map(|node| node.index() * width..(node.index() + 1) * width).collect();
        let mut in_code_order = vec![0; row_bytes];
        for row in self.rows.chunks_exact_mut(row_bytes.max(1)) {
            in_code_order.copy_from_slice(row);
            targets.iter().zip(&in_code_order).for_each(|(&target, &byte)| row[target] = byte);
        }
        self
    }

    pub(super) fn row_bytes(&self) -> usize {
        self.rows.len() / self.nets.len().max(1)
    }
}

/// Fills a row with `positions`, each in `width` bytes.
#[inline]
pub(super) fn write_row(row: &mut [u8], width: usize, positions: impl Iterator<Item = u32>) {
    if width == 1 {
        return row.iter_mut().zip(positions).for_each(|(byte, position)| *byte = position as u8);
    }
    for (bytes, position) in row.chunks_exact_mut(width).zip(positions) {
        bytes.copy_from_slice(&position.to_le_bytes()[..width]);
    }
}

#[inline(always)]
pub(super) fn read_position(bytes: &[u8]) -> usize {
    match *bytes {
        [position] => position.into(),
        _ => bytes.iter().rev().fold(0, |position, &byte| position << 8 | usize::from(byte)),
    }
}
