//! Reads nets from files, folders, archives and standard input.
//!
//! `walk` lists the files. `unpack` opens one and cuts it into pieces of text, which `feed` groups
//! into batches on a thread of its own. `pipeline` parses the batches on the `rayon` pool and hands
//! the results on in order.

mod copies;
mod facts;
mod feed;
mod folders;
pub(crate) mod layouts;
mod meter;
mod names;
mod options;
mod piece;
mod pipeline;
mod probe;
pub(crate) mod repeats;
mod report;
mod reporter;
mod unpack;
mod walk;

use std::path::PathBuf;

pub(crate) use copies::is_clutter;
pub(crate) use facts::{Sighting, path_key, plain_name};
pub(crate) use names::distinguish;
pub use options::ReadOptions;
pub(crate) use pipeline::stream;
#[doc(hidden)]
pub use probe::holds_nets;
pub(crate) use report::Inventory;
pub use report::ReadReport;
pub(crate) use walk::{KnownNets, Listing, MANIFEST, list};

use crate::net::Net;
pub use crate::net::label_options::SbmlLabels;
use crate::{Control, Result};

/// The most bytes of a file that is read whole, as PNML is.
pub const LARGEST_WHOLE_FILE: u64 = crate::formats::limits::TEXT as u64;

/// Consecutive nets, which may be parsed only as they are taken.
pub(crate) type Nets<'a> = &'a mut dyn Iterator<Item = Net>;

/// Reads all nets of the inputs into memory, in order.
///
/// An input is a file, a folder, an archive, or `-` for standard input. One that holds no net is an error.
pub fn read(inputs: &[PathBuf], options: &ReadOptions, control: &Control) -> Result<(Vec<Net>, ReadReport)> {
    let mut nets = Vec::new();
    let listing = list(inputs, &options.leave_out, control, &mut |_| None)?;
    let gather = |batch: Nets<'_>| Ok(Vec::from_iter(batch));
    let (report, _) = stream(inputs, listing, options, control, gather, |batch| {
        nets.extend(batch);
        Ok(())
    })?;
    Ok((nets, report))
}
