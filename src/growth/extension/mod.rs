//! From the embeddings of a leg to the legs of its pattern.

mod candidates;
pub(super) mod extend;
mod fetch;
mod masked;
mod rules;
pub(super) mod split;
mod states;
