//! Puts a net together, with the checks that all formats share.

use std::hint::select_unpredictable;

use super::fault::Quoted;
use super::ids::{NodeId, NodeTable};
use super::limits;
use super::values::SpecialKind;
use crate::Control;
use crate::net::{ArcKind, Net, PlaceId, Text, TransitionId, tidy, tidy_if_needed};

/// A net under construction. Methods fail with a bare cause, to which the reader adds the position.
pub(super) struct Builder<'a> {
    control: &'a Control,
    net: Net,
    ids: NodeTable,
    /// Whether a place and a transition may have one id.
    apart: bool,
}

impl<'a> Builder<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, net: Net::default(), ids: NodeTable::default(), apart: false }
    }

    /// With room for so many places, transitions and arcs.
    pub fn with_capacity(control: &'a Control, [places, transitions, arcs]: [usize; 3]) -> Self {
        let mut builder = Self { ids: NodeTable::with_capacity(places + transitions), ..Self::new(control) };
        builder.net.places.reserve_exact(places);
        builder.net.transitions.reserve_exact(transitions);
        builder.net.arcs.reserve_exact(arcs);
        builder
    }

    /// For formats that name places and transitions separately.
    pub fn with_separate_names(control: &'a Control) -> Self {
        Self { apart: true, ..Self::new(control) }
    }

    #[inline(always)]
    pub fn add_place(&mut self, id: &str, label: &str, capacity: Option<u64>) -> Result<PlaceId, String> {
        self.register(id, NodeId::Place(PlaceId(self.net.places.len() as u32)))?;
        Ok(self.net.add_place(id, &*tidy_if_needed(label), capacity))
    }

    #[inline(always)]
    pub fn add_transition(&mut self, id: &str, label: &str) -> Result<TransitionId, String> {
        self.register(id, NodeId::Transition(TransitionId(self.net.transitions.len() as u32)))?;
        Ok(self.net.add_transition(id, &*tidy_if_needed(label)))
    }

    #[inline(always)]
    fn register(&mut self, id: &str, node: NodeId) -> Result<(), String> {
        check_nodes(self.ids.len())?;
        self.poll(self.ids.len())?;
        let clashes = |known: NodeId| !self.apart || known.is_place() == node.is_place();
        if self.ids.insert(&self.net, id, node, clashes) { Ok(()) } else { Err(repeated_id(id)) }
    }

    #[inline(always)]
    fn poll(&self, count: usize) -> Result<(), String> {
        if count % 1024 == 1023 { check_control(self.control) } else { Ok(()) }
    }

    /// The node of this name, which is added if it is new.
    pub fn mention(&mut self, id: &str, as_place: bool) -> Result<NodeId, String> {
        match self.find(id, |node| node.is_place() == as_place) {
            Some(node) => Ok(node),
            None if as_place => self.add_place(id, id, None).map(NodeId::Place),
            None => self.add_transition(id, id).map(NodeId::Transition),
        }
    }

    pub fn set_label(&mut self, node: NodeId, label: &str) {
        match node {
            NodeId::Place(place) => self.net.places[place.index()].label = tidy(label),
            NodeId::Transition(transition) => self.net.transitions[transition.index()].label = tidy(label),
        }
    }

    #[inline(always)]
    fn find(&self, id: &str, wanted: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        self.ids.find(&self.net, id, wanted)
    }

    #[inline(always)]
    pub fn node(&self, id: &str) -> Option<NodeId> {
        self.find(id, |_| true)
    }

    pub fn place(&self, id: &str) -> Result<PlaceId, String> {
        match self.find(id, NodeId::is_place) {
            Some(NodeId::Place(place)) => Ok(place),
            _ => Err(format!("an arc names {}, which is not a place of the net", Quoted(id))),
        }
    }

    pub fn transition(&self, id: &str) -> Result<TransitionId, String> {
        match self.find(id, |node| !node.is_place()) {
            Some(NodeId::Transition(transition)) => Ok(transition),
            _ => Err(format!("an arc names {}, which is not a transition of the net", Quoted(id))),
        }
    }

    /// Adds an arc between two ids.
    #[inline(always)]
    pub fn connect(&mut self, source: &str, target: &str, special: SpecialKind, weight: u64) -> Result<(), String> {
        let unknown = |id| Err(format!("{}: no node has the id {}", describe(source, target), Quoted(id)));
        let Some(from) = self.node(source) else { return unknown(source) };
        let Some(to) = self.node(target) else { return unknown(target) };
        self.join(from, to, special, weight)
    }

    /// Adds an arc between two nodes. A special arc may be drawn either way.
    #[inline(always)]
    pub fn join(&mut self, source: NodeId, target: NodeId, special: SpecialKind, weight: u64) -> Result<(), String> {
        let is_input = source.is_place();
        if is_input == target.is_place() {
            let arc = describe(source.id_in(&self.net), target.id_in(&self.net));
            return Err(format!("{arc} joins two {}", if is_input { "places" } else { "transitions" }));
        }
        let transition = TransitionId(select_unpredictable(is_input, target.position(), source.position()));
        let place = PlaceId(select_unpredictable(is_input, source.position(), target.position()));
        let normal = select_unpredictable(is_input, ArcKind::Input, ArcKind::Output);
        self.add_arc(transition, place, special.unwrap_or(normal), weight)
    }

    #[inline(always)]
    pub fn add_arc(
        &mut self,
        transition: TransitionId,
        place: PlaceId,
        kind: ArcKind,
        weight: u64,
    ) -> Result<(), String> {
        check_arcs(self.net.arcs.len())?;
        self.poll(self.net.arcs.len())?;
        match (weight, kind) {
            (1.., _) => self.net.add_arc(transition, place, kind, weight),
            (0, ArcKind::Inhibitor | ArcKind::Reset) => return Err(self.weightless(transition, place)),
            // It moves no token and asks for none.
            (0, _) => {}
        }
        Ok(())
    }

    #[cold]
    fn weightless(&self, transition: TransitionId, place: PlaceId) -> String {
        let arc = describe(&self.net.places[place.index()].id, &self.net.transitions[transition.index()].id);
        format!("{arc} has weight 0: an inhibitor or reset arc weighs 1 or more")
    }

    /// The net, with parallel arcs merged and ids unique.
    pub fn finish(mut self, name: &str) -> Result<Net, String> {
        if self.apart {
            self.rename_clashing_transitions();
        }
        self.net.name = name.into();
        self.net.merge_parallel_arcs();
        match self.net.arcs.iter().find(|arc| arc.weight > limits::AMOUNT) {
            None => Ok(self.net),
            Some(arc) => Err(format!(
                "the arcs between {} and {} weigh more than the limit of {}",
                Quoted(&self.net.places[arc.place.index()].id),
                Quoted(&self.net.transitions[arc.transition.index()].id),
                limits::AMOUNT
            )),
        }
    }

    /// Gives a transition that is named like a place the id `name#2`, or the next that is free.
    fn rename_clashing_transitions(&mut self) {
        let mut renamed = Vec::new();
        for (index, transition) in self.net.transitions.iter().enumerate() {
            if self.find(&transition.id, NodeId::is_place).is_some() {
                let mut ids = (2u64..).map(|number| format!("{}#{number}", transition.id));
                renamed.extend(ids.find(|id| self.node(id).is_none()).map(|id| (index, Text::from(id))));
            }
        }
        for (index, id) in renamed {
            self.net.transitions[index].id = id;
        }
    }
}

pub(super) fn repeated_id(id: &str) -> String {
    format!("two nodes have the id {}", Quoted(id))
}

/// Lets a cancelled run leave a huge net. The caller sees the same flag, and so never shows this cause.
#[inline]
pub(super) fn check_control(control: &Control) -> Result<(), String> {
    control.check().map_err(|error| error.to_string())
}

/// Fails if a net of `count` nodes has no room for another.
#[inline(always)]
pub(super) fn check_nodes(count: usize) -> Result<(), String> {
    if count < limits::NODES { Ok(()) } else { Err(too_many(count, "nodes")) }
}

/// Fails if a net of `count` arcs has no room for another.
#[inline(always)]
pub(super) fn check_arcs(count: usize) -> Result<(), String> {
    if count < limits::ARCS { Ok(()) } else { Err(too_many(count, "arcs")) }
}

#[cold]
fn too_many(limit: usize, what: &str) -> String {
    format!("the net has more than the limit of {limit} {what}")
}

fn describe(source: &str, target: &str) -> String {
    format!("the arc from {} to {}", Quoted(source), Quoted(target))
}
