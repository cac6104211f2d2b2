//! Blocks: sets of transitions with one way in and one way out.
//!
//! [`Flow`] tells exactly whether a set is a block. [`Regions`] says where blocks can lie, so that
//! pieces grow into blocks and never across them.

mod cuts;
mod flow;
mod reduce;
mod regions;

pub(super) use flow::{Directions, Flow, TrafficTally};
pub(super) use regions::{RegionId, Regions};

use rayon::prelude::*;

use super::typing::TypedNets;
use crate::util::per_thread::PerThread;
use crate::{Control, Result};
use reduce::Reducer;

/// What it takes to look for the blocks of one net.
pub(super) struct BlockStructure<'a> {
    pub flow: Flow<'a>,
    pub regions: Regions,
}

impl<'a> BlockStructure<'a> {
    pub fn of_each(nets: &'a TypedNets, control: &Control) -> Result<Vec<Self>> {
        let reducer = PerThread::<Reducer>::new();
        let of = |graph| {
            control.check()?;
            let flow = Flow::new(&nets.directions, graph);
            Ok(Self { regions: reducer.with(|reducer| reducer.regions(&flow)), flow })
        };
        nets.graphs.par_iter().map(|graph| of(graph)).collect()
    }
}
