//! The collection layer.
