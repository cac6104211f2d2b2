//! Reads a diagram from the tree of shapes that Signavio, Activiti and Flowable save.
//!
//! Nodes and flows are all shapes. A node's `outgoing` lists its flows and boundary events, and a flow's its target.

use std::borrow::Cow;

use foldhash::HashMap;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::stencils;
use crate::formats::bpmn::diagram::{Diagram, FlowNode, NodeKind, SequenceFlow};
use crate::formats::bpmn::{node_kind, to_net};
use crate::formats::builder::{check_arcs, check_control};
use crate::formats::caveat::Caveat;
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::json::raw::{Field, RawText, syntax_fault};
use crate::formats::outcome::{NoNet, PassageOutcome};
use crate::formats::passage::Passage;
use crate::net::Net;

/// The diagram itself is the outermost shape.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a shape of a Signavio diagram")]
struct Shape<'a> {
    #[serde(borrow)]
    resource_id: Field<'a>,
    stencil: Option<Stencil<'a>>,
    stencilset: Option<StencilSet>,
    properties: Option<Properties<'a>>,
    child_shapes: Option<Vec<Shape<'a>>>,
    outgoing: Option<Vec<Reference<'a>>>,
    target: Option<Reference<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a stencil: an object with an id")]
struct Stencil<'a> {
    #[serde(borrow)]
    id: &'a RawValue,
}

#[derive(Deserialize)]
#[serde(expecting = "a stencil set: an object with a namespace")]
struct StencilSet {
    namespace: Option<String>,
    url: Option<String>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, expecting = "an object of properties")]
struct Properties<'a> {
    #[serde(borrow)]
    name: Field<'a>,
    #[serde(rename = "conditiontype")]
    condition_type: Field<'a>,
    #[serde(rename = "boundarycancelactivity2")]
    cancels_activity: Field<'a>,
    /// Older diagrams have only this one.
    #[serde(rename = "boundarycancelactivity")]
    cancelled_activity: Field<'a>,
    /// This and the following are Activiti's and Flowable's.
    #[serde(rename = "cancelactivity")]
    cancel_activity: Field<'a>,
    #[serde(rename = "conditionsequenceflow")]
    condition: Field<'a>,
    #[serde(rename = "defaultflow")]
    is_default: Field<'a>,
}

impl Properties<'_> {
    fn cancels_activity(&self) -> bool {
        [self.cancels_activity, self.cancelled_activity, self.cancel_activity].into_iter().find_map(flag) != Some(false)
    }

    fn is_conditional(&self) -> bool {
        matches!(self.condition_type.map(RawValue::get), Some("\"Expression\"" | "\"Default\""))
            || flag(self.is_default) == Some(true)
            || self.condition.is_some_and(is_condition)
    }
}

/// It is a boolean, or a string that spells one.
fn flag(field: Field) -> Option<bool> {
    let word = field?.get().trim_matches('"');
    let is_one_of = |words: [&str; 2]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
    if is_one_of(["true", "yes"]) { Some(true) } else { is_one_of(["false", "no"]).then_some(false) }
}

