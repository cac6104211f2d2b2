//! The classes of nets that the paper names.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use super::{ArcKind, Net, Structure, Traits};
use crate::Error;

/// A class of nets.
///
/// Classes overlap, and each holds every complete subnet of its nets. So a place of a T-graph
/// may lack its input or output, and an inhibitor net need not have an inhibitor arc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case", parse_err_ty = Error, parse_err_fn = unknown_class)]
#[non_exhaustive]
pub enum Class {
    /// Pure condition/event nets: normal arcs of weight 1, no self-loop, no capacity above 1.
    #[default]
    #[strum(serialize = "ce")]
    ConditionEvent,
    /// Place/transition nets: normal arcs, with any weights and capacities.
    #[strum(serialize = "pt")]
    PlaceTransition,
    /// Each transition has one input and one output, of weight 1.
    SGraph,
    /// Each place has at most one input and one output, of weight 1.
    TGraph,
    /// S-graphs with any weights.
    WeightedSGraph,
    /// T-graphs with any weights.
    WeightedTGraph,
    /// Weights are 1, and transitions that share an input have no other input.
    FreeChoice,
    /// T-graphs without a cycle.
    Occurrence,
    /// Place/transition nets that may also have inhibitor arcs.
    Inhibitor,
}

impl Class {
    /// The paper's basic class, then its eight further ones.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What its nets are, in a line.
    pub fn description(self) -> &'static str {
        match self {
            Self::ConditionEvent => "condition/event net: pt with no weight or capacity above 1, no self-loop",
            Self::PlaceTransition => "place/transition net: only normal arcs",
            Self::SGraph => "state machine: each transition has one input and one output",
            Self::TGraph => "marked graph: each place has at most one input and one output",
            Self::WeightedSGraph => "s-graph that may have weights",
            Self::WeightedTGraph => "t-graph that may have weights",
            Self::FreeChoice => "transitions that share an input have no other input; no weights",
            Self::Occurrence => "t-graph without a cycle",
            Self::Inhibitor => "pt that may have inhibitor arcs",
        }
    }

    /// Whether `net` is of this class.
    pub fn contains(self, net: &Net) -> bool {
        Structure::of(net).is(self)
    }

    /// Every class that contains `net`, for the price of one [`contains`](Self::contains).
    pub fn of(net: &Net) -> impl Iterator<Item = Self> {
        let structure = Structure::of(net);
        Self::ALL.iter().copied().filter(move |&class| structure.is(class))
    }
}

impl Structure {
    pub fn is(&self, class: Class) -> bool {
        let at_most_inhibits = !self.traits.has(ArcKind::Reset) && !self.traits.has(ArcKind::Read);
        let normal = at_most_inhibits && !self.traits.has(ArcKind::Inhibitor);
        let ordinary = normal && !self.traits.has(Traits::WEIGHT);
        match class {
            Class::ConditionEvent => {
                ordinary && self.capacity.is_none_or(|most| most == 1) && !self.traits.has(Traits::SEVERAL_ARCS)
            }
            Class::PlaceTransition => normal,
            Class::SGraph => ordinary && self.is(Class::WeightedSGraph),
            Class::TGraph => ordinary && self.is(Class::WeightedTGraph),
            Class::WeightedSGraph => normal && self.has_simple_transitions(),
            Class::WeightedTGraph => normal && self.has_simple_places(),
            Class::FreeChoice => ordinary && self.has_free_choices(),
            Class::Occurrence => self.is(Class::TGraph) && self.t_graph_is_acyclic(),
            Class::Inhibitor => at_most_inhibits,
        }
    }
}

fn unknown_class(_: &str) -> Error {
    let names: Vec<_> = Class::ALL.iter().map(|class| class.name()).collect();
    Error::Settings(format!("choose one of {}", names.join(", ")))
}
