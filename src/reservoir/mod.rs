//! The reservoir layer.
