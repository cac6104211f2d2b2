//! Closed and maximal patterns.
//!
//! They are found in two steps. First come *contenders*: patterns with exact supports, among which is every
//! one that is wanted. Growth gives those that none of their own legs rules out. Where a projection has few
//! groups and a vast number of descendants, comparing the groups with each other gives them instead.
//! Then [`select`] drops each contender that lies within another.

mod common;
mod compare;
mod condenser;
mod containers;
mod contenders;
mod credit;
mod select;
mod tuning;
mod verify;

pub(crate) use condenser::Condenser;
pub(crate) use tuning::Tuning;
