//! Nets that are made in parallel and used in order.

use crate::net::Net;
use crate::util::in_order::in_order;
use crate::{Control, Phase, Result};

/// Both keep a batch within a core's cache.
const ARCS_PER_BATCH: u64 = 1 << 14;
const NETS_PER_BATCH: u64 = 256;

/// Makes `nets` nets of some `arcs` arcs each. `prepare` gets batches of them, and `consume` its results.
pub(crate) fn stream_batches<T: Send>(
    nets: u64,
    arcs: u64,
    net_at: impl Fn(u64) -> Net + Sync,
    control: &Control,
    prepare: impl Fn(Vec<Net>) -> Result<T> + Sync,
    consume: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    control.begin(Phase::Generating, Some(nets));
    let batch_size = (ARCS_PER_BATCH / arcs).clamp(1, NETS_PER_BATCH);
    let make = |first: u64| {
        control.check()?;
        let count = batch_size.min(nets - first);
        let prepared = prepare((first..first + count).map(&net_at).collect())?;
        control.advance(count);
        Ok(prepared)
    };
    in_order((0..nets).step_by(batch_size as usize), make, consume)
}
