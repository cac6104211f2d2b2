//! Counting a given [`Tree`] of patterns, chunk by chunk.
//!
//! Supports over disjoint chunks add up. So a tree that a sample [predicts](predict) can be counted in flat memory,
//! on other machines or on other nights. Each chunk also bounds the tree's *border*, the patterns just outside it.
//! If none of those can be frequent, the tree holds every frequent pattern; otherwise it is revised.
//! All counts say which nets they cover, and the [`Ledger`] accepts only a sum that has each net once.
//!
//! A [`Counter`] stores no embeddings. It [walks](walker) each net along the tree, one table lookup a candidate,
//! and walks equal [residuals](residuals) only once.

mod chunk;
mod counter;
mod counts;
mod inspector;
mod ledger;
mod legs;
mod lineup;
mod marks;
mod masked;
mod plan;
mod predict;
mod residuals;
mod steps;
mod tree;
mod twins;
mod type_border;
mod walker;

pub(crate) use chunk::Chunk;
pub(crate) use counter::Counter;
pub(crate) use counts::{Counts, Misses};
pub(crate) use ledger::Ledger;
pub(crate) use plan::Goal;
pub(crate) use predict::{Allowance, Prediction, Predictor};
pub(crate) use tree::Tree;
