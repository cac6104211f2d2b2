//! Reads the layouts of diagrams from their files.
