//! What exists only to reproduce the paper. The engine uses none of it.

pub(crate) mod baseline;
pub(crate) mod generator;
pub(crate) mod notation;
mod tagged;
pub(crate) mod undirected;
