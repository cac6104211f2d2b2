//! The flow nodes and sequence flows of a BPMN diagram, whatever process or subprocess they lie in.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet, HashSetExt};

use crate::formats::builder::{check_nodes, repeated_id};
use crate::formats::fault::{At, Fault, Parsed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum NodeKind {
    Activity,
    Event,
    /// A parallel, inclusive or complex gateway, with the label of its transition.
    Synchronising(&'static str),
    /// An exclusive or event-based gateway.
    Choice,
}

impl NodeKind {
    pub const PARALLEL: Self = Self::Synchronising("");
    pub const INCLUSIVE: Self = Self::Synchronising("(or)");
    pub const COMPLEX: Self = Self::Synchronising("(complex)");
}

pub(in crate::formats) struct FlowNode<'a> {
    /// Empty until the diagram is complete, if the file gives none.
    pub id: Cow<'a, str>,
    pub name: Cow<'a, str>,
    pub kind: NodeKind,
    /// For a boundary event, the position of its activity.
    pub attached_to: Option<usize>,
    pub cancels_activity: bool,
    pub offset: usize,
}

impl<'a> FlowNode<'a> {
    pub fn new(id: Cow<'a, str>, name: Cow<'a, str>, kind: NodeKind, offset: usize) -> Self {
        Self { id, name, kind, attached_to: None, cancels_activity: true, offset }
    }
}

/// Its ends are positions in [`Diagram::nodes`].
pub(in crate::formats) struct SequenceFlow<'a> {
    /// Empty if the file gives none.
    pub id: Cow<'a, str>,
    pub source: usize,
    pub target: usize,
    /// Whether it has a condition, or is the default of its source.
    pub is_conditional: bool,
    pub offset: usize,
}

#[derive(Default)]
pub(in crate::formats) struct Diagram<'a> {
    pub nodes: Vec<FlowNode<'a>>,
    pub flows: Vec<SequenceFlow<'a>>,
    /// Of the root element.
    pub offset: usize,
    /// The offset of the first choreography, which is not translated.
    pub choreography: Option<usize>,
    positions: HashMap<Cow<'a, str>, usize>,
}

impl<'a> Diagram<'a> {
    /// Returns the node's position.
    pub fn add_node(&mut self, node: FlowNode<'a>) -> Parsed<usize> {
        let position = self.nodes.len();
        check_nodes(position).at(node.offset)?;
        if !node.id.is_empty() && self.positions.insert(node.id.clone(), position).is_some() {
            return Err(Fault::new(node.offset, repeated_id(&node.id)));
        }
        self.nodes.push(node);
        Ok(position)
    }

    pub fn position(&self, id: &str) -> Option<usize> {
        self.positions.get(id).copied()
    }

    /// Makes `event` a boundary event of `activity`, if they are an event and an activity.
    pub fn attach(&mut self, event: usize, activity: usize) {
        if (self.nodes[event].kind, self.nodes[activity].kind) == (NodeKind::Event, NodeKind::Activity) {
            self.nodes[event].attached_to = Some(activity);
        }
    }

    /// Gives the nodes without an id `node#1`, `node#2` and so on, as far as those are free.
    pub(super) fn add_missing_ids(&mut self) {
        let mut ids = (1u64..).map(|number| Cow::from(format!("node#{number}")));
        for (position, node) in self.nodes.iter_mut().enumerate().filter(|(_, node)| node.id.is_empty()) {
            node.id = ids.find(|id| !self.positions.contains_key(id)).expect("the numbers outlast the nodes");
            self.positions.insert(node.id.clone(), position);
        }
    }

    /// Keeps the first of the flows that have the same id and ends. Some editors store a flow twice.
    pub(super) fn drop_repeated_flows(&mut self) {
        let mut seen = HashSet::with_capacity(self.flows.len());
        let keys = self.flows.iter().map(|flow| (&*flow.id, flow.source, flow.target));
        let are_new: Vec<_> = keys.map(|key @ (id, ..)| id.is_empty() || seen.insert(key)).collect();
        let mut are_new = are_new.into_iter();
        self.flows.retain(|_| are_new.next() == Some(true));
    }

    /// Puts an inclusive gateway after each activity with several flows out, of which one is conditional.
    pub(super) fn make_conditions_explicit(&mut self) -> Parsed<()> {
        let mut flows_out = vec![(0usize, false); self.nodes.len()];
        for flow in &self.flows {
            let (count, any_conditional) = &mut flows_out[flow.source];
            (*count, *any_conditional) = (*count + 1, *any_conditional || flow.is_conditional);
        }
        let mut new_sources: Vec<usize> = (0..self.nodes.len()).collect();
        let written_flows = self.flows.len();
        for (source, (count, any_conditional)) in flows_out.into_iter().enumerate() {
            let FlowNode { ref id, kind, offset, .. } = self.nodes[source];
            if kind == NodeKind::Activity && count > 1 && any_conditional {
                let mut ids = (2u64..).map(|number| format!("{id}#{number}"));
                let id = Cow::from(ids.find(|id| self.position(id).is_none()).expect("the numbers outlast the nodes"));
                let gateway = self.add_node(FlowNode::new(id.clone(), "".into(), NodeKind::INCLUSIVE, offset))?;
                self.flows.push(SequenceFlow { id, source, target: gateway, is_conditional: false, offset });
                new_sources[source] = gateway;
            }
        }
        self.flows[..written_flows].iter_mut().for_each(|flow| flow.source = new_sources[flow.source]);
        Ok(())
    }
}
