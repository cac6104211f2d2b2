//! Step 4: pattern growth by minimal DFS codes, depth first and work-stolen across threads.
//!
//! A pattern grows by one transition with all of its links. Each of its *embeddings* carries the
//! *candidates* that could come next, and candidates with equal units form a *leg*: a child
//! pattern, with its embeddings. A child inherits its parent's candidates instead of searching
//! the net again, less those that are infrequent or that a minimal code would have taken first.
//!
//! A [`worker`] takes one leg at a time from the [`scheduler`], and turns it into a pattern with legs of its own
//! by [`extension`]. Where many descendants are in sight, [`projection`] comes first.

mod embedding;
mod exceptions;
mod extension;
mod judge;
mod parts;
mod projection;
mod run;
mod scheduler;
mod worker;

pub use run::Selection;
pub(crate) use run::{Found, Growth, PatternSink, Subtree};
pub(crate) use worker::grow;
