//! Step 4: pattern growth by minimal DFS codes, work-stolen across threads.
//!
//! A pattern grows by one transition with all of its links. Each of its *embeddings* carries the
//! *candidates* that could come next, and candidates with equal units form a *leg*: a child
//! pattern, with its embeddings. A child inherits its parent's candidates instead of searching
//! the net again, less those that are infrequent or that a minimal code would have taken first.
//!
//! Where many descendants are in sight, the nets are first [projected](project) on the pattern.
//! A pattern with very many embeddings and few descendants is [streamed](stream) instead.

mod block;
mod candidates;
mod descendants;
mod exceptions;
mod extend;
mod forecast;
mod guide;
mod parent;
mod paths;
mod prefix;
mod project;
mod projection;
mod residual;
mod rules;
mod run;
mod sample;
mod scheduler;
mod small;
mod split;
mod states;
mod stream;
mod surroundings;
mod trial;
mod worker;

pub(crate) use guide::Guide;
pub use run::Selection;
pub(crate) use run::{Found, Growth, PatternSink, Subtree};
pub(crate) use worker::grow;
