//! A bound on the search for a minimal code.

/// The work that one net's ties may take, in rough steps, so that the output does not depend on the clock.
///
/// Some bound is needed: the minimal code of an unlabelled graph starts with a largest clique.
const BUDGET: usize = 1 << 27;

#[derive(Default)]
pub(super) struct TieBudget {
    spent: usize,
    cut_ties: bool,
}

impl TieBudget {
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
    pub fn allows(&mut self, work: usize) -> bool {
        self.spend(work);
        self.cut_ties |= self.is_spent();
        !self.is_spent()
    }
}
