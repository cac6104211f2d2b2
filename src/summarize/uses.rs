//! Where the uses of one fragment are: all of them, or just enough to name the first few.

use crate::net::{Text, TransitionId};

/// Which uses are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keeping {
    None,
    /// At least those that come among the first so many by the names of their nets.
    First(usize),
    All,
}

/// Uses of one size, in no order.
#[derive(Default)]
pub(super) struct KeptUses {
    /// For each its net and then its transitions. A net goes by its number until the summary is done, then by its rank.
    rows: Vec<u32>,
    pub are_blocks: Vec<bool>,
    /// Where only the first are kept: the name of the net of each, and the least name that cannot be among them.
    names: Vec<Text>,
    bound: Option<Text>,
    /// How many there were when the later ones were last dropped.
    settled: usize,
}

impl KeptUses {
    pub fn len(&self) -> usize {
        self.are_blocks.len()
    }

    /// The words that they take.
    pub fn words(&self) -> usize {
        self.rows.len()
    }

    fn row_len(&self) -> usize {
        (self.rows.len() / self.len().max(1)).max(1)
    }

    /// The net and the transitions of each.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &[u32])> {
        self.rows.chunks_exact(self.row_len()).map(|row| (row[0], &row[1..]))
    }

    /// Those of the use at a position.
    pub fn transitions(&self, at: u32) -> &[u32] {
        &self.rows[at as usize * self.row_len()..][1..self.row_len()]
    }

    pub fn renumber_nets(&mut self, new: impl Fn(u32) -> u32) {
        let row_len = self.row_len();
        self.rows.iter_mut().step_by(row_len).for_each(|net| *net = new(*net));
    }

    pub fn push(&mut self, net: u32, transitions: &[TransitionId], is_block: bool) {
        self.rows.push(net);
        self.rows.extend(transitions.iter().map(|transition| transition.0));
        self.are_blocks.push(is_block);
    }

    /// Has `push` add a use in a net of this `name`, unless it cannot be among the first `most`.
    pub fn offer(&mut self, name: &Text, most: usize, push: impl FnOnce(&mut Self)) {
        if self.bound.as_ref().is_some_and(|bound| name >= bound) {
            return;
        }
        push(self);
        self.names.push(name.clone());
        if self.len() / 2 >= most.max(self.settled) {
            self.keep_first(most);
        }
    }

    /// Drops the uses that at least `most` others precede, however namesakes come to be numbered.
    pub fn keep_first(&mut self, most: usize) {
        if self.len() <= most {
            return;
        }
        // A namesake gains ` (1)` or the like, and still sorts before this.
        let mut ceilings: Vec<_> = self.names.iter().map(|name| name.clone() + " )").collect();
        let bound = ceilings.select_nth_unstable(most.saturating_sub(1)).1.clone();
        let mut kept = Self::default();
        let uses = self.rows.chunks_exact(self.row_len()).zip(&self.are_blocks);
        for (name, (row, &is_block)) in self.names.iter().zip(uses).filter(|&(name, _)| *name < bound) {
            kept.rows.extend_from_slice(row);
            kept.are_blocks.push(is_block);
            kept.names.push(name.clone());
        }
        *self = Self { bound: Some(bound), settled: kept.len(), ..kept };
    }
}
