//! The nets of many shards, decoded in parallel and handed over in order.

use std::ops::Range;
use std::sync::Arc;

use super::Shard;
use crate::net::Net;
use crate::util::in_order::in_order;
use crate::{Control, Result};

/// A batch ends at whichever comes first. Both keep its decoded nets within a core's cache.
const BATCH_NETS: usize = 256;
const BATCH_WORDS: usize = 32 << 10;

/// Calls `prepare` on batches of nets, with the position of the first, and `consume` on the results.
/// Each net is a step of the current phase.
pub(crate) fn stream_nets<T: Send>(
    shards: impl Iterator<Item = Result<Shard>> + Send,
    control: &Control,
    prepare: impl Fn(u64, Vec<Net>) -> Result<T> + Sync,
    consume: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let mut nets_before = 0;
    let batches = shards.flat_map(|shard| match shard {
        Ok(shard) => {
            let (shard, offset) = (Arc::new(shard), nets_before);
            nets_before += shard.len() as u64;
            batches(&shard).map(|nets| Ok((shard.clone(), offset, nets))).collect()
        }
        Err(error) => vec![Err(error)],
    });
    let decode = |batch: Result<(Arc<Shard>, u64, Range<usize>)>| {
        control.check()?;
        let (shard, offset, nets) = batch?;
        let prepared = prepare(offset + nets.start as u64, shard.nets(nets.clone()))?;
        control.advance(nets.len() as u64);
        Ok(prepared)
    };
    in_order(batches, decode, consume)
}

fn batches(shard: &Shard) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let (start, mut words) = (end, 0);
        while end < shard.len() && end - start < BATCH_NETS && words < BATCH_WORDS {
            words += shard.record_len(end);
            end += 1;
        }
        (start < end).then_some(start..end)
    })
}
