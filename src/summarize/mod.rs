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
//! 4. **Identify.** Each use gets its canonical form, and all figures come from that. A use that is numbered like an
//!    earlier one takes that one's. Where it would take too long, as in a large grid, the use gives way to its parts.
//!
//! For blocks, each net is first contracted to a tree of sequences, bundles of branches, and parts that two arcs or
//! places cut off, and pieces merge only within a node of it.
//!
//! A large collection goes through these steps in batches of about a million transitions, which keep copies
//! together. Earlier fragments are free in later batches. Once a probe shows that the other nets have little more
//! to teach, steps 1 to 3 give way to a **replay** of the merges that were learnt.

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
mod replay;
mod rounds;
mod shape;
mod summary;
mod typing;
mod uses;

pub(crate) use by_net::UsesByNet;
pub use fragment::{Coverage, Fragment};
pub use options::SummarizeOptions;
pub use summary::Summarized;

use rayon::prelude::*;

use crate::collection::{Collection, Directory};
use crate::filter::Scope;
use crate::shard::with_body;
use crate::{Control, Error, Limit, Phase, Result};
use batches::{Batches, FULL_WORDS};
use catalogue::Catalogue;
use passes::Planner;
use pieces::Use;
use typing::TypedNets;
use uses::Keeping;

/// The share of the gain that a probe may show a replay to lose. The true loss is up to twice that, as learning
/// would have gone on improving.
const MOST_LOST: f64 = 0.015;
/// The greatest share of the nets that is replayed. The more nets there are, the rarer a fragment that pays can be.
const MOST_REPLAYED: f64 = 0.94;
/// A probe has so many times fewer nets than a batch.
const PROBES_PER_BATCH: usize = 8;
/// A replay loads so many times fewer at once.
const CHUNKS_PER_BATCH: u64 = 4;

/// Summarizes `collection`. The result depends on neither threads, shards nor the order of the inputs.
///
/// Reaching a limit is no failure: the summary is then valid but smaller, and [`Coverage::stopped_at`] says so.
pub fn summarize(collection: &Collection, options: &SummarizeOptions, control: &Control) -> Result<Summarized> {
    control.begin(Phase::Summarizing, Some(collection.len()));
    let unlimited = control.without_limits();
    let mut catalogue = Catalogue::new(options);
    let batches = Batches::of(collection, &options.labels, options.batch_words.unwrap_or(FULL_WORDS), control);
    let with_names = |batches| {
        let everyone = (options.keeping() == Keeping::All).then(|| Directory::new(collection, control));
        Ok((batches, everyone.transpose()?))
    };
    let (batches, everyone) = match batches.and_then(with_names) {
        Err(Error::Limit(limit)) => {
            let coverage = uncovered(collection.len(), count_transitions(collection, &unlimited)?, Some(limit));
            return Summarized::new(catalogue, collection, None, coverage, options, unlimited);
        }
        prepared => prepared?,
    };

    let scope = Scope::whole(collection, &options.labels);
    let outcome = find_uses(&scope, &batches, Planner::new(batches.words, options), &mut catalogue, control);
    let stopped_at = match outcome.and_then(|()| catalogue.cover.confirm(scope.cover(), "the summary")) {
        Ok(()) => batches.are_cut_to_fit.then_some(Limit::Memory),
        Err(Error::Limit(limit)) => Some(limit),
        Err(error) => return Err(error),
    };
    let coverage = uncovered(collection.len(), batches.transitions, stopped_at);
    Summarized::new(catalogue, collection, everyone, coverage, options, unlimited)
}

/// Adds each net to the `catalogue` once: batch by batch for as long as learning pays, and then by replay.
fn find_uses(
    scope: &Scope<'_>,
    batches: &Batches,
    mut planner: Planner,
    catalogue: &mut Catalogue,
    control: &Control,
) -> Result<()> {
    let mut rest = batches.order.as_slice();
    for batch in batches.cut(&batches.order, batches.batch_words) {
        let nets = TypedNets::load(scope, batch, control)?;
        let (uses, outcome) = planner.plan(&nets, control);
        let uses_in = |net| uses.get(net).map_or(&[][..], Vec::as_slice);
        catalogue.add(&nets, uses_in, control)?;
        outcome?;
        rest = &rest[batch.len()..];
        let rest_share = rest.len() as f64 / batches.order.len() as f64;
        if rest.is_empty() || rest_share > MOST_REPLAYED {
            continue;
        }
        let learnt_gain = gain(&nets, uses_in);
        let probe: Vec<_> = rest.iter().copied().step_by(1 + rest.len() * PROBES_PER_BATCH / batch.len()).collect();
        let probe = TypedNets::load(scope, &probe, control)?;
        let replayed_gain = gain(&probe, planner.replayer(&probe, control)?);
        if (learnt_gain - replayed_gain) * rest_share <= MOST_LOST * learnt_gain {
            break;
        }
    }
    // In the order of the collection, a chunk lies in few shards.
    let mut rest = rest.to_vec();
    rest.par_sort_unstable();
    batches.cut(&rest, batches.batch_words / CHUNKS_PER_BATCH).try_for_each(|chunk| {
        let nets = TypedNets::load(scope, chunk, control)?;
        catalogue.add(&nets, planner.replayer(&nets, control)?, control)
    })
}

/// The share of the transitions of `nets` that their uses save, were the fragments free.
fn gain<U: AsRef<[Use]>>(nets: &TypedNets, uses_in: impl Fn(usize) -> U + Sync) -> f64 {
    let in_net = |net| uses_in(net).as_ref().iter().map(|found| u64::from(found.top().size) - 1).sum::<u64>();
    let saved: u64 = (0..nets.graphs.len()).into_par_iter().map(in_net).sum();
    saved as f64 / nets.graphs.iter().map(|graph| graph.len()).sum::<usize>().max(1) as f64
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
