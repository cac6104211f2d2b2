//! What a thread does with one task: test a leg, extend it, report it, and queue its children.

use std::sync::Arc;

use super::closure::Pruner;
use super::extend::{Child, Extender};
use super::node::{Legs, Node, Segment};
use super::scheduler::Next;
use super::split::{self, Split};
use super::{Found, Growth, GuideId, Selection};
use crate::Result;
use crate::code::{Code, Graph, Join, Traversal};
use crate::filter::Database;
use crate::net::TransitionId;

/// Patterns are told to the progress sink in batches, as all threads share it.
const PROGRESS_BATCH: u64 = 256;

pub(super) enum Task {
    /// Grow a leg of a pattern. In guided growth it has a place in the guide, or is the child of an open code.
    Leg(Arc<Node>, usize, Option<GuideId>),
    /// Extend one part of a heavy pattern's occurrences.
    Part(Arc<Split>, usize),
}

/// A leg that has turned out to be a pattern.
struct Grown<'a> {
    code: &'a Code,
    guide: Option<GuideId>,
    database: &'a Database,
    parent: &'a Node,
    leg: usize,
}

impl Found for Grown<'_> {
    fn code(&self) -> &Code {
        self.code
    }

    fn support(&self) -> u64 {
        self.parent.legs[self.leg].support
    }

    fn guide(&self) -> Option<GuideId> {
        self.guide
    }

    fn example(&self, nodes: &mut Vec<TransitionId>) -> &Graph {
        example(self.database, self.parent, self.leg, nodes)
    }

    /// The first occurrence in a graph is its least, so the choice depends on nothing but net and code.
    fn origins(&self, order: &[usize], origins: &mut Vec<u32>) {
        let mut last = None;
        for (row, entry) in
            self.parent.occurrences(self.leg).filter(|(row, _)| last.replace(row.graph) != Some(row.graph))
        {
            let nodes = order.iter().map(|&position| *row.nodes.get(position).unwrap_or(&entry.node));
            self.database.get(row.graph).trace(nodes, origins);
        }
    }
}

fn example<'a>(database: &'a Database, parent: &Node, leg: usize, nodes: &mut Vec<TransitionId>) -> &'a Graph {
    let (block, entries) = parent.entries(parent.segments(leg)[0]);
    let row = block.row(entries[0].row);
    nodes.clear();
    nodes.extend_from_slice(row.nodes);
    nodes.push(entries[0].node);
    database.get(row.graph).graph
}

/// The tasks for a node's legs, in the order of their units.
pub(super) fn children(node: Node, at: Option<GuideId>, growth: &Growth<'_>) -> impl DoubleEndedIterator<Item = Task> {
    let node = Arc::new(node);
    (0..node.legs.len()).filter_map(move |leg| {
        if node.legs[leg].excluded {
            return None;
        }
        let Some((guide, at)) = growth.guide.zip(at) else { return Some(Task::Leg(Arc::clone(&node), leg, None)) };
        let child = guide.child(at, node.unit(leg));
        (child.is_some() || guide.is_open(at)).then(|| Task::Leg(Arc::clone(&node), leg, child))
    })
}

/// One thread's scratch space.
pub(super) struct Worker<'a> {
    growth: &'a Growth<'a>,
    traversal: Traversal,
    extender: Extender,
    pruner: Pruner,
    code: Code,
    nodes: Vec<TransitionId>,
    joins: Vec<Join>,
    bounds: Vec<u32>,
    legs: Legs,
    reported: u64,
}

impl<'a> Worker<'a> {
    pub fn new(growth: &'a Growth<'a>) -> Self {
        Self {
            growth,
            traversal: Traversal::default(),
            extender: Extender::default(),
            pruner: Pruner::default(),
            code: Code::default(),
            nodes: Vec::new(),
            joins: Vec::new(),
            bounds: Vec::new(),
            legs: Legs::default(),
            reported: 0,
        }
    }

