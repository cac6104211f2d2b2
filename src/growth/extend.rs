//! The hot loop: from the occurrences of a leg to the rows and legs of the child pattern.

use super::block::{Block, Candidate, DROPPED, Entry, Row};
use super::node::{Node, Segment};
use super::states::States;
use super::{Growth, Selection};
use crate::code::{Class, Code, Graph, Join, TypeId, Unit, Walk};
use crate::filter::{Database, GraphId};
use crate::net::TransitionId;
use crate::prefetch::prefetch;
use crate::{Error, Limit, Result};

/// Candidates handled between two looks at the cancel flag.
const CHECK_EVERY: usize = 1 << 16;

/// More graphs than this do not stay in the processor's cache.
const CACHED_GRAPHS: usize = 1 << 12;

/// A child pattern that is to be extended.
#[derive(Clone, Copy)]
pub(super) struct Child<'a> {
    pub parent: &'a Node,
    pub leg: usize,
    pub code: &'a Code,
    /// Pairs of positions. Only occurrences that have each in rising order are needed.
    pub interchangeable: &'a [(u32, u32)],
}

/// What is the same for all occurrences of a child.
struct Rules<'a> {
    prefix: &'a Code,
    unit: Unit<'a>,
    /// Siblings of lesser rank, and transitions of a lesser type, are left behind.
    least_rank: u32,
    least_type: TypeId,
    clue: Clue,
}

/// What it takes to tell which of a unit's joins an old place is.
#[derive(Clone, Copy, PartialEq)]
enum Clue {
    /// Its port.
    Port,
    /// Its port, and the last transition of the row that touches it.
    LastTouch,
    /// A walk through the whole row.
    Walk,
}

impl Clue {
    fn of(joins: &[Join]) -> Self {
        let any_two = |alike: fn(Class, Class) -> bool| {
            joins
                .iter()
                .any(|a| joins.iter().any(|b| a.port == b.port && a.class != b.class && alike(a.class, b.class)))
        };
        if joins.len() > 8 || any_two(|a, b| a.position() == b.position()) {
            Self::Walk
        } else if any_two(|_, _| true) {
            Self::LastTouch
        } else {
            Self::Port
        }
    }
}

/// Scratch space of one thread, and the result of its last call.
#[derive(Default)]
pub(super) struct Extender {
    pub block: Block,
    pub states: States,
    /// The first and the last graph that had an occurrence.
    pub graphs: (GraphId, GraphId),
    /// The states met in the first graph, if it is not the last. A graph may lie in two parts of a split.
    pub in_first_graph: Vec<bool>,
    best_support: u64,
    /// The candidates of the row in the making.
    row: Vec<Candidate>,
    /// Where in `row` each transition is, if it is there. It is checked, and so never cleared.
    slots: Vec<u32>,
    walk: Walk,
}

impl Extender {
    /// Finds the candidates of every occurrence in `segments`, and counts their support.
    /// Gives up once none can reach `min_support`.
    pub fn extend(
        &mut self,
        growth: &Growth<'_>,
        child: Child<'_>,
        segments: &[Segment],
        min_support: u64,
    ) -> Result<()> {
        let Child { parent, leg, code, interchangeable } = child;
        let unit = parent.unit(leg);
        let keeps_excluded = growth.selection != Selection::All;
        let rules = Rules {
            prefix: &parent.code,
            unit,
            least_rank: if keeps_excluded { 0 } else { leg as u32 },
            least_type: if keeps_excluded { TypeId(0) } else { code.unit(0).ty },
            clue: Clue::of(unit.joins),
        };
        // Patterns of the greatest size are never extended, so one occurrence of each is enough.
        let is_last = code.len() + 1 >= growth.max_size;
        self.block.reset(code.len());
        self.states.reset(if code.len() == 1 { 0 } else { parent.legs.len() });
        self.in_first_graph.clear();

        let is_large = growth.database.len() > CACHED_GRAPHS;
        let (mut graphs, mut work, mut support_left) = (0, 0, parent.legs[leg].support);
        self.best_support = 0;
        self.graphs.1 = GraphId(u32::MAX);
        for &segment in segments {
            let (block, entries) = parent.entries(segment);
            for (at, entry) in entries.iter().enumerate() {
                if is_large {
                    prefetch_ahead(growth.database, block, &entries[at..]);
                }
                let row = block.row(entry.row);
                let net = growth.database.get(row.graph);
                if interchangeable.iter().any(|&(a, b)| row.nodes[a as usize] > row.nodes[b as usize])
                    || net.symmetry.mirrors(row.nodes, entry.node)
                {
                    continue;
                }
                let previous = std::mem::replace(&mut self.graphs.1, row.graph);
                if previous != row.graph {
                    if self.best_support + support_left < min_support {
                        return Ok(());
                    }
                    support_left -= net.weight();
                    graphs += 1;
                    if graphs == 2 {
                        self.graphs.0 = previous;
                        self.note_first_graph();
                    }
                }
                let found = self.find_candidates(&rules, net.graph, row, &block.ranks, entry.node);
                if growth.witnesses {
                    self.row[..found].sort_unstable_by_key(|candidate| candidate.node);
                }
                let kept = self.count(found, row.graph, net.weight(), is_last, growth.witnesses);
                if kept > 0 {
                    self.block.push(row, &[entry.node], net.graph.mask(entry.node), &self.row[..kept]);
                }
                work += found + 1;
                if work > CHECK_EVERY {
                    work = 0;
                    growth.control.check()?;
                    if self.block.candidate_count() > i32::MAX as usize {
                        return Err(Error::Limit(Limit::Memory));
                    }
                }
            }
        }
        Ok(())
    }

