//! From the embeddings of a leg to the legs of its pattern.

mod candidates;
pub(super) mod extend;
mod look_ahead;
mod masked;
mod rules;
pub(super) mod split;
mod states;
