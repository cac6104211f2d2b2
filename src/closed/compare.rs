//! Closed patterns, from comparing the groups that hold them with each other.
//!
//! Each is a set of transitions in the first group that holds it. Start with all that is connected there, and
//! cut it down to what it has in common with each further group in turn, or go on without that group.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::family::NodeSet;
use super::pair::{Findings, Pair, Scratch, Target};
use super::source::Source;
use crate::code::{Anchor, Code, Walk};
use crate::database::support::Group;
use crate::database::{Database, GraphId};
use crate::growth::{Found, Growth, Selection, Subtree};
use crate::matcher::{Budget, Exhausted};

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

/// Finds patterns among which is each descendant that `growth` wants.
pub(super) fn compare<'a>(
    subtree: Subtree<'a>,
    growth: &Growth<'_>,
    budget: &mut Budget<'_>,
) -> Result<Vec<Common<'a>>, Exhausted> {
    let database = subtree.database;
    let mut members: Vec<&[GraphId]> =
        subtree.graphs.chunk_by(|&a, &b| database.group(a) == database.group(b)).collect();
    // Heavy groups first end the search soonest, and small ones first leave the least to cut.
    let size = |ids: &[GraphId]| ids.iter().map(|&id| database.graph(id).len()).max();
    members.sort_by_cached_key(|ids| (Reverse(database.group(ids[0]).weight), size(ids)));
    let mut comparison = Comparer::new(subtree.code, database, &members, growth);
    let mut done = HashSet::default();
    for (first, ids) in members.iter().enumerate() {
        for &id in ids.iter().filter(|&&id| done.insert(database.graph(id).words().as_ptr())) {
            comparison.search(id, first, &mut Learnt::default(), budget)?;
        }
    }
    Ok(comparison.found)
}

/// For each group that one graph has been compared with, what is known. It outlasts a search that runs out of steps.
pub(super) type Learnt = HashMap<u32, Findings>;

/// Groups in a fixed order, and the patterns that have been found in them.
pub(super) struct Comparer<'a, 'b> {
    /// What all patterns begin with. It is empty if any pattern is wanted.
    code: &'b Code,
    database: &'a Database,
    growth: &'b Growth<'b>,
    groups: Vec<Group>,
    targets: Vec<Target<'a>>,
    scratch: Scratch,
    pub found: Vec<Common<'a>>,
}

impl<'a, 'b> Comparer<'a, 'b> {
    /// `members` has the graphs of each group.
    pub fn new(code: &'b Code, database: &'a Database, members: &[&[GraphId]], growth: &'b Growth<'b>) -> Self {
        let groups = members.iter().map(|ids| database.group(ids[0])).collect();
        let targets = members.iter().map(|ids| Target::new(ids.iter().map(|&id| database.graph(id)).collect()));
        Self {
            code,
            database,
            growth,
            groups,
            targets: targets.collect(),
            scratch: Scratch::default(),
            found: Vec::new(),
        }
    }

    /// Finds the patterns in a graph of group number `first` that no earlier group holds.
    pub fn search(
        &mut self,
        id: GraphId,
        first: usize,
        learnt: &mut Learnt,
        budget: &mut Budget<'_>,
    ) -> Result<(), Exhausted> {
        let most_support = self.groups[first..].iter().map(|group| group.weight).sum();
        let bounds = self.growth.sink;
        if most_support < bounds.min_support() {
            return Ok(());
        }
        SourceSearch {
            min_support: bounds.min_support(),
            least_nodes: (bounds.min_size(most_support) + 1).saturating_sub(self.database.anchor_size()),
            first,
            source: Source::new(self.database.graph(id), self.database.symmetry(id)),
            learnt,
            seen: HashMap::default(),
            budget,
            comparison: self,
        }
        .descend_from_each_embedding()
    }
}

/// The search within one graph.
struct SourceSearch<'a, 'b, 'c, 'd> {
    comparison: &'c mut Comparer<'a, 'b>,
    min_support: u64,
    /// Sets with fewer transitions, the start included, are not wanted.
    least_nodes: usize,
    /// The group of the graph.
    first: usize,
    source: Source<'a>,
    learnt: &'c mut Learnt,
    /// The sets met so far, each with the least group that it was cut for.
    seen: HashMap<NodeSet, usize>,
    budget: &'c mut Budget<'d>,
}

