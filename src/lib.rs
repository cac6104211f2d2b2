//! Finds the fragments that recur across a collection of Petri nets.

mod baseline;
mod code;
pub mod collection;
mod control;
mod error;
mod formats;
pub mod generate;
pub mod input;
pub mod net;
mod netgraph;
pub mod output;
pub mod pattern;
pub mod reservoir;
mod shard;
mod threshold;

pub use control::{Control, Phase, Progress};
pub use error::{Error, Limit, Result};
pub use threshold::MinSupport;
