//! The flow nodes and sequence flows of a BPMN file, whatever process or subprocess they lie in.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::formats::builder::{check_arcs, check_nodes, repeated_id};
use crate::formats::caveat::Caveat;
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::outcome::PassageOutcome;
use crate::formats::passage::Passage;
use crate::formats::xml::{NamespaceCursor, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeKind {
    Activity,
    Event,
    /// A parallel, inclusive or complex gateway, with the label of its transition.
    Synchronising(&'static str),
    /// An exclusive or event-based gateway.
    Choice,
}

impl NodeKind {
    fn of(element: &str) -> Option<Self> {
        Some(match element {
            "task" | "userTask" | "manualTask" | "serviceTask" | "scriptTask" | "sendTask" | "receiveTask"
            | "businessRuleTask" | "callActivity" => Self::Activity,
            _ if is_subprocess(element) => Self::Activity,
            "startEvent" | "endEvent" | "boundaryEvent" => Self::Event,
            "intermediateCatchEvent" | "intermediateThrowEvent" | "implicitThrowEvent" => Self::Event,
            "parallelGateway" => Self::Synchronising(""),
            "inclusiveGateway" => Self::Synchronising("(or)"),
            "complexGateway" => Self::Synchronising("(complex)"),
            "exclusiveGateway" | "eventBasedGateway" => Self::Choice,
            _ => return None,
        })
    }
}

fn is_subprocess(element: &str) -> bool {
    matches!(element, "subProcess" | "transaction" | "adHocSubProcess")
}

pub(super) struct FlowNode<'a> {
    pub id: Cow<'a, str>,
    pub name: Cow<'a, str>,
    pub kind: NodeKind,
    /// For a boundary event, the id of its activity.
    attached_to: Option<Cow<'a, str>>,
    pub cancels_activity: bool,
    pub offset: usize,
}

/// `End` is an id as written, or a position in [`Diagram::nodes`].
pub(super) struct SequenceFlow<'a, End = usize> {
    pub id: Cow<'a, str>,
    pub source: End,
    pub target: End,
    pub offset: usize,
}

type WrittenFlow<'a> = SequenceFlow<'a, Option<Cow<'a, str>>>;

#[derive(Default)]
pub(super) struct Diagram<'a> {
    pub nodes: Vec<FlowNode<'a>>,
    pub flows: Vec<SequenceFlow<'a>>,
    /// Of the root element.
    pub offset: usize,
    positions: HashMap<Cow<'a, str>, usize>,
}

pub(super) fn read<'a>(passage: Passage<'a>, outcome: &mut PassageOutcome) -> Parsed<Diagram<'a>> {
    let (mut xml, root) = NamespaceCursor::open(passage, "definitions")?;
    let (mut diagram, mut flows) = (Diagram { offset: root.offset, ..Diagram::default() }, Vec::new());
    while let Some(tag) = xml.child()? {
        if tag.name == "process" { diagram.read_process(&mut xml, &mut flows)? } else { xml.skip()? }
    }
    xml.close()?;
    for SequenceFlow { id, source, target, offset } in flows {
        match (diagram.end(source, "sourceRef"), diagram.end(target, "targetRef")) {
            (Ok(source), Ok(target)) => diagram.flows.push(SequenceFlow { id, source, target, offset }),
            (Err(lack), _) | (_, Err(lack)) => {
                outcome.note(Caveat::DanglingFlow, || Fault::new(offset, format!("{} has {lack}", Quoted(&id))));
            }
        }
    }
    Ok(diagram)
}

impl<'a> Diagram<'a> {
    /// The activity that `node` is a boundary event of.
    pub fn activity_of(&self, node: &FlowNode) -> Option<usize> {
        let id = node.attached_to.as_deref()?;
        let position = self.positions.get(id).or_else(|| self.positions.get(id.split_once(':')?.1));
        position.copied().filter(|&position| self.nodes[position].kind == NodeKind::Activity)
    }

    pub fn has_node(&self, id: &str) -> bool {
        self.positions.contains_key(id)
    }

    /// Reads the content of a process or subprocess.
    fn read_process(&mut self, xml: &mut NamespaceCursor<'a>, flows: &mut Vec<WrittenFlow<'a>>) -> Parsed<()> {
        while let Some(tag) = xml.child()? {
            if let Some(kind) = NodeKind::of(tag.name) {
                self.add_node(xml, tag, kind)?;
            } else if tag.name == "sequenceFlow" {
                check_arcs(flows.len()).at(tag.offset)?;
                let [id, source, target] = xml.attributes(tag, ["id", "sourceRef", "targetRef"])?;
                flows.push(SequenceFlow { id: id.unwrap_or("flow".into()), source, target, offset: tag.offset });
            }
            if is_subprocess(tag.name) { self.read_process(xml, flows)? } else { xml.skip()? }
        }
        Ok(())
    }

    fn add_node(&mut self, xml: &NamespaceCursor<'a>, tag: Tag<'a>, kind: NodeKind) -> Parsed<()> {
        check_nodes(self.nodes.len()).at(tag.offset)?;
        let [id, name, attached_to, cancels] =
            xml.attributes(tag, ["id", "name", "attachedToRef", "cancelActivity"])?;
        let id = tag.required(id, "id")?;
        if self.positions.insert(id.clone(), self.nodes.len()).is_some() {
            return Err(Fault::new(tag.offset, repeated_id(&id)));
        }
        self.nodes.push(FlowNode {
            id,
            name: name.unwrap_or_default(),
            kind,
            attached_to: attached_to.filter(|_| tag.name == "boundaryEvent"),
            cancels_activity: !matches!(cancels.as_deref(), Some("false" | "0")),
            offset: tag.offset,
        });
        Ok(())
    }

    /// The node at one end of a flow, or what the flow has in its place.
    fn end(&self, id: Option<Cow<str>>, attribute: &str) -> Result<usize, String> {
        let id = id.ok_or_else(|| format!("no {attribute}"))?;
        self.positions.get(&*id).copied().ok_or_else(|| format!("the unknown {attribute} {}", Quoted(&id)))
    }
}
