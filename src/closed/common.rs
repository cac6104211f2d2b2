//! The largest connected sets of one graph's transitions that occur in another group.
//!
//! They are found from each other, after Cohen, Kimelfeld and Sagiv. Give one of them a neighbour, drop what conflicts
//! with that in each possible way, and extend the rest as far as it goes. None is missed: the largest connected piece
//! that a missing set shares with a found one would have gained a neighbour. So the work follows the size of the answer.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::family::{Family, NodeSet};
use super::pair::Pair;
use super::source::{AllowedSwaps, nodes_of};
use crate::matcher::Exhausted;
use crate::net::TransitionId;

impl Pair<'_, '_> {
    /// Connected subsets of `set` that occur. Up to symmetry, each such subset lies within one of them.
    pub fn largest_common(&mut self, set: &NodeSet) -> Result<Vec<NodeSet>, Exhausted> {
        let source = self.source;
        let allowed = set & &self.findings.possible;
        let mut search = CommonSearch {
            swaps: source.swaps_within(&allowed),
            allowed: &allowed,
            found: Family::default(),
            fresh: Vec::new(),
            pair: self,
        };
        for node in nodes_of(&allowed).filter(|&node| source.start.is_none_or(|start| start == node)) {
            search.add_sets_with(node, source.set_of([node]))?;
            while let Some((slot, set)) = search.fresh.pop() {
                for neighbour in source.neighbours(&set, &allowed) {
                    // A larger set that has taken its place has its own turn.
                    if search.found.get(slot) == Some(&set) {
                        let mut larger = set.clone();
                        larger.insert(neighbour.index());
                        search.add_sets_with(neighbour, larger)?;
                    }
                }
            }
        }
        Ok(search.found.into_sets().collect())
    }
}

struct CommonSearch<'a, 'b, 'c> {
    pair: &'a mut Pair<'b, 'c>,
    allowed: &'a NodeSet,
    swaps: AllowedSwaps,
    /// Sets that occur. None lies within another.
    found: Family,
    /// Those whose neighbours have yet to be tried, with their slots.
    fresh: Vec<(usize, NodeSet)>,
}

impl CommonSearch<'_, '_, '_> {
    /// Sees to it that each connected subset of `set` that has `node` and occurs lies within a found one.
    fn add_sets_with(&mut self, node: TransitionId, set: NodeSet) -> Result<(), Exhausted> {
        let source = self.pair.source;
        // Each branch has the transitions that its sets may have, and those that they must have.
        let mut branches = vec![(set, source.set_of(source.start.into_iter().chain([node])))];
        while let Some((piece, required)) = branches.pop() {
            if self.is_covered(&piece)? {
                continue;
            }
            if let Some(cuts) = self.pair.cuts(&piece, &required, node)? {
                let first = branches.len();
                self.branch(&piece, required, node, cuts, &mut branches)?;
                branches[first..].reverse();
            } else {
                let larger = self.pair.extend(&piece, self.allowed)?;
                self.add(larger)?;
            }
        }
        Ok(())
    }

    /// Appends what each cut leaves connected to `node`, the largest first.
    fn branch(
        &mut self,
        piece: &NodeSet,
        mut required: NodeSet,
        node: TransitionId,
        cuts: Vec<NodeSet>,
        branches: &mut Vec<(NodeSet, NodeSet)>,
    ) -> Result<(), Exhausted> {
        self.pair.budget.spend(cuts.len() * (16 + 4 * piece.count_ones(..) + self.swaps.len()))?;
        let mut rests: Vec<_> =
            cuts.into_iter().map(|cut| (self.pair.source.part_without(piece, &cut, node), cut)).collect();
        rests.sort_by_key(|(rest, _)| Reverse(rest.count_ones(..)));
        let fixed = required.clone();
        let mut shapes = HashSet::default();
        for (rest, mut cut) in rests {
            let is_new = self.swaps.is_empty() || {
                let mut shape = rest.clone();
                self.swaps.normalise(&mut shape, Some(&fixed));
                shapes.insert(shape)
            };
            if is_new && required.is_subset(&rest) {
                branches.push((rest, required.clone()));
            }
            // The sets that lack this transition are taken care of.
            cut.intersect_with(piece);
            if cut.count_ones(..) == 1 {
                required.union_with(&cut);
            }
        }
        Ok(())
    }

    fn is_covered(&mut self, set: &NodeSet) -> Result<bool, Exhausted> {
        self.pair.budget.spend(8 + self.found.steps() + self.swaps.len())?;
        Ok(self.found.covers(set)
            || !self.swaps.is_empty() && {
                let mut image = set.clone();
                self.swaps.normalise(&mut image, None) && self.found.covers(&image)
            })
    }

    fn add(&mut self, mut set: NodeSet) -> Result<(), Exhausted> {
        self.swaps.normalise(&mut set, None);
        if !self.is_covered(&set)? {
            for slot in self.found.within(&set).collect::<Vec<_>>() {
                self.found.remove(slot);
            }
            self.fresh.push((self.found.insert(set.clone()), set));
        }
        Ok(())
    }
}
