//! Small tools that know nothing of nets.

pub(crate) mod codec;
pub(crate) mod dedup;
pub(crate) mod encoding;
pub(crate) mod hash;
pub(crate) mod in_order;
pub(crate) mod mask;
pub(crate) mod per_thread;
pub(crate) mod prefetch;
pub(crate) mod slice_set;
