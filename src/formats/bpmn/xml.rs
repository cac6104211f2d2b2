//! Reads a diagram from BPMN's XML.

use bumpalo::Bump;
use foldhash::HashMap;

use super::diagram::{Diagram, FlowNode, NodeKind, SequenceFlow};
use super::translate::to_net;
use crate::formats::builder::check_arcs;
use crate::formats::caveat::Caveat;
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::outcome::{NoNet, PassageOutcome};
use crate::formats::passage::Passage;
use crate::formats::xml::{NamespaceCursor, Tag};
use crate::net::Net;

pub(in crate::formats) fn read(passage: Passage, outcome: &mut PassageOutcome) -> Result<Net, NoNet> {
    let arena = Bump::new();
    let (xml, root) = NamespaceCursor::open(passage, "definitions", &arena)?;
    let (diagram, flows, attachments, defaults) = Default::default();
    let mut reader = DiagramReader { xml, diagram, flows, attachments, defaults };
    reader.diagram.offset = root.offset;
    reader.definitions()?;
    to_net(reader.connect(outcome), passage, outcome)
}

pub(in crate::formats) fn node_kind(element: &str) -> Option<NodeKind> {
    Some(match element {
        "task" | "userTask" | "manualTask" | "serviceTask" | "scriptTask" | "sendTask" | "receiveTask"
        | "businessRuleTask" | "callActivity" => NodeKind::Activity,
        _ if is_subprocess(element) => NodeKind::Activity,
        "startEvent" | "endEvent" | "boundaryEvent" => NodeKind::Event,
        "intermediateCatchEvent" | "intermediateThrowEvent" | "implicitThrowEvent" => NodeKind::Event,
        "parallelGateway" => NodeKind::PARALLEL,
        "inclusiveGateway" => NodeKind::INCLUSIVE,
        "complexGateway" => NodeKind::COMPLEX,
        "exclusiveGateway" | "eventBasedGateway" => NodeKind::Choice,
        _ => return None,
    })
}

fn is_subprocess(element: &str) -> bool {
    matches!(element, "subProcess" | "transaction" | "adHocSubProcess")
}

struct WrittenFlow<'a> {
    id: Option<&'a str>,
    source: Option<&'a str>,
    target: Option<&'a str>,
    has_condition: bool,
    offset: usize,
}

/// References wait for the end of the file, as they may lead to later nodes.
struct DiagramReader<'a> {
    xml: NamespaceCursor<'a>,
    diagram: Diagram<'a>,
    flows: Vec<WrittenFlow<'a>>,
    /// Each boundary event with the id of its activity.
    attachments: Vec<(usize, &'a str)>,
    /// The id of each node's default flow.
    defaults: HashMap<usize, &'a str>,
}

impl<'a> DiagramReader<'a> {
    fn definitions(&mut self) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            match tag.name {
                "process" => self.process()?,
                "choreography" => self.choreography(tag)?,
                _ => self.xml.skip()?,
            }
        }
        self.xml.close()
    }

    /// Some tools write an empty choreography into every file, which loses nothing.
    fn choreography(&mut self, tag: Tag<'a>) -> Parsed<()> {
        while let Some(child) = self.xml.child()? {
            let is_activity = matches!(child.name, "choreographyTask" | "subChoreography" | "callChoreography");
            if is_activity || node_kind(child.name).is_some() {
                self.diagram.choreography.get_or_insert(tag.offset);
            }
            self.xml.skip()?;
        }
        Ok(())
    }

    /// Reads the content of a process or subprocess.
    fn process(&mut self) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            if let Some(kind) = node_kind(tag.name) {
                self.node(tag, kind)?;
            } else if tag.name == "sequenceFlow" {
                self.flow(tag)?;
            } else {
                self.xml.skip()?;
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: Tag<'a>, kind: NodeKind) -> Parsed<()> {
        let [id, name, attached_to, cancels, default] =
            self.xml.attributes(tag, ["id", "name", "attachedToRef", "cancelActivity", "default"])?;
        let mut node = FlowNode::new(id.unwrap_or_default().into(), name.unwrap_or_default().into(), kind, tag.offset);
        node.cancels_activity = !matches!(cancels, Some("false" | "0"));
        let position = self.diagram.add_node(node)?;
        self.attachments.extend(attached_to.filter(|_| tag.name == "boundaryEvent").map(|id| (position, id)));
        self.defaults.extend(default.map(|id| (position, id)));
        if is_subprocess(tag.name) { self.process() } else { self.xml.skip() }
    }

    fn flow(&mut self, tag: Tag<'a>) -> Parsed<()> {
        check_arcs(self.flows.len()).at(tag.offset)?;
        let [id, source, target] = self.xml.attributes(tag, ["id", "sourceRef", "targetRef"])?;
        let mut has_condition = false;
        while let Some(child) = self.xml.child()? {
            has_condition |= child.name == "conditionExpression";
            self.xml.skip()?;
        }
        self.flows.push(WrittenFlow { id, source, target, has_condition, offset: tag.offset });
        Ok(())
    }

    fn connect(self, outcome: &mut PassageOutcome) -> Diagram<'a> {
        let Self { mut diagram, flows, attachments, defaults, .. } = self;
        for (event, id) in attachments {
            if let Some(activity) = diagram.position(id).or_else(|| diagram.position(id.split_once(':')?.1)) {
                diagram.attach(event, activity);
            }
        }
        for WrittenFlow { id, source, target, has_condition, offset } in flows {
            let end = |id: Option<&str>, attribute| {
                let id = id.ok_or_else(|| format!("no {attribute}"))?;
                diagram.position(id).ok_or_else(|| format!("the unknown {attribute} {}", Quoted(id)))
            };
            let id = id.unwrap_or_default();
            match (end(source, "sourceRef"), end(target, "targetRef")) {
                (Ok(source), Ok(target)) => {
                    let is_conditional = has_condition || !id.is_empty() && defaults.get(&source) == Some(&id);
                    diagram.flows.push(SequenceFlow { id: id.into(), source, target, is_conditional, offset });
                }
                (Err(lack), _) | (_, Err(lack)) => {
                    let id = if id.is_empty() { "flow" } else { id };
                    outcome.note(Caveat::DanglingFlow, || Fault::new(offset, format!("{} has {lack}", Quoted(id))));
                }
            }
        }
        diagram
    }
}