    pub fn run(&mut self, task: Task, next: &mut Next<Task>) -> Result<()> {
        self.growth.control.check()?;
        match task {
            Task::Leg(parent, leg, guide) => self.grow(&parent, leg, guide, next),
            Task::Part(split, part) => match split.extend(part, self.growth, &mut self.extender)? {
                Some(node) => {
                    let Child { parent, leg, code, .. } = split.child();
                    self.code.clone_from(code);
                    self.conclude(parent, leg, split.guide, Some(node), next)
                }
                None => Ok(()),
            },
        }
    }

    fn grow(&mut self, parent: &Arc<Node>, leg: usize, guide: Option<GuideId>, next: &mut Next<Task>) -> Result<()> {
        let growth = self.growth;
        if parent.legs[leg].support < growth.sink.min_support() {
            return Ok(());
        }
        self.code.assign(&parent.code, parent.unit(leg));
        let graph = example(growth.database, parent, leg, &mut self.nodes);
        if !self.traversal.is_minimal(graph, &self.nodes, &self.code) {
            return Ok(());
        }
        let ends_guide = growth.guide.is_some_and(|tree| guide.is_none_or(|at| tree.is_leaf(at)));
        if self.code.len() >= growth.max_size || ends_guide {
            return self.conclude(parent, leg, guide, None, next);
        }

        // Excluded legs can tell apart the branches that all others treat alike.
        let interchangeable = if growth.selection == Selection::All { self.traversal.interchangeable() } else { &[] };
        let child = Child { parent, leg, code: &self.code, interchangeable };
        if let Some(parts) = split::parts(parent, leg) {
            let split = Arc::new(Split::new(parent, child, guide, parts));
            next.shared.extend((0..split.part_count()).rev().map(|part| Task::Part(Arc::clone(&split), part)));
            return Ok(());
        }
        self.extender.extend(growth, child, parent.segments(leg), growth.sink.min_support())?;
        let node = self.node(parent, leg);
        self.conclude(parent, leg, guide, node, next)
    }

    /// What the extender has found, if it has a frequent leg.
    fn node(&mut self, parent: &Node, leg: usize) -> Option<Node> {
        let Extender { block, states, .. } = &mut self.extender;
        let min_support = self.growth.sink.min_support();
        let mut frequent =
            states.tallies.iter().enumerate().filter(|(_, tally)| tally.support >= min_support).peekable();
        frequent.peek()?;
        block.index(states.tallies.len(), &mut self.bounds);
        self.legs.clear();
        for (state, tally) in frequent {
            let (unit, excluded) = states.spell(state as u32, parent, leg, &mut self.joins);
            let segment = Segment { block: 0, start: self.bounds[state], end: self.bounds[state + 1] };
            self.legs.push(unit, tally.support, excluded, [(segment, state as u32)]);
        }
        Some(Node::new(self.code.clone(), &self.legs, vec![block.clone()]))
    }

    /// Reports the pattern in `self.code` if it is selected, and queues its children unless they are futile.
    fn conclude(
        &mut self,
        parent: &Node,
        leg: usize,
        guide: Option<GuideId>,
        node: Option<Node>,
        next: &mut Next<Task>,
    ) -> Result<()> {
        let growth = self.growth;
        let support = parent.legs[leg].support;
        let legs = node.as_ref().map_or(&[][..], |node| &node.legs);
        let selected = match growth.selection {
            Selection::All => true,
            Selection::Closed => legs.iter().all(|leg| leg.support < support),
            Selection::Maximal => legs.is_empty(),
        };
        if selected {
            growth.sink.accept(&Grown { code: &self.code, guide, database: growth.database, parent, leg })?;
            self.reported += 1;
            if self.reported.is_multiple_of(PROGRESS_BATCH) {
                growth.control.advance(PROGRESS_BATCH);
            }
        }
        if let Some(node) = node
            && !self.pruner.is_futile(&node, growth)?
        {
            next.own.extend(children(node, guide, growth).rev());
        }
        Ok(())
    }
}
