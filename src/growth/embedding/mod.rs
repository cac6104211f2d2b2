//! How patterns and their embeddings are held, and what can be seen from one embedding.

pub(super) mod block;
mod lineage;
pub(super) mod parent;
pub(super) mod prefix;
pub(super) mod surroundings;
