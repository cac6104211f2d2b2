//! The patterns that one net or one residual has been found to hold.

/// A set of numbers in a branch, which is emptied at no cost.
#[derive(Default)]
pub(super) struct Marks {
    /// For each number, the last round in which it was marked.
    rounds: Vec<u32>,
    round: u32,
    /// One longer, so that marking needs no branch.
    list: Vec<u32>,
    len: usize,
}

impl Marks {
    /// Leaves the root alone in it.
    #[inline]
    pub fn restart(&mut self) {
        if self.round == u32::MAX {
            self.rounds.fill(0);
            self.round = 0;
        }
        self.round += 1;
        self.len = 0;
        self.mark(0);
    }

    /// The numbers that it can hold.
    pub fn room(&self) -> usize {
        self.rounds.len()
    }

    pub fn make_room(&mut self, numbers: usize) {
        if self.rounds.len() < numbers {
            self.rounds.resize(numbers.next_power_of_two(), 0);
            self.list.resize(self.rounds.len() + 1, 0);
        }
    }

    #[inline(always)]
    pub fn mark(&mut self, number: u32) {
        self.marker().mark(number);
    }

    #[inline(always)]
    pub fn marker(&mut self) -> Marker<'_> {
        let Self { rounds, round, list, len } = self;
        Marker { rounds, round: *round, list, len: *len, home: len }
    }

    pub fn has(&self, number: u32) -> bool {
        self.rounds[number as usize] == self.round
    }

    #[inline]
    pub fn list(&self) -> &[u32] {
        &self.list[..self.len]
    }
}

/// Makes many marks in a row.
pub(super) struct Marker<'a> {
    rounds: &'a mut [u32],
    round: u32,
    list: &'a mut [u32],
    len: usize,
    home: &'a mut usize,
}

impl Marker<'_> {
    #[inline(always)]
    pub fn mark(&mut self, number: u32) {
        self.list[self.len] = number;
        self.len += usize::from(std::mem::replace(&mut self.rounds[number as usize], self.round) != self.round);
    }
}

impl Drop for Marker<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home = self.len;
    }
}
