//! Random nets: workflow nets like those of a process repository, and the paper's nets and planting.

mod process;
mod process_tree;

pub use process::ProcessGenerator;

pub use crate::net::Class;
pub use crate::paper::generator::{Generator, Planting, Shape};
