//! From the embeddings of a leg to the legs of its pattern.

mod cursor;
pub(super) mod extend;
mod finder;
mod general;
mod masked;
mod rules;
pub(super) mod split;
mod states;
mod sweep;
