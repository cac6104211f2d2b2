//! Sums over a collection.

use super::Collection;
use crate::net::{ArcKind, Class, Net};
use crate::netgraph::count_edges;
use crate::{Control, Phase, Result};

/// The size of a collection, and the classes of its nets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Its nets.
    pub nets: u64,
    /// Their places.
    pub places: u64,
    /// Their transitions.
    pub transitions: u64,
    /// Their arcs. Parallel arcs of one kind count once.
    pub arcs: u64,
    /// The edges of their net graphs: the pairs of transitions that share a place.
    pub edges: u64,
    /// Every class with the number of its nets. Classes overlap.
    pub classes: Vec<(Class, u64)>,
    /// The nets with an arc of a weight above 1.
    pub with_weights: u64,
    /// The nets with a place that has a capacity.
    pub with_capacities: u64,
    /// The nets with an inhibitor arc.
    pub with_inhibitor_arcs: u64,
    /// The nets with a reset arc.
    pub with_reset_arcs: u64,
    /// The nets with a read arc.
    pub with_read_arcs: u64,
}

impl Totals {
    fn of(nets: &[Net], control: &Control) -> Result<Self> {
        let sum = |part: fn(&Net) -> usize| nets.iter().map(part).sum::<usize>() as u64;
        let found: Vec<_> = nets.iter().flat_map(Class::of).collect();
        let members = |class| found.iter().filter(|&&other| other == class).count() as u64;
        let count = |has: &dyn Fn(&Net) -> bool| nets.iter().filter(|net| has(net)).count() as u64;
        let with_arcs = |kind| count(&|net| net.arcs.iter().any(|arc| arc.kind == kind));
        Ok(Self {
            nets: nets.len() as u64,
            places: sum(|net| net.places.len()),
            transitions: sum(|net| net.transitions.len()),
            arcs: sum(|net| net.arcs.len()),
            edges: nets.iter().map(|net| count_edges(net, control)).sum::<Result<_>>()?,
            classes: Class::ALL.iter().map(|&class| (class, members(class))).collect(),
            with_weights: count(&|net| net.arcs.iter().any(|arc| arc.weight > 1)),
            with_capacities: count(&|net| net.places.iter().any(|place| place.capacity.is_some())),
            with_inhibitor_arcs: with_arcs(ArcKind::Inhibitor),
            with_reset_arcs: with_arcs(ArcKind::Reset),
            with_read_arcs: with_arcs(ArcKind::Read),
        })
    }

    fn add(&mut self, other: &Self) {
        self.nets += other.nets;
        self.places += other.places;
        self.transitions += other.transitions;
        self.arcs += other.arcs;
        self.edges += other.edges;
        self.classes.iter_mut().zip(&other.classes).for_each(|((_, nets), (_, more))| *nets += more);
        self.with_weights += other.with_weights;
        self.with_capacities += other.with_capacities;
        self.with_inhibitor_arcs += other.with_inhibitor_arcs;
        self.with_reset_arcs += other.with_reset_arcs;
        self.with_read_arcs += other.with_read_arcs;
    }
}

impl Collection {
    /// Reads every net and sums up.
    pub fn totals(&self, control: &Control) -> Result<Totals> {
        let mut totals = Totals::of(&[], control)?;
        let add = |part: Totals| {
            totals.add(&part);
            Ok(())
        };
        self.stream_as(Phase::Scanning, control, |_, nets| Totals::of(&nets, control), add)?;
        Ok(totals)
    }
}