    fn note_first_graph(&mut self) {
        self.in_first_graph.extend(self.states.tallies.iter().map(|tally| tally.support > 0).chain([false]));
    }

    /// Fills `self.row` with the candidates of the occurrence `row` + `added`, and returns their number.
    #[inline]
    fn find_candidates(
        &mut self,
        rules: &Rules<'_>,
        graph: &Graph,
        row: Row<'_>,
        ranks: &[u32],
        added: TransitionId,
    ) -> usize {
        if self.row.len() < graph.len() {
            self.row.resize(graph.len(), Candidate { node: added, state: 0 });
            self.slots.resize(graph.len(), 0);
        }
        let Self { states, walk, .. } = self;
        let (candidates, slots) = (self.row.as_mut_slice(), self.slots.as_mut_slice());

        let mut found = 0;
        for &Candidate { node, state } in row.candidates {
            let rank = ranks[state as usize];
            candidates[found] = Candidate { node, state: rank };
            slots[node.index()] = found as u32;
            found += usize::from((rank >= rules.least_rank) & (rank != DROPPED) & (node != added));
        }

        // Masks answer nearly every question about the row. Walking it answers the rest.
        let position = rules.prefix.len();
        let links = graph.links(added);
        let exact = graph.has_exact_masks();
        let is_hit = |place| row.mask & Graph::bit(place) != 0;
        let is_misled = !exact && links.clone().filter(|link| is_hit(link.place)).count() != rules.unit.joins.len();
        let checks_touch = is_misled || rules.clue == Clue::LastTouch;
        let mut walked = rules.clue == Clue::Walk;
        if walked {
            walk.replay(graph, row.nodes, rules.prefix.units());
        }

        for link in links {
            let old = if walked {
                walk.class(link.place)
            } else if is_hit(link.place) {
                let touches =
                    |join: &Join| graph.links(row.nodes[join.class.position()]).any(|l| l.place == link.place);
                let join =
                    rules.unit.joins.iter().find(|join| join.port == link.port && (!checks_touch || touches(join)));
                join.map_or(Class::NONE, |join| join.class)
            } else {
                Class::NONE
            };
            let class = rules.unit.class_after(position, old, link.port).local();
            for touch in graph.touches(link.place) {
                let slot = slots[touch.node.index()] as usize;
                if slot < found && candidates[slot].node == touch.node {
                    candidates[slot].state = states.step(candidates[slot].state, class, touch.port);
                    continue;
                }
                // A transition that touches the row and is no candidate of it was dropped for good.
                if old != Class::NONE || touch.node == added || graph.ty(touch.node) < rules.least_type {
                    continue;
                }
                if graph.mask(touch.node) & row.mask != 0 {
                    if !exact && !std::mem::replace(&mut walked, true) {
                        walk.replay(graph, row.nodes, rules.prefix.units());
                    }
                    if exact || walk.reaches(graph, touch.node) {
                        continue;
                    }
                }
                let state = states.step(States::fresh(graph.ty(touch.node)), class, touch.port);
                candidates[found] = Candidate { node: touch.node, state };
                slots[touch.node.index()] = found as u32;
                found += 1;
            }
        }
        found
    }

    /// Credits `graph` to the states in `self.row`, and returns how many of its candidates are to be kept.
    #[inline]
    fn count(&mut self, found: usize, graph: GraphId, weight: u64, is_last: bool, witnesses: bool) -> usize {
        let candidates = &mut self.row[..found];
        let mut kept = 0;
        for at in 0..found {
            let state = self.states.normal(candidates[at].state);
            let tally = &mut self.states.tallies[state as usize];
            let is_new = std::mem::replace(&mut tally.last_graph, graph.0) != graph.0;
            candidates[kept] = Candidate { node: candidates[at].node, state };
            kept += usize::from(!is_last | (tally.support == 0) | (witnesses & is_new));
            tally.support += weight * u64::from(is_new);
            self.best_support = self.best_support.max(tally.support);
        }
        kept
    }
}

/// An occurrence leads to its row, the row to its graph, and that to its words: fetch each a little earlier than the next.
#[inline]
fn prefetch_ahead(database: &Database, block: &Block, entries: &[Entry]) {
    let row = |ahead: usize| entries.get(ahead).map(|entry| block.row(entry.row));
    if let Some(entry) = entries.get(8) {
        block.prefetch(entry.row);
    }
    if let Some(row) = row(4) {
        database.prefetch(row.graph);
        row.nodes.iter().take(1).for_each(prefetch);
        row.candidates.iter().step_by(8).take(4).for_each(prefetch);
    }
    if let Some((next, _)) = row(2).zip(row(1)).filter(|(next, row)| next.graph != row.graph) {
        database.get(next.graph).graph.prefetch();
    }
}
