//! Random nets: workflow nets like those of a process repository, and the paper's nets and planting.

pub use crate::net::Class;
pub use crate::paper::generator::{Generator, Planting, Shape};
pub use crate::random::ProcessGenerator;
