//! Finds the fragments that recur across a collection of Petri nets: its frequent complete subnets.
//!
//! | To | Call |
//! |---|---|
//! | read nets into memory | [`input::read`] |
//! | store them, to be mined without parsing | [`reservoir::pack`] |
//! | open files or reservoirs for mining | [`collection::Collection::open`] |
//! | find patterns, or count given ones | [`mine::mine`], [`mine::search`] |
//! | find those that have changed since an earlier run | [`since::mine`] |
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
pub mod collection;
pub mod compare;
mod counting;
mod database;
mod filter;
mod formats;
mod growth;
pub mod input;
pub mod labels;
mod matcher;
pub mod mine;
pub mod net;
mod netgraph;
pub mod output;
mod paper;
pub mod pattern;
mod random;
pub mod reservoir;
mod run;
mod shard;
pub mod since;
pub mod summarize;
mod util;

/// Random nets: workflow nets like those of a process repository, and the paper's nets and planting.
pub mod generate {
    pub use crate::net::Class;
    pub use crate::paper::generator::{Generator, Planting, Shape};
    pub use crate::random::ProcessGenerator;
}

pub use run::control::{Control, Phase, Progress};
pub use run::error::{Error, Limit, Result};
#[doc(hidden)]
pub use run::fallback::Fallback;
pub use run::limits::Limits;
#[doc(hidden)]
pub use run::memory::{MemoryBound, MemoryRoom};
pub use run::threshold::MinSupport;
