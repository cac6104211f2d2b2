//! Mining and searching: the five steps, run in order.

mod baselines;
#[doc(hidden)]
pub mod cluster;
mod condense;
mod engine;
mod holders;
mod locator;
mod options;
mod results;
mod search;
mod standalone;

pub use options::{Algorithm, Options};
pub(crate) use results::Score;
pub use results::{MineSummary, Mined};
pub use search::{SearchOptions, Searched, search, search_within_limits};

pub use crate::growth::Selection;
#[doc(hidden)]
pub use crate::growth::Tuning;

/// The earlier name of [`MineSummary`].
#[deprecated(since = "0.1.2", note = "renamed to `MineSummary`")]
pub type Summary = MineSummary;

use crate::collection::Collection;
use crate::paper::baseline::Baseline;
use crate::{Control, Result};
use engine::{Engine, Local};
use results::Results;

/// Finds the frequent complete subnets of a collection.
///
/// A run that reaches one of `control`'s limits returns what it has, and says so in its [`MineSummary`].
pub fn mine<'a>(collection: &'a Collection, options: &Options, control: &Control) -> Result<Mined<'a>> {
    Ok(Mined::new(collection, run(collection, options, true, control)?))
}

/// Mines like [`mine`], but only counts the patterns.
pub fn count(collection: &Collection, options: &Options, control: &Control) -> Result<MineSummary> {
    Ok(run(collection, options, false, control)?.summary)
}

fn run(collection: &Collection, options: &Options, keep: bool, control: &Control) -> Result<Results> {
    let scope = &options.scope(collection);
    Results::gather(collection, options, keep, control, |passes| match options.algorithm {
        Algorithm::PSpan => Local { scope, options, control }.run(options, passes),
        Algorithm::PSpan2 => baselines::run(Baseline::PSpan2, collection, options, passes, control),
        Algorithm::DSpan => baselines::run(Baseline::DSpan, collection, options, passes, control),
    })
}
