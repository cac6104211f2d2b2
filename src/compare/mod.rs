//! The patterns that tell two groups of nets apart.

mod findings;

pub use findings::{Contrast, Finding, Group, Side, Verdict};
