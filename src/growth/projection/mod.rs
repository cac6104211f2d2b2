//! Cutting every net down to what a pattern's descendants can use, and merging again.
//!
//! Each embedding becomes a residual. Equal residuals of one net are one embedding from then on, and
//! nets with the same set of residuals are one group. Growth then goes on in those graphs alone.

pub(super) mod building;
mod descendants;
pub(super) mod forecast;
pub(super) mod merged;
pub(super) mod paths;
pub(super) mod projector;
mod residual;
mod trial;
