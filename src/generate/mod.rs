//! The paper's random nets, and the planting of known patterns in a collection.

mod class;
mod dice;
mod draft;
mod generator;
mod hosts;
mod planting;
mod shape;

pub use class::Class;
pub use generator::Generator;
pub use planting::Planting;
pub use shape::Shape;
