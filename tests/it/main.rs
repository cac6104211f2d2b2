//! Tests of the library and the command, as one binary.

mod engine;
mod output;
mod paper;
mod reading;
mod storing;
