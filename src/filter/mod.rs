//! Step 3: code filtering, data-parallel across net graphs.
//!
//! 1. [`count_types`] scans the shards and counts hashed types in a small table.
//! 2. [`reduce`] scans them again, keeps the transitions that this [`Sieve`] lets through,
//!    identifies their types exactly, and merges the nets that have become identical.
//! 3. [`Database::new`] drops infrequent types and transitions without a frequent edge.
//!
//! A hash only ever rules something out. What passes is compared in full.

mod buckets;
mod chunk;
mod database;
mod edges;
mod reduce;
mod scan;
mod sketch;
mod symmetry;

pub(crate) use buckets::{Buckets, Sieve};
pub(crate) use database::{Database, GraphId};
pub(crate) use reduce::{Reduced, reduce};
pub(crate) use scan::{count_types, type_hash};
pub(crate) use sketch::ORIGIN_HEAD;
pub(crate) use symmetry::Symmetry;

/// Spreads the bits of a sum or product of hashes.
#[inline]
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ value >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ value >> 32
}
