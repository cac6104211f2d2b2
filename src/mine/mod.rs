//! Mining and searching: the five steps, run in order.

mod baselines;
#[doc(hidden)]
pub mod cluster;
mod collector;
mod condense;
mod engine;
mod hints;
mod listed;
mod names;
mod options;
mod results;
mod search;
mod sorter;
mod top;

pub use options::{Algorithm, Options};
pub use results::{Mined, Summary};
pub use search::{SearchOptions, search};

pub use crate::growth::Selection;

use crate::baseline::Baseline;
use crate::collection::Collection;
use crate::{Control, Result};
use engine::{Engine, Local};
use results::Harvest;

/// Finds the frequent complete subnets of a collection.
///
/// A run that reaches one of `control`'s limits returns what it has, and says so in its [`Summary`].
pub fn mine<'a>(collection: &'a Collection, options: &Options, control: &Control) -> Result<Mined<'a>> {
    Ok(run(collection, options, true, control)?.into_mined(collection))
}

/// Mines like [`mine`], but only counts the patterns.
pub fn count(collection: &Collection, options: &Options, control: &Control) -> Result<Summary> {
    Ok(run(collection, options, false, control)?.summary)
}

fn run(collection: &Collection, options: &Options, keep: bool, control: &Control) -> Result<Harvest> {
    let mut harvest = Harvest::new(collection, options, keep, control)?;
    let outcome = match options.algorithm {
        Algorithm::PSpan => Local { collection, options, control }.harvest(options, &mut harvest),
        Algorithm::PSpan2 => baselines::run(Baseline::PSpan2, collection, options, &mut harvest, control),
        Algorithm::DSpan => baselines::run(Baseline::DSpan, collection, options, &mut harvest, control),
    };
    harvest.close(outcome)
}
