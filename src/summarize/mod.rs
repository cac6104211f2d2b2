//! The few fragments that a collection is made of, and where they are.
//!
//! A summary picks some patterns, its *fragments*, and some occurrences of each, its *uses*, so that
//! no transition lies in two uses. The choice is a heuristic. Every stated fact is exact.
//!
//! ```
//! use pspan::Control;
//! use pspan::collection::Collection;
//! use pspan::summarize::{SummarizeOptions, summarize};
//!
//! let net: pspan::net::Net = "pick(-order,+goods) pack(-goods,+parcel) post(-parcel)".parse()?;
//! let collection = Collection::from_nets(&[net.clone(), net])?;
//! let summary = summarize(&collection, &SummarizeOptions::default(), &Control::default())?;
//!
//! let fragments = summary.to_vec();
//! assert_eq!((fragments.len(), fragments[0].size(), fragments[0].uses), (1, 3, 2));
//! assert_eq!((summary.coverage().covered, summary.coverage().saving), (6, 1));
//! # Ok::<(), pspan::Error>(())
//! ```
//!
//! # Method
//!
//! 1. **Merge.** Each transition starts as a *piece*. The commonest kinds of neighbouring pieces merge, in all nets
//!    at once, as Re-Pair does with text.
//! 2. **Choose.** A net's pieces nest, so for given prices one walk finds its best uses. Prices come from bids for
//!    each fragment's cost.
//! 3. **Improve.** Further passes break up some fragments and merge in a shaken order, and a minimum cut mixes the
//!    old choice with the new. A small collection gets up to 300 passes, and one of 12,000 process models a single
//!    one.
//! 4. **Identify.** Each use gets its canonical form, and all figures come from that. Where it would take too long,
//!    as in a large grid, the use gives way to its parts.
//!
//! For blocks, each net is first contracted to a tree of sequences, bundles of branches, and parts that two arcs or
//! places cut off, and pieces merge only within a node of it.
//!
//! A large collection goes through these steps in batches of some two million transitions, which keep copies
//! together. Earlier fragments are free in later batches.

mod batches;
mod blocks;
mod by_net;
mod catalogue;
mod choose;
mod closure;
mod combine;
mod forest;
mod fragment;
mod identify;
mod numbering;
mod options;
mod pairs;
mod passes;
mod pieces;
mod rounds;
mod shape;
mod summary;
mod typing;

pub(crate) use by_net::UsesByNet;
pub use fragment::{Coverage, Fragment};
pub use options::SummarizeOptions;
pub use summary::Summarized;

use rayon::prelude::*;

use crate::collection::{Collection, Directory};
use crate::filter::{Cover, Scope};
use crate::shard::with_body;
use crate::{Control, Error, Limit, Phase, Result};
use batches::Batches;
use catalogue::Catalogue;
use passes::Planner;
use typing::{TypedNets, relabelled};

/// Summarizes `collection`. The result depends on neither threads, shards nor the order of the inputs.
///
/// Reaching a limit is no failure: the summary is then valid but smaller, and [`Coverage::stopped_at`] says so.
pub fn summarize(collection: &Collection, options: &SummarizeOptions, control: &Control) -> Result<Summarized> {
    control.begin(Phase::Summarizing, Some(collection.len()));
    let unlimited = control.without_limits();
    let mut catalogue = Catalogue::new(options);
    let directory = match Directory::new(collection, control) {
        Err(Error::Limit(limit)) => {
            let coverage = uncovered(collection.len(), count_transitions(collection, &unlimited)?, Some(limit));
            return Ok(Summarized::new(catalogue, collection, Directory::default(), coverage, options, unlimited));
        }
        directory => directory?,
    };
    let batches = Batches::of(&directory, &options.labels, control.memory_limit());
    let mut planner = Planner::new(batches.words, options);

    let outcome = relabelled(collection, &options.labels, control).and_then(|shards| {
        let mut summarized = Cover::default();
        batches.iter().try_for_each(|ranks| {
            let nets = TypedNets::load(&shards, &directory, ranks, control)?;
            let (uses, outcome) = planner.plan(&nets, control);
            unlimited.check()?;
            catalogue.add(&nets, ranks, &uses, control)?;
            control.advance(ranks.len() as u64);
            summarized += nets.cover;
            outcome
        })?;
        summarized.confirm(Scope::whole(collection, &options.labels).cover(), "the summary")
    });
    let stopped_at = match outcome {
        Ok(()) => batches.are_cut_to_fit.then_some(Limit::Memory),
        Err(Error::Limit(limit)) => Some(limit),
        Err(error) => return Err(error),
    };
    let coverage = uncovered(collection.len(), batches.transitions, stopped_at);
    Ok(Summarized::new(catalogue, collection, directory, coverage, options, unlimited))
}

fn uncovered(nets: u64, transitions: u64, stopped_at: Option<Limit>) -> Coverage {
    Coverage { nets, transitions, stopped_at, ..Coverage::default() }
}

/// For the totals of a run that stopped before it began. It needs no memory to speak of.
fn count_transitions(collection: &Collection, control: &Control) -> Result<u64> {
    let in_shard = |index| {
        control.check()?;
        let shard = collection.shard(index)?;
        Ok(
            with_body!(shard.graphs(), body => (0..shard.len()).map(|net| body.get(net).labels.len() as u64).sum::<u64>()),
        )
    };
    (0..collection.shard_count()).into_par_iter().map(in_shard).sum()
}
