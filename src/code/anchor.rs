//! A whole pattern, shrunk to one transition.

use super::alphabet::{PortId, TypeId};
use super::unit::PlaceClass;
use crate::net::TransitionId;

/// In a *residual*, what is left of a net around one embedding of a pattern, the first transition
/// stands for the pattern. Its ports are the classes of the pattern's places.
#[derive(Clone, Debug, Default)]
pub(crate) struct Anchor {
    /// The pattern's number of transitions.
    pub size: usize,
    /// For each port, its class. Sorted.
    pub classes: Vec<PlaceClass>,
}

impl Anchor {
    pub const NODE: TransitionId = TransitionId(0);
    /// No other transition has it.
    pub const TYPE: TypeId = TypeId(u32::MAX >> 1);

    #[inline]
    pub fn class(&self, port: PortId) -> PlaceClass {
        self.classes[port.index()]
    }

    pub fn port(&self, class: PlaceClass) -> PortId {
        PortId(self.classes.partition_point(|&other| other < class) as u32)
    }
}
