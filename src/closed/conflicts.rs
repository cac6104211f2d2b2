//! Why a set of transitions does not occur in another group.
//!
//! It has a small part that does not occur either: a *conflict*. That need not be connected. Two transitions that share
//! a place in the other group alone are one conflict, however many paths join them.
//!
//! Where labels are nearly unique, conflicts come by the thousand: a reaction that the other model has in two compartments
//! conflicts with any pair of a rival of the one and a rival of the other. They are kept as one: a *core*, and
//! for each of its embeddings the *rivals* that it has no room for.

use foldhash::HashSet;

use super::family::{Family, NodeSet};

/// No set that occurs has a core together with one of each of its sets of rivals. A plain conflict has none.
#[derive(Default)]
pub(super) struct Conflicts {
    cores: Family,
    /// For each core's slot.
    rivals: Vec<Vec<NodeSet>>,
    /// The cores whose rivals have been looked for.
    pub tried: HashSet<NodeSet>,
}

impl Conflicts {
    pub fn steps(&self) -> usize {
        self.cores.steps()
    }

    /// The core and the rivals of each conflict in `set`.
    pub fn within<'a>(&'a self, set: &'a NodeSet) -> impl Iterator<Item = (&'a NodeSet, &'a [NodeSet])> {
        let conflicts = self.cores.within(set).filter_map(|slot| Some((self.cores.get(slot)?, &*self.rivals[slot])));
        conflicts.filter(|(_, rivals)| rivals.iter().all(|some| !some.is_disjoint(set)))
    }

    pub fn add(&mut self, core: NodeSet, rivals: Vec<NodeSet>) {
        self.cores.insert(core);
        self.rivals.push(rivals);
    }
}
