//! Mining and searching: the five steps, run in order.

#[doc(hidden)]
pub mod cluster;
mod engine;
mod options;
mod results;
mod search;
mod state;

pub use options::{Algorithm, Options};
pub(crate) use results::Score;
pub use results::{MineSummary, Mined};
pub(crate) use search::located::Located;
pub(crate) use search::namer::{Entry, Namer};
pub use search::{Row, SearchOptions, Searched, search, search_rows, search_within_limits};
#[doc(hidden)]
pub use search::{SearchResults, search_for_writing};

pub use crate::growth::Selection;
#[doc(hidden)]
pub use crate::run::tuning::Tuning;

use std::io::ErrorKind;

use crate::collection::Collection;
use crate::labels::{explain_absence, nets_with};
use crate::{Control, Error, Result};
use cluster::{Cluster, Workers};
use engine::Engine;
use results::{Passes, Results};
use state::State;

/// Finds the frequent complete subnets of a collection.
///
/// A run that reaches one of `control`'s limits returns what it has, and says so in its [`MineSummary`].
pub fn mine<'a>(collection: &'a Collection, options: &Options, control: &Control) -> Result<Mined<'a>> {
    Ok(Mined::new(collection, run(collection, options, true, None, control)?))
}

/// Mines like [`mine`], but only counts the patterns.
pub fn count(collection: &Collection, options: &Options, control: &Control) -> Result<MineSummary> {
    Ok(run(collection, options, false, None, control)?.summary)
}

fn run(
    collection: &Collection,
    options: &Options,
    keep: bool,
    cluster: Option<&Cluster>,
    control: &Control,
) -> Result<Results> {
    Results::gather(collection, options, keep, control, |passes| {
        let state = open_state(collection, options, passes)?;
        let mut scope = options.scope(collection);
        if let Some(label) = options.sought_label() {
            let holders = nets_with(&label, collection, &options.labels, control)?;
            if holders.is_empty() {
                passes.note(explain_absence(&label, collection, &options.labels, control)?);
            }
            if (holders.len() as u64) < passes.min_support {
                return Ok(());
            }
            // All that is shown lies in these nets alone. Kept counts and workers go by whole shards.
            if state.is_none() && cluster.is_none() {
                scope = scope.among(&holders);
            }
        }
        let scope = &scope;
        let workers = cluster.map(|cluster| Workers::new(cluster, scope, control)).transpose()?;
        let state = state.as_ref();
        let outcome = Engine { scope, options, passes, state, workers: workers.as_ref(), control }.run_within_limits();
        state.into_iter().flat_map(State::notes).for_each(|note| passes.note(note));
        outcome
    })
}

/// None if none is asked for, or if it cannot be used, which is noted.
fn open_state(collection: &Collection, options: &Options, passes: &Passes) -> Result<Option<State>> {
    let Some(dir) = &options.state else { return Ok(None) };
    let cause = if !collection.is_packed() {
        "not all inputs are reservoirs; pack them first".into()
    } else if options.algorithm != Algorithm::PSpan {
        "the baselines make none".into()
    } else {
        match State::open(dir, &options.labels, options.max_size) {
            Err(Error::Io { source, .. })
                if matches!(source.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) =>
            {
                format!("{} has no room: {source}", dir.display())
            }
            opened => return opened.map(Some),
        }
    };
    passes.note(format!("no counts are kept, as {cause}"));
    Ok(None)
}
