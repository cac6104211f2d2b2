//! The few fragments that a collection is made of, and where they are used.
