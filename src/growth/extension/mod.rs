//! From the embeddings of a leg to the legs of its pattern.

mod candidates;
pub(super) mod extend;
mod rules;
mod small;
pub(super) mod split;
mod states;
