//! Finds the fragments that recur across a collection of Petri nets: its frequent complete subnets.
//!
//! | To | Call |
//! |---|---|
//! | read nets into memory | [`input::read`] |
//! | store them, to be mined without parsing | [`reservoir::pack`] |
//! | open files or reservoirs for mining | [`collection::Collection::open`] |
//! | find patterns, or count given ones | [`mine::mine`], [`mine::search`] |
//! | find the patterns that tell two groups apart | [`compare::compare`] |
//! | write nets or patterns | [`output::Writer`] |
//!
//! Nothing here prints or exits. Calls run on the current `rayon` pool, and a [`Control`] watches or stops them.
//!
//! ```
//! use pspan::collection::Collection;
//! use pspan::mine::{Options, Selection, mine};
//! use pspan::net::Net;
//! use pspan::{Control, MinSupport};
//!
//! let nets: [Net; 2] = [
//!     "pick(-order,+goods) pack(-goods,+parcel) post(-parcel)".parse()?,
//!     "pick(-order,+goods) pack(-goods,+parcel) hand over(-parcel)".parse()?,
//! ];
//! let collection = Collection::from_nets(&nets)?;
//!
//! let mut options = Options::new(MinSupport::nets(2));
//! options.selection = Selection::Closed;
//! let patterns = mine(&collection, &options, &Control::default())?.to_vec()?;
//!
//! assert_eq!(patterns.len(), 1);
//! assert_eq!((patterns[0].size(), patterns[0].support), (2, 2));
//! # Ok::<(), pspan::Error>(())
//! ```

mod closed;
mod code;
mod codec;
pub mod collection;
pub mod compare;
mod control;
mod database;
mod error;
mod filter;
mod formats;
mod growth;
mod hash;
mod in_order;
pub mod input;
pub mod labels;
mod limits;
mod matcher;
pub mod mine;
pub mod net;
mod netgraph;
pub mod output;
mod paper;
pub mod pattern;
mod per_thread;
mod prefetch;
mod random;
pub mod reservoir;
mod shard;
mod slice_set;
mod stop;
pub mod summarize;
mod support;
mod threshold;

/// Random nets: workflow nets like those of a process repository, and the paper's nets and planting.
pub mod generate {
    pub use crate::net::Class;
    pub use crate::paper::generator::{Generator, Planting, Shape};
    pub use crate::random::ProcessGenerator;
}

pub use control::{Control, Phase, Progress};
pub use error::{Error, Limit, Result};
pub use limits::Limits;
pub use threshold::MinSupport;
