//! A tree of minimal codes that growth is confined to, to count patterns on the workers of a cluster.

use crate::code::{Code, OwnedUnit, Unit};

/// A code in a [`Guide`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GuideId(u32);

impl GuideId {
    /// The empty code.
    pub const ROOT: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Default)]
struct Branch {
    /// Sorted by unit.
    children: Vec<(OwnedUnit, GuideId)>,
    open: bool,
}

/// Codes with all of their prefixes.
#[derive(Clone)]
pub(crate) struct Guide {
    branches: Vec<Branch>,
    depth: usize,
}

impl Default for Guide {
    fn default() -> Self {
        Self { branches: vec![Branch::default()], depth: 0 }
    }
}

impl Guide {
    /// The size of the largest pattern that it allows.
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn insert(&mut self, code: &Code) {
        self.branch_of(code);
    }

    fn branch_of(&mut self, code: &Code) -> GuideId {
        self.depth = self.depth.max(code.len());
        code.units().fold(GuideId::ROOT, |at, unit| match self.find(at, unit) {
            Ok(child) => child,
            Err(slot) => {
                let child = GuideId(self.branches.len() as u32);
                self.branches[at.index()].children.insert(slot, (unit.into(), child));
                self.branches.push(Branch::default());
                child
            }
        })
    }

    /// Inserts a code, and allows every child of it too.
    pub fn open(&mut self, code: &Code) {
        let at = self.branch_of(code);
        self.depth = self.depth.max(code.len() + 1);
        self.branches[at.index()].open = true;
    }

    pub(crate) fn is_open(&self, at: GuideId) -> bool {
        self.branches[at.index()].open
    }

    pub(crate) fn is_leaf(&self, at: GuideId) -> bool {
        !self.is_open(at) && self.branches[at.index()].children.is_empty()
    }

    pub(crate) fn child(&self, at: GuideId, unit: Unit<'_>) -> Option<GuideId> {
        self.find(at, unit).ok()
    }

    fn find(&self, at: GuideId, unit: Unit<'_>) -> Result<GuideId, usize> {
        let children = &self.branches[at.index()].children;
        children.binary_search_by(|(known, _)| known.as_unit().cmp(&unit)).map(|slot| children[slot].1)
    }
}
