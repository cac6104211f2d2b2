//! Similar labels and label maps.
