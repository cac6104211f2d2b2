//! The classes of nets that the paper names.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::{Arc, ArcKind, Net};
use crate::{Error, Result};

/// A class of nets.
///
/// Classes overlap, and each holds every complete subnet of its nets. So a place of a T-graph
/// may lack its input or output, and an inhibitor net need not have an inhibitor arc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Pure condition/event nets: normal arcs of weight 1, no self-loop, no capacity above 1.
    #[default]
    ConditionEvent,
    /// Place/transition nets: normal arcs, with any weights and capacities.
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
    pub const ALL: &[Self] = &[
        Self::ConditionEvent,
        Self::PlaceTransition,
        Self::SGraph,
        Self::TGraph,
        Self::WeightedSGraph,
        Self::WeightedTGraph,
        Self::FreeChoice,
        Self::Occurrence,
        Self::Inhibitor,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::ConditionEvent => "ce",
            Self::PlaceTransition => "pt",
            Self::SGraph => "s-graph",
            Self::TGraph => "t-graph",
            Self::WeightedSGraph => "weighted-s-graph",
            Self::WeightedTGraph => "weighted-t-graph",
            Self::FreeChoice => "free-choice",
            Self::Occurrence => "occurrence",
            Self::Inhibitor => "inhibitor",
        }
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

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|class| class.name() == text).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|class| class.name()).collect();
            Error::Settings(format!("choose one of {}", names.join(", ")))
        })
    }
}

/// The numbers of arcs into and out of a node.
#[derive(Clone, Copy, Default)]
struct Degree {
    inputs: u32,
    outputs: u32,
}

struct Structure<'a> {
    /// With its arcs sorted and parallel ones merged.
    net: Cow<'a, Net>,
    places: Vec<Degree>,
    transitions: Vec<Degree>,
    normal: bool,
    unweighted: bool,
}

impl<'a> Structure<'a> {
    fn of(net: &'a Net) -> Self {
        let mut net = Cow::Borrowed(net);
        if !net.arcs.is_sorted_by(|a, b| (a.transition, a.place, a.kind) < (b.transition, b.place, b.kind)) {
            net.to_mut().merge_parallel_arcs();
        }
        let mut places = vec![Degree::default(); net.places.len()];
        let mut transitions = vec![Degree::default(); net.transitions.len()];
        let (mut normal, mut unweighted) = (true, true);
        for arc in &net.arcs {
            let (input, output) = (arc.kind == ArcKind::Input, arc.kind == ArcKind::Output);
            transitions[arc.transition.index()].inputs += u32::from(input);
            transitions[arc.transition.index()].outputs += u32::from(output);
            places[arc.place.index()].inputs += u32::from(output);
            places[arc.place.index()].outputs += u32::from(input);
            normal &= input || output;
            unweighted &= arc.weight == 1;
        }
        Self { net, places, transitions, normal, unweighted }
    }

    fn is(&self, class: Class) -> bool {
        let ordinary = self.normal && self.unweighted;
        let arcs = &self.net.arcs;
        match class {
            Class::ConditionEvent => {
                ordinary
                    && self.net.places.iter().all(|place| place.capacity.is_none_or(|capacity| capacity == 1))
                    && arcs.is_sorted_by(|a, b| (a.transition, a.place) != (b.transition, b.place))
            }
            Class::PlaceTransition => self.normal,
            Class::SGraph => ordinary && self.is(Class::WeightedSGraph),
            Class::TGraph => ordinary && self.is(Class::WeightedTGraph),
            Class::WeightedSGraph => self.normal && self.transitions.iter().all(|t| t.inputs == 1 && t.outputs == 1),
            Class::WeightedTGraph => self.normal && self.places.iter().all(|p| p.inputs <= 1 && p.outputs <= 1),
            Class::FreeChoice => {
                ordinary
                    && self.arcs(ArcKind::Input).all(|arc| {
                        self.places[arc.place.index()].outputs == 1
                            || self.transitions[arc.transition.index()].inputs == 1
                    })
            }
            Class::Occurrence => self.is(Class::TGraph) && self.t_graph_is_acyclic(),
            Class::Inhibitor => !arcs.iter().any(|arc| matches!(arc.kind, ArcKind::Reset | ArcKind::Read)),
        }
    }

    fn arcs(&self, kind: ArcKind) -> impl Iterator<Item = &Arc> {
        self.net.arcs.iter().filter(move |arc| arc.kind == kind)
    }

    /// Removes transitions whose predecessors are all gone. Those on a cycle stay.
    fn t_graph_is_acyclic(&self) -> bool {
        let mut consumers = vec![None; self.places.len()];
        let mut waiting = vec![0; self.transitions.len()];
        for arc in self.arcs(ArcKind::Input) {
            consumers[arc.place.index()] = Some(arc.transition.index());
            waiting[arc.transition.index()] += self.places[arc.place.index()].inputs;
        }
        let mut ready: Vec<_> = (0..waiting.len()).filter(|&transition| waiting[transition] == 0).collect();
        while let Some(transition) = ready.pop() {
            let first = self.net.arcs.partition_point(|arc| arc.transition.index() < transition);
            let own = self.net.arcs[first..].iter().take_while(|arc| arc.transition.index() == transition);
            for next in own.filter(|arc| arc.kind == ArcKind::Output).filter_map(|arc| consumers[arc.place.index()]) {
                waiting[next] -= 1;
                if waiting[next] == 0 {
                    ready.push(next);
                }
            }
        }
        waiting.iter().all(|&count| count == 0)
    }
}
