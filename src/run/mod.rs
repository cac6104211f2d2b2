//! What every call is given, and how it ends: its threshold, its control, its limits and its errors.

pub(crate) mod control;
pub(crate) mod descent;
pub(crate) mod error;
pub(crate) mod fallback;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod shares;
pub(crate) mod stop;
pub(crate) mod threshold;
pub(crate) mod tuning;
mod watch;
