//! What a look at the labels suggests.

pub(super) use crate::labels::has_generated_places as has_numbered_places;
