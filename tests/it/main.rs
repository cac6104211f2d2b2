//! Tests of the library and the command, as one binary.

mod compare;
mod engine;
mod help;
mod labels;
mod occurrences;
mod output;
mod paper;
mod reading;
mod since;
mod storing;
mod summarize;
mod unattended;
