//! The patterns that tell two groups of nets apart.
//!
//! Each closed pattern of both groups together gets Fisher's exact test, and Tarone's rule corrects for the number of
//! tests. The test takes nets as independent, so copies inflate it. It shows association, not cause.
//!
//! ```
//! use pspan::Control;
//! use pspan::collection::Collection;
//! use pspan::compare::{CompareOptions, Groups, Side, compare};
//! use pspan::net::Net;
//!
//! let (late, on_time): (Net, Net) = ("check(-a,+b) redo(-b,+a)".parse()?, "check(-a,+b) pay(-b)".parse()?);
//! let collection = Collection::from_nets(&[vec![late; 6], vec![on_time; 4]].concat())?;
//! let groups = Groups::new(["late", "on time"], (0..10).map(|net| Some(Side::BOTH[net / 6])))?;
//!
//! let findings = compare(&collection, &groups, &CompareOptions::default(), &Control::default())?.to_vec()?;
//! let mut supports: Vec<_> = findings.iter().map(|finding| finding.contrast.supports).collect();
//! supports.sort();
//! assert_eq!(supports, [[0, 4], [6, 0]]);
//! # Ok::<(), pspan::Error>(())
//! ```

mod comparison;
mod findings;
mod fisher;
mod groups;
mod options;
mod table;
mod tarone;

use std::ops::Range;

pub use comparison::{Comparison, compare};
pub use findings::{Contrast, Finding, Group, Side, Verdict};
pub use groups::Groups;
pub use options::CompareOptions;
pub use table::GroupTable;

/// The first number of `range` from which on `holds` does, or else its end.
fn first_that(mut range: Range<u64>, holds: impl Fn(u64) -> bool) -> u64 {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if holds(middle) { range.start..middle } else { middle + 1..range.end };
    }
    range.start
}
