//! Mining a reservoir in parts, for `python -m pspan.cluster`. Not a stable interface: both
//! ends must be of one version, and check that they are.
//!
//! The coordinator works in rounds. In each it hands one request to whoever runs it, who has every
//! part answer and hands the replies back. Supports are only ever compared as sums over all parts.

mod coordinator;
mod message;
mod part;

pub use coordinator::Cluster;
pub(super) use coordinator::Workers;
pub use part::serve;
