//! The baseline layer.