/// A condition is a text, or an object around an `expression`. The editors leave either behind, empty.
fn is_condition(written: &RawValue) -> bool {
    let value: Value = serde_json::from_str(written.get()).unwrap_or_default();
    let expression = value.get("expression").unwrap_or(&value);
    match expression.get("staticValue").unwrap_or(expression) {
        Value::String(text) => !text.trim().is_empty(),
        other => other.get("type").is_some_and(|kind| kind != "static"),
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object with a resourceId")]
struct Reference<'a> {
    #[serde(borrow)]
    resource_id: Field<'a>,
}

pub(super) fn read(passage: Passage, outcome: &mut PassageOutcome) -> Result<Net, NoNet> {
    check_control(passage.control).at(0)?;
    let root: Shape =
        serde_json::from_str(passage.text).map_err(|error| syntax_fault(passage.text, 0, "diagram", &error))?;
    let mut reader =
        ShapeReader { text: RawText(passage.text), diagram: Diagram::default(), nodes: vec![], flows: vec![] };
    if let Some(case) = reader.other_notation(&root)? {
        return Err(NoNet::PassedOver(Caveat::OtherNotation, case));
    }
    reader.children(&root, outcome)?;
    to_net(reader.connect(outcome)?, passage, outcome)
}

/// What to say of a model whose stencil set has this namespace or address, unless that is BPMN 2.0.
pub(super) fn other_notation(stencil_set: &str) -> Option<Fault> {
    let name = stencil_set.split(['?', '#']).next()?.rsplit('/').next()?.trim_end_matches(".json");
    (name != "bpmn2.0").then(|| Fault::new(0, format!("its notation is {}, and only BPMN 2.0 is read", Quoted(name))))
}

struct ShapeReader<'a, 's> {
    text: RawText<'a>,
    diagram: Diagram<'a>,
    /// The shape of each of the diagram's nodes.
    nodes: Vec<&'s Shape<'a>>,
    /// Each with its offset.
    flows: Vec<(&'s Shape<'a>, usize)>,
}

impl<'a, 's> ShapeReader<'a, 's> {
    fn other_notation(&self, root: &Shape<'a>) -> Parsed<Option<Fault>> {
        let names = root.stencilset.iter().flat_map(|set| [&set.namespace, &set.url]);
        if let Some(name) = names.flatten().find(|name| !name.is_empty()) {
            return Ok(other_notation(name));
        }
        let stencil = self.text.or_empty(root.stencil.as_ref().map(|stencil| stencil.id))?;
        Ok((stencil != "BPMNDiagram").then(|| Fault::new(0, "it names no notation, and only BPMN 2.0 is read")))
    }

    /// The parser's own limit on nesting bounds the recursion.
    fn children(&mut self, parent: &'s Shape<'a>, outcome: &mut PassageOutcome) -> Parsed<()> {
        for shape in parent.child_shapes.iter().flatten() {
            let Some(Stencil { id }) = shape.stencil else {
                return Err(Fault::new(
                    shape.resource_id.map_or(0, |id| self.text.offset(id)),
                    "a shape has no `stencil`",
                ));
            };
            let (stencil, offset) = (self.text.scalar(id)?, self.text.offset(shape.resource_id.unwrap_or(id)));
            if let Some(kind) = stencils::element(&stencil).and_then(node_kind) {
                self.node(shape, kind, offset)?;
            } else if stencil == "SequenceFlow" {
                check_arcs(self.flows.len()).at(offset)?;
                self.flows.push((shape, offset));
            } else if stencil.starts_with("Choreography") {
                self.diagram.choreography.get_or_insert(offset);
            } else if !stencils::is_ignored(&stencil) {
                outcome.note(Caveat::UnknownStencil, || {
                    Fault::new(offset, format!("its stencil is {}", Quoted(&stencil)))
                });
            }
            self.children(shape, outcome)?;
        }
        Ok(())
    }

    fn node(&mut self, shape: &'s Shape<'a>, kind: NodeKind, offset: usize) -> Parsed<()> {
        let id = self.text.or_empty(shape.resource_id)?;
        let properties = shape.properties.unwrap_or_default();
        let mut node = FlowNode::new(id, self.text.or_empty(properties.name)?, kind, offset);
        node.cancels_activity = properties.cancels_activity();
        self.nodes.push(shape);
        self.diagram.add_node(node).map(drop)
    }

    /// The ids that a shape leads to.
    fn successors(&self, shape: &'s Shape<'a>) -> impl Iterator<Item = Parsed<Cow<'a, str>>> + use<'a, 's> {
        let (text, references) = (self.text, shape.target.iter().chain(shape.outgoing.iter().flatten()));
        references.filter_map(|reference| reference.resource_id).map(move |id| text.scalar(id))
    }

    fn connect(mut self, outcome: &mut PassageOutcome) -> Parsed<Diagram<'a>> {
        let mut sources = HashMap::default();
        for (source, &shape) in self.nodes.iter().enumerate() {
            for id in self.successors(shape) {
                let id = id?;
                if let Some(event) = self.diagram.position(&id) {
                    self.diagram.attach(event, source);
                }
                sources.entry(id).or_insert(source);
            }
        }
        for &(shape, offset) in &self.flows {
            let id = self.text.or_empty(shape.resource_id)?;
            // An annotation's association may come before the target.
            let mut targets =
                self.successors(shape).filter_map(|id| id.map(|id| self.diagram.position(&id)).transpose());
            match (sources.get(&id), targets.next().transpose()?) {
                (Some(&source), Some(target)) => {
                    let is_conditional = shape.properties.as_ref().is_some_and(Properties::is_conditional);
                    self.diagram.flows.push(SequenceFlow { id, source, target, is_conditional, offset });
                }
                (source, _) => outcome.note(Caveat::DanglingFlow, || {
                    let end = if source.is_none() { "source" } else { "target" };
                    Fault::new(offset, format!("{} has no node as its {end}", Quoted(&id)))
                }),
            }
        }
        Ok(self.diagram)
    }
}
