//! The closed descendants of a pattern, from comparing the groups that hold it with each other.
//!
//! Each is a set of transitions in the first group that holds it. Start with all that lies around one embedding there, and
//! cut it down to what it has in common with each further group in turn, or go on without that group.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::common::{Findings, NodeSet, Source, Target};
use crate::code::{Code, Walk};
use crate::database::{Database, GraphId};
use crate::growth::{Found, PatternSink, Selection, Subtree};
use crate::matcher::{Budget, Exhausted, Matcher};
use crate::support::Group;

/// A pattern that contains the subtree's. Its support is exact if it descends from that.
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
    subtree: Subtree<'a>,
    selection: Selection,
    bounds: &dyn PatternSink,
    budget: &mut Budget<'_>,
) -> Result<Vec<Common<'a>>, Exhausted> {
    let database = subtree.database;
    let mut members: Vec<&[GraphId]> =
        subtree.graphs.chunk_by(|&a, &b| database.group(a) == database.group(b)).collect();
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
            let mut descent = Descent {
                subtree,
                selection,
                min_support: bounds.min_support(),
                least_nodes: (bounds.min_size(most_support) + 1).saturating_sub(subtree.code.len()),
                groups: &groups,
                targets: &targets,
                first,
                source,
                findings: groups.iter().map(|_| Findings::default()).collect(),
                seen: HashMap::default(),
                found: &mut found,
            };
            descent.descend_from_each_embedding()?;
        }
    }
    Ok(found)
}

/// The search within one graph.
struct Descent<'a, 'b, 'c> {
    subtree: Subtree<'a>,
    selection: Selection,
    min_support: u64,
    /// Sets with fewer transitions, the start included, are not wanted.
    least_nodes: usize,
    groups: &'b [Group],
    targets: &'b [Target<'a>],
    /// The group of the graph.
    first: usize,
    source: Source<'b, 'c>,
    findings: Vec<Findings>,
    /// The sets met so far, each with the least group that it was cut for.
    seen: HashMap<NodeSet, usize>,
    found: &'b mut Vec<Common<'a>>,
}

impl Descent<'_, '_, '_> {
    fn descend_from_each_embedding(&mut self) -> Result<(), Exhausted> {
        let graph = self.source.graph;
        if self.subtree.database.anchor.is_some() {
            return self.descend(self.source.set_of(graph.nodes()), self.first, &[]);
        }
        // Each set is found from the first of its transitions that has the root's type.
        let root = self.subtree.code.unit(0).ty;
        let mut allowed = self.source.set_of(graph.nodes().filter(|&node| graph.ty(node) >= root));
        for start in graph.nodes().filter(|&node| graph.ty(node) == root) {
            if let Some(whole) = self.source.start_at(start, &allowed)? {
                self.descend(whole, self.first, &[])?;
            }
            allowed.remove(start.index());
        }
        Ok(())
    }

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
                self.found.push(Common { code, holders, database: self.subtree.database });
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

    /// The subtree's code, continued by the transitions of `set`.
    fn code(&mut self, set: &NodeSet) -> Result<Code, Exhausted> {
        let (mut code, mut walk, mut joins) = (self.subtree.code.clone(), Walk::default(), Vec::new());
        // Each is compared with others later on, and that is charged here.
        self.source.budget.spend(64 * set.count_ones(..))?;
        let order = self.source.rarest_first(set);
        match &self.subtree.database.anchor {
            Some(anchor) => walk.start_at_anchor(self.source.graph, anchor),
            None => walk.replay(self.source.graph, &order[..1], code.units()),
        }
        for &node in &order[1..] {
            walk.spell(self.source.graph, node, &mut joins, &mut code);
        }
        Ok(code)
    }
}
