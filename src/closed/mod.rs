//! Closed and maximal patterns.
//!
//! They are found in two steps. First come *contenders*: patterns with exact supports, among which is every
//! one that is wanted. Growth gives those that none of their own legs rules out. Where a projection has few
//! groups and a vast number of descendants, comparing the groups with each other gives them instead.
//! Where growth is not done with a root for long, comparing whole nets [races](race) it. Then [`select`] drops each contender that lies within another.

mod common;
mod compare;
mod condenser;
mod conflicts;
mod containers;
mod contenders;
mod credit;
mod explain;
mod family;
mod pair;
mod race;
mod select;
mod source;
mod verify;

pub(crate) use condenser::Condenser;
