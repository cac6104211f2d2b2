//! The netgraph layer.
