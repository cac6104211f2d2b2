//! Mining and searching: the five steps, run in order.

mod baselines;
#[doc(hidden)]
pub mod cluster;
mod collector;
mod condense;
mod cutoff;
mod engine;
mod holders;
mod listing;
mod locator;
mod mined;
mod options;
mod results;
mod search;
mod sorter;
mod standalone;

pub use mined::Mined;
pub use options::{Algorithm, Options};
pub use results::Summary;
pub use search::{SearchOptions, Searched, search, search_within_limits};

pub use crate::growth::Selection;

use crate::collection::Collection;
use crate::paper::baseline::Baseline;
use crate::{Control, Result};
use engine::{Engine, Local};
use results::Results;

/// Finds the frequent complete subnets of a collection.
///
/// A run that reaches one of `control`'s limits returns what it has, and says so in its [`Summary`].
pub fn mine<'a>(collection: &'a Collection, options: &Options, control: &Control) -> Result<Mined<'a>> {
    Ok(Mined::new(collection, run(collection, options, true, control)?))
}

/// Mines like [`mine`], but only counts the patterns.
pub fn count(collection: &Collection, options: &Options, control: &Control) -> Result<Summary> {
    Ok(run(collection, options, false, control)?.summary)
}

fn run(collection: &Collection, options: &Options, keep: bool, control: &Control) -> Result<Results> {
    Results::gather(collection, options, keep, control, |results| match options.algorithm {
        Algorithm::PSpan => Local { collection, options, control }.run(options, results),
        Algorithm::PSpan2 => baselines::run(Baseline::PSpan2, collection, options, results, control),
        Algorithm::DSpan => baselines::run(Baseline::DSpan, collection, options, results, control),
    })
}
