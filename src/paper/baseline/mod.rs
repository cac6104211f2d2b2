//! The paper's two baselines: gSpan on the net graphs, and gSpan on the nets themselves.
//!
//! gSpan finds every frequent connected subgraph, and most of those are no complete subnets.
//! Each subgraph's embeddings are therefore regrouped by the exact subnet that they cover.

mod encoding;
mod gspan;
mod regroup;

use crate::net::Net;
use crate::pattern::Canonical;
use crate::{Control, Result};
pub(crate) use encoding::Baseline;
use encoding::PlainEncoding;

/// Passes each frequent complete subnet to `found` once, with its support, from any thread.
///
/// A support is final when it is passed on, so what was found before a limit is exact.
pub(crate) fn mine(
    which: Baseline,
    nets: &[Net],
    min_support: u64,
    max_size: usize,
    control: &Control,
    found: &(dyn Fn(Canonical, u64) -> Result<()> + Sync),
) -> Result<()> {
    let (encoding, graphs) = PlainEncoding::new(which, nets, control)?;
    let miner = gspan::Miner {
        min_support,
        max_size,
        counts_towards_size: &|label| encoding.is_transition(label),
        control,
        report: &|edges, embeddings| {
            let subnets = regroup::complete_subnets(&encoding, edges, embeddings, control)?;
            let mut frequent = subnets.into_iter().filter(|&(_, support)| support >= min_support);
            frequent.try_for_each(|(subnet, support)| found(subnet, support).map(|()| control.advance(1)))
        },
    };
    miner.run(graphs)
}