impl<'d> SourceSearch<'_, '_, '_, 'd> {
    fn descend_from_each_embedding(&mut self) -> Result<(), Exhausted> {
        let graph = self.source.graph;
        let is_anchored = self.comparison.database.anchor.is_some();
        let Some(root) = self.comparison.code.units().next().map(|unit| unit.ty).filter(|_| !is_anchored) else {
            self.source.start = is_anchored.then_some(Anchor::NODE);
            return self.descend_from_parts(&self.source.set_of(graph.nodes()));
        };
        // Each set is found from the first of its transitions that has the root's type.
        let mut allowed = self.source.set_of(graph.nodes().filter(|&node| graph.ty(node) >= root));
        for start in graph.nodes().filter(|&node| graph.ty(node) == root) {
            if !self.source.is_mirrored(start) {
                self.source.start = Some(start);
                self.seen.clear();
                self.descend_from_parts(&allowed)?;
            }
            allowed.remove(start.index());
        }
        Ok(())
    }

    fn descend_from_parts(&mut self, set: &NodeSet) -> Result<(), Exhausted> {
        let mut parts = Vec::new();
        self.source.split(set, &mut parts);
        self.budget.spend(8 + 2 * set.len())?;
        parts.into_iter().try_for_each(|part| self.descend(part, self.first, &[]))
    }

    fn pair(&mut self, group: usize) -> Pair<'_, 'd> {
        let Comparer { groups, targets, scratch, .. } = &mut *self.comparison;
        let source = &self.source;
        let findings = self.learnt.entry(groups[group].id).or_insert_with(|| Findings::new(source, &targets[group]));
        Pair { source, target: &targets[group], findings, scratch, budget: self.budget }
    }

    /// Visits a set that was cut for the group `cut_for` from one that the groups in `held_before` hold.
    fn descend(&mut self, set: NodeSet, cut_for: usize, held_before: &[bool]) -> Result<(), Exhausted> {
        let before = self.seen.get(&set).copied();
        let group_count = self.comparison.groups.len();
        if set.count_ones(..) < self.least_nodes || before.is_some_and(|before| before <= cut_for) {
            return Ok(());
        }
        let mut holds = Vec::with_capacity(group_count);
        for group in 0..group_count {
            let is_known = group == cut_for || held_before.get(group) == Some(&true);
            holds.push(is_known || self.pair(group).occurs(&set)?);
            // With all its subsets, it is found where that group was cut for.
            if holds[group] && !is_known && group < cut_for {
                return Ok(());
            }
        }
        self.seen.insert(set.clone(), cut_for);

        let groups = self.comparison.groups.iter().zip(&holds);
        let holders: Vec<_> = groups.filter_map(|(&group, &holds)| holds.then_some(group)).collect();
        let support: u64 = holders.iter().map(|group| group.weight).sum();
        if support >= self.min_support {
            if before.is_none() {
                let code = self.code(&set)?;
                self.comparison.found.push(Common { code, holders, database: self.comparison.database });
            }
            if self.comparison.growth.selection == Selection::Maximal {
                return Ok(());
            }
        }
        let others = (cut_for + 1..group_count).filter(|&group| !holds[group]);
        let mut most_support = support + others.clone().map(|group| self.comparison.groups[group].weight).sum::<u64>();
        for group in others {
            if most_support < self.min_support {
                break;
            }
            for common in self.pair(group).largest_common(&set)? {
                self.descend(common, group, &holds)?;
            }
            most_support -= self.comparison.groups[group].weight;
        }
        Ok(())
    }

    /// The code that all patterns begin with, continued by the transitions of `set`.
    fn code(&mut self, set: &NodeSet) -> Result<Code, Exhausted> {
        // Each is compared with others later on, and that is charged here.
        self.budget.spend(64 * set.count_ones(..))?;
        let mut code = Code::default();
        let mut walk = Walk::default();
        let mut joins = Vec::new();
        let graph = self.source.graph;
        let mut order = self.source.rarest_first(set).into_iter();
        match &self.comparison.database.anchor {
            Some(anchor) => {
                code.clone_from(self.comparison.code);
                walk.start_at_anchor(graph, anchor);
                order.next();
            }
            None => walk.start(graph),
        }
        order.for_each(|node| walk.spell(graph, node, &mut joins, &mut code));
        Ok(code)
    }
}
