//! The closed descendants of a pattern, from comparing the groups of its projection with each other.
//!
//! Each is a set of transitions in the first group that holds it. Start with a whole residual there, and
//! cut it down to what it has in common with each further group in turn, or go on without that group.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::common::{Findings, NodeSet, Source, Target};
use crate::code::{Code, Walk};
use crate::database::{Database, GraphId};
use crate::growth::{Found, Projected, Selection, Sink};
use crate::matcher::{Budget, Exhausted, Matcher};
use crate::support::Group;

/// A pattern that contains the projected one. Its support is exact if it descends from that.
pub(super) struct Common<'a> {
    pub code: Code,
    holders: Vec<Group>,
    database: &'a Database,
}

impl Found for Common<'_> {
    fn code(&self) -> &Code {
        &self.code
    }

    fn support(&self) -> u64 {
        self.holders.iter().map(|group| group.weight).sum()
    }

    fn fingerprint(&self) -> u64 {
        self.database.fingerprint_of(self.holders.iter().copied())
    }

    fn nets(&self, nets: &mut Vec<u32>) {
        self.database.list_nets(self.holders.iter().copied(), nets);
    }
}

/// Finds patterns among which is each descendant that `selection` and `bounds` want.
pub(super) fn compare<'a>(
    projected: Projected<'a>,
    selection: Selection,
    bounds: &dyn Sink,
    budget: &mut Budget<'_>,
) -> Result<Vec<Common<'a>>, Exhausted> {
    let database = projected.database;
    let ids: Vec<_> = database.ids().collect();
    let mut members: Vec<&[GraphId]> = ids.chunk_by(|&a, &b| database.group(a) == database.group(b)).collect();
    // Heavy groups first end the search soonest, and small ones first leave the least to cut.
    let size = |ids: &[GraphId]| ids.iter().map(|&id| database.graph(id).len()).max();
    members.sort_by_cached_key(|ids| (Reverse(database.group(ids[0]).weight), size(ids)));
    let groups: Vec<_> = members.iter().map(|ids| database.group(ids[0])).collect();
    let target = |ids: &&[GraphId]| {
        let graphs: Vec<_> = ids.iter().map(|&id| database.graph(id)).collect();
        let mut types: Vec<_> = graphs.iter().flat_map(|graph| graph.nodes().map(|node| graph.ty(node))).collect();
        types.sort_unstable();
        types.dedup();
        Target { graphs, types }
    };
    let targets: Vec<_> = members.iter().map(target).collect();

    let (mut found, mut matcher, mut done) = (Vec::new(), Matcher::default(), HashSet::default());
    for (first, ids) in members.iter().enumerate() {
        let most_support = groups[first..].iter().map(|group| group.weight).sum();
        for &id in ids.iter().filter(|&&id| done.insert(database.graph(id).words().as_ptr())) {
            if most_support < bounds.min_support() {
                return Ok(found);
            }
            let source = Source::new(database.graph(id), database.symmetry(id), &mut matcher, budget);
            let whole = source.set_of(source.graph.nodes());
            let mut descent = Descent {
                projected,
                selection,
                min_support: bounds.min_support(),
                least_nodes: (bounds.min_size(most_support) + 1).saturating_sub(projected.code.len()),
                groups: &groups,
                targets: &targets,
                first,
                source,
                findings: groups.iter().map(|_| Findings::default()).collect(),
                seen: HashMap::default(),
                found: &mut found,
            };
            descent.descend(whole, first, &[])?;
        }
    }
    Ok(found)
}

/// The search within one residual.
struct Descent<'a, 'b, 'c> {
    projected: Projected<'a>,
    selection: Selection,
    min_support: u64,
    /// Sets with fewer transitions, the anchor included, are not wanted.
    least_nodes: usize,
    groups: &'b [Group],
    targets: &'b [Target<'a>],
    /// The group of the residual.
    first: usize,
    source: Source<'b, 'c>,
    findings: Vec<Findings>,
    /// The sets met so far, each with the least group that it was cut for.
    seen: HashMap<NodeSet, usize>,
    found: &'b mut Vec<Common<'a>>,
}

impl Descent<'_, '_, '_> {
    /// Visits a set that was cut for the group `cut_for` from one that the groups in `held_before` hold.
    fn descend(&mut self, set: NodeSet, cut_for: usize, held_before: &[bool]) -> Result<(), Exhausted> {
        let before = self.seen.get(&set).copied();
        if set.count_ones(..) < self.least_nodes || before.is_some_and(|before| before <= cut_for) {
            return Ok(());
        }
        let mut holds = Vec::with_capacity(self.groups.len());
        for group in 0..self.groups.len() {
            let is_known = group == cut_for || held_before.get(group) == Some(&true);
            holds.push(is_known || self.source.occurs(&set, &self.targets[group], &mut self.findings[group])?);
            // With all its subsets, it is found where that group was cut for.
            if holds[group] && !is_known && group < cut_for {
                return Ok(());
            }
        }
        self.seen.insert(set.clone(), cut_for);

        let holders: Vec<_> =
            self.groups.iter().zip(&holds).filter_map(|(&group, &holds)| holds.then_some(group)).collect();
        let support: u64 = holders.iter().map(|group| group.weight).sum();
        if support >= self.min_support {
            if before.is_none() {
                let code = self.code(&set)?;
                self.found.push(Common { code, holders, database: self.projected.database });
            }
            if self.selection == Selection::Maximal {
                return Ok(());
            }
        }
        let others = (cut_for.max(self.first) + 1..self.groups.len()).filter(|&group| !holds[group]);
        let mut most_support = support + others.clone().map(|group| self.groups[group].weight).sum::<u64>();
        for group in others {
            if most_support < self.min_support {
                break;
            }
            for common in self.source.largest_common(&set, &self.targets[group], &mut self.findings[group])? {
                self.descend(common, group, &holds)?;
            }
            most_support -= self.groups[group].weight;
        }
        Ok(())
    }

    /// The projected pattern's code, continued by the transitions of `set`.
    fn code(&mut self, set: &NodeSet) -> Result<Code, Exhausted> {
        let (mut code, mut walk, mut joins) = (self.projected.code.clone(), Walk::default(), Vec::new());
        // Each is compared with others later on, and that is charged here.
        self.source.budget.spend(64 * set.count_ones(..))?;
        if let Some(anchor) = &self.projected.database.anchor {
            walk.start_at_anchor(self.source.graph, anchor);
        }
        for &node in &self.source.rarest_first(set)[1..] {
            walk.spell(self.source.graph, node, &mut joins, &mut code);
        }
        Ok(code)
    }
}
