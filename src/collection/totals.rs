//! Sums over a collection.

use rayon::prelude::*;

use super::{Collection, StoredShard};
use crate::net::Class;
use crate::reservoir::Sums;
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

impl Collection {
    /// Sums up all nets. A reservoir has the sums of its shards, so those are only checked for damage.
    pub fn totals(&self, control: &Control) -> Result<Totals> {
        control.begin(Phase::Scanning, Some(self.len()));
        let of_shard = |shard: &StoredShard| {
            control.check()?;
            sums(shard, control).inspect(|_| control.advance(shard.nets().len() as u64))
        };
        let each: Vec<_> = self.shards.par_iter().map(of_shard).collect();
        let sums = each.into_iter().try_fold(Sums::default(), |sum, more| more.map(|more| sum.plus(more)))?;
        Ok(Totals {
            nets: self.len(),
            places: sums.places,
            transitions: sums.transitions,
            arcs: sums.arcs,
            edges: sums.edges,
            classes: Class::ALL.iter().copied().zip(sums.classes).collect(),
            with_weights: sums.with_weights,
            with_capacities: sums.with_capacities,
            with_inhibitor_arcs: sums.with_inhibitor_arcs,
            with_reset_arcs: sums.with_reset_arcs,
            with_read_arcs: sums.with_read_arcs,
        })
    }
}

fn sums(shard: &StoredShard, control: &Control) -> Result<Sums> {
    let nets = shard.nets();
    match shard.file().and_then(|file| Some((file, file.listing().sums?))) {
        Some((file, stored)) if nets.is_whole() => file.check_checksums().map(|()| stored),
        Some((file, stored)) if 2 * nets.len() > nets.stored() => {
            Ok(stored.minus(Sums::of(&file.showing(nets.left_out()).load()?, control)?))
        }
        _ => Sums::of(&shard.load()?, control),
    }
}
