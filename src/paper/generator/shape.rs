//! The settings of the generator.

use crate::net::Class;
use crate::{Error, Result};

/// The most arcs that the settings may allow one net, which has to fit in memory on every thread.
const MAX_ARCS: u64 = 1 << 24;

/// What random nets look like.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// The most transitions of a net: the paper's U, or its g when planting.
    pub transitions: u32,
    /// The most places of a transition: the paper's H.
    pub degree: u32,
    /// Gives every net exactly `transitions` transitions.
    pub fixed_transitions: bool,
    /// Gives every transition exactly `degree` places.
    pub fixed_degree: bool,
    /// The number of transition labels: `e0`, `e1`, ….
    pub transition_labels: u32,
    /// The number of place labels: `c0`, `c1`, ….
    pub place_labels: u32,
    /// The class that every net is in.
    pub class: Class,
}

impl Shape {
    /// The size of either alphabet unless it is set.
    pub const DEFAULT_LABELS: u32 = 26;

    /// Condition/event nets of 1 to `transitions` transitions with 1 to `degree` places each.
    pub fn new(transitions: u32, degree: u32) -> Self {
        Self {
            transitions,
            degree,
            fixed_transitions: false,
            fixed_degree: false,
            transition_labels: Self::DEFAULT_LABELS,
            place_labels: Self::DEFAULT_LABELS,
            class: Class::default(),
        }
    }

    /// Fails with [`Error::Settings`] if no net has this shape. Generating and planting do this too.
    pub fn validate(&self) -> Result<()> {
        let class = self.class;
        let fault = if self.transitions == 0 {
            "a net needs a transition: set --transitions to 1 or more".into()
        } else if self.degree == 0 {
            "a transition needs a place to be connected: set --degree to 1 or more".into()
        } else if self.transition_labels == 0 {
            "a transition needs a label: set --transition-labels to 1 or more".into()
        } else if self.place_labels == 0 {
            "a place needs a label: set --place-labels to 1 or more".into()
        } else if self.most_arcs() > MAX_ARCS {
            format!("a net could get more than {MAX_ARCS} arcs: lower --transitions or --degree")
        } else if class.has_binary_transitions() && (self.degree < 2 || self.fixed_degree && self.degree > 2) {
            format!("every transition of class {class} has two places: set --degree to 2")
        } else if class.has_unbranched_places() && self.degree == 1 && self.transitions > 2 {
            format!("class {class} cannot connect more than two transitions of degree 1: set --degree to 2 or more")
        } else {
            return Ok(());
        };
        Err(Error::Settings(fault))
    }

    pub(super) fn most_arcs(&self) -> u64 {
        u64::from(self.transitions) * u64::from(self.degree)
    }
}

/// What each class asks of the generator.
impl Class {
    pub(super) fn has_binary_transitions(self) -> bool {
        matches!(self, Self::SGraph | Self::WeightedSGraph)
    }

    pub(super) fn has_unbranched_places(self) -> bool {
        matches!(self, Self::TGraph | Self::WeightedTGraph | Self::Occurrence)
    }

    pub(super) fn has_weights(self) -> bool {
        matches!(self, Self::PlaceTransition | Self::WeightedSGraph | Self::WeightedTGraph)
    }
}
