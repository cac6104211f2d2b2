//! Step 3: code filtering, data-parallel across net graphs.
//!
//! 1. [`count_types`] scans the shards and counts hashed types in a small table.
//! 2. [`reduce`] scans them again, keeps the transitions that this [`Sieve`] lets through,
//!    identifies their types exactly, and merges the nets that have become identical.
//! 3. [`Reduced::into_graphs`] drops the types that are infrequent after all, and builds the graphs.
//!
//! A hash only ever rules something out. What passes is compared in full.

mod buckets;
mod cover;
mod graphs;
mod reduce;
mod relabelled;
mod sample;
mod scope;
mod selector;
mod sketch;
mod sketcher;

pub(crate) use buckets::{Buckets, Sieve, count_types, count_types_in};
pub(crate) use cover::Cover;
pub(crate) use graphs::Filtered;
pub(crate) use reduce::{Reduced, ReducedPart, reduce};
pub(crate) use relabelled::Relabelled;
pub(crate) use sample::{Sampler, sample_nets};
pub(crate) use scope::{Scope, Slice};
pub(crate) use selector::{SelectedNet, Selector};
pub(crate) use sketch::{Sketch, slot_ports};
pub(crate) use sketcher::{Sketcher, TypeFilter};
