//! Runs that nobody watches.
