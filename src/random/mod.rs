//! Random workflow nets, and what the paper's generator shares with them: seeded draws, and nets made in parallel.

mod batches;
mod process;
mod process_tree;
mod rng;

pub(crate) use batches::stream_batches;
pub use process::ProcessGenerator;
pub(crate) use rng::{NetRng, Purpose};

use crate::net::Text;

/// `prefix` followed by `number`.
pub(crate) fn numbered(prefix: &'static str, number: u64) -> Text {
    let mut text = Text::const_new(prefix);
    text.push_str(itoa::Buffer::new().format(number));
    text
}
