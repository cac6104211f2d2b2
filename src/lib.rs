//! Finds the fragments that recur across a collection of Petri nets.

mod baseline;
mod code;
mod codec;
pub mod collection;
mod control;
mod error;
mod filter;
mod formats;
pub mod generate;
mod growth;
pub mod input;
mod limits;
pub mod mine;
pub mod net;
mod netgraph;
pub mod output;
pub mod pattern;
mod per_thread;
mod prefetch;
pub mod reservoir;
mod shard;
mod threshold;

pub use control::{Control, Phase, Progress};
pub use error::{Error, Limit, Result};
pub use limits::Limits;
pub use threshold::MinSupport;
