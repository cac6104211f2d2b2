//! The layout of diagrams.
