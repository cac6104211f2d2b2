//! BPMN's XML: what the elements are stands in the model, and where they are in its Diagram Interchange.

use bumpalo::Bump;
use foldhash::{HashMap, HashSet};

use super::{Element, Layout, Plane, is_coordinate};
use crate::formats::Passage;
use crate::formats::fault::Parsed;
use crate::formats::xml::{NamespaceCursor, Tag};
use crate::net::Text;

pub(super) fn read(passage: Passage) -> Parsed<Layout> {
    let arena = Bump::new();
    let (xml, _) = NamespaceCursor::open(passage, "definitions", &arena)?;
    let mut reader = Reader { xml, model: Model::default(), planes: Vec::new() };
    reader.read_children(&mut Element::default())?;
    let Reader { model, planes, .. } = reader;

    let mut planes: Vec<_> = planes.into_iter().map(|plane| model.fill_in(plane)).collect();
    // Some tools repeat a subprocess, or a whole diagram, on a plane of its own.
    planes.sort_by_key(|plane| std::cmp::Reverse(plane.elements.len()));
    let mut drawn = HashSet::default();
    planes.retain(|plane| {
        let shapes = plane.elements.iter().filter(|element| element.bounds.is_some());
        shapes.filter(|shape| drawn.insert(shape.id.clone())).count() > 0
    });
    let described =
        model.elements.keys().filter_map(|id| model.describe(Element { id: id.clone(), ..Element::default() }));
    Ok(Layout::of(planes, described.collect()))
}

#[derive(Default)]
struct Model {
    elements: HashMap<Text, Element>,
    /// In the order of the file.
    sequence_flows: Vec<Text>,
    default_flows: HashSet<Text>,
    /// For an element that may take its name from another, the id of that.
    named_after: HashMap<Text, Text>,
    /// By the id of a node, the names of its lanes.
    lanes: HashMap<Text, Vec<Text>>,
}

struct Reader<'a> {
    xml: NamespaceCursor<'a>,
    model: Model,
    /// Their names are ids, and their elements have only ids, geometry and the markers of a shape.
    planes: Vec<Plane>,
}

impl<'a> Reader<'a> {
    fn child(&mut self) -> Parsed<Option<Tag<'a>>> {
        self.xml.in_any_namespace().child()
    }

    fn attributes<const N: usize>(&self, tag: Tag<'a>, keys: [&str; N]) -> Parsed<[Text; N]> {
        Ok(self.xml.attributes(tag, keys)?.map(|value| value.map(Text::from).unwrap_or_default()))
    }

    fn read_children(&mut self, parent: &mut Element) -> Parsed<()> {
        while let Some(tag) = self.child()? {
            match tag.name {
                "extensionElements" | "documentation" => self.xml.skip()?,
                "BPMNPlane" => self.read_plane(tag)?,
                "text" if parent.kind == "textAnnotation" => {
                    parent.name = self.xml.in_any_namespace().text()?.0.trim().into();
                }
                "conditionExpression" => {
                    parent.markers.push("conditional".into());
                    parent.condition = self.xml.in_any_namespace().text()?.0.into();
                }
                "flowNodeRef" => {
                    let node = self.xml.in_any_namespace().text()?.0.trim().into();
                    self.model.lanes.entry(node).or_default().push(parent.name.clone());
                }
                _ => {
                    parent.markers.extend(self.marker(tag)?.map(Text::from));
                    self.read_element(tag)?;
                }
            }
        }
        Ok(())
    }

    /// What a child says about the look of its parent.
    fn marker(&self, tag: Tag<'a>) -> Parsed<Option<&'a str>> {
        Ok(match tag.name {
            "standardLoopCharacteristics" => Some("loop"),
            "multiInstanceLoopCharacteristics" if self.attributes(tag, ["isSequential"])? == ["true"] => {
                Some("sequential")
            }
            "multiInstanceLoopCharacteristics" => Some("parallel"),
            name => name.strip_suffix("EventDefinition"),
        })
    }

    fn read_element(&mut self, tag: Tag<'a>) -> Parsed<()> {
        let [id, name, value, source, target, activity, default] =
            self.attributes(tag, ["id", "name", "value", "sourceRef", "targetRef", "attachedToRef", "default"])?;
        let [cancels, interrupts, by_event, direction, process] = self.attributes(
            tag,
            ["cancelActivity", "isInterrupting", "triggeredByEvent", "associationDirection", "processRef"],
        )?;
        let references = self.attributes(tag, ["dataObjectRef", "dataStoreRef", "categoryValueRef"])?;

        let mut element = Element {
            id: id.clone(),
            kind: tag.name.into(),
            name: if tag.name == "categoryValue" { value } else { name },
            source: if tag.name == "boundaryEvent" { activity } else { source },
            target,
            ..Element::default()
        };
        element.mark_if([cancels, interrupts].iter().any(|flag| matches!(&**flag, "false" | "0")), "nonInterrupting");
        element.mark_if(by_event == "true", "triggeredByEvent");
        element.mark_if(matches!(&*direction, "One" | "Both"), "directed");
        element.mark_if(tag.name == "participant" && process.is_empty(), "collapsed");
        self.read_children(&mut element)?;

        let model = &mut self.model;
        if !id.is_empty() {
            model.sequence_flows.extend((tag.name == "sequenceFlow").then(|| id.clone()));
            model.default_flows.extend((!default.is_empty()).then_some(default));
            model.named_after.extend(references.into_iter().find(|to| !to.is_empty()).map(|to| (id.clone(), to)));
            model.elements.entry(id).or_insert(element);
        }
        Ok(())
    }

    fn read_plane(&mut self, tag: Tag<'a>) -> Parsed<()> {
        let [name] = self.attributes(tag, ["bpmnElement"])?;
        let mut elements = Vec::new();
        while let Some(tag) = self.child()? {
            let [id, is_expanded, is_horizontal, shows_marker] =
                self.attributes(tag, ["bpmnElement", "isExpanded", "isHorizontal", "isMarkerVisible"])?;
            let mut element = Element { id, ..Element::default() };
            element.mark_if(is_expanded == "true", "expanded");
            element.mark_if(is_horizontal == "false", "vertical");
            element.mark_if(shows_marker == "true", "cross");
            self.read_geometry(&mut element)?;
            match tag.name {
                "BPMNShape" if element.bounds.is_some() => elements.push(element),
                "BPMNEdge" if element.waypoints.len() > 1 => elements.push(Element { bounds: None, ..element }),
                _ => {}
            }
        }
        self.planes.push(Plane { name, elements });
        Ok(())
    }

    fn read_geometry(&mut self, element: &mut Element) -> Parsed<()> {
        while let Some(tag) = self.child()? {
            if tag.name == "BPMNLabel" {
                let mut label = Element::default();
                self.read_geometry(&mut label)?;
                element.label = label.bounds;
                continue;
            }
            let number = |text: Option<&str>| text?.parse().ok().filter(is_coordinate);
            match (tag.name, self.xml.attributes(tag, ["x", "y", "width", "height"])?.map(number)) {
                // Some tools write the origin for a point that they do not know.
                ("waypoint", [Some(x), Some(y), ..]) if [x, y] != [0.0; 2] => element.waypoints.push([x, y]),
                ("Bounds", [Some(x), Some(y), Some(width), Some(height)]) if width > 0.0 && height > 0.0 => {
                    element.bounds = Some([x, y, width, height]);
                }
                _ => {}
            }
            self.xml.skip()?;
        }
        Ok(())
    }
}

impl Model {
    /// A reference may carry a prefix.
    fn get(&self, id: &str) -> Option<&Element> {
        self.elements.get(id).or_else(|| self.elements.get(id.split_once(':')?.1))
    }

    fn fill_in(&self, plane: Plane) -> Plane {
        let mut elements: Vec<_> = plane.elements.into_iter().filter_map(|placed| self.describe(placed)).collect();
        // A flow that has no edge of its own runs straight.
        let placed: HashSet<_> = elements.iter().map(|element| element.id.clone()).collect();
        let flows = self.sequence_flows.iter().filter(|id| !placed.contains(*id));
        let flows = flows.filter_map(|id| self.describe(Element { id: id.clone(), ..Element::default() }));
        elements.extend(flows.filter(|flow| placed.contains(&flow.source) && placed.contains(&flow.target)));
        Plane { name: self.get(&plane.name).map(|element| element.name.clone()).unwrap_or_default(), elements }
    }

    fn describe(&self, placed: Element) -> Option<Element> {
        let Element { id, bounds, waypoints, label, markers, .. } = placed;
        let mut element = Element { bounds, waypoints, label, ..self.get(&id)?.clone() };
        element.markers.extend(markers);
        element.mark_if(self.default_flows.contains(&element.id), "default");
        element.lanes = self.lanes.get(&element.id).cloned().unwrap_or_default();
        for end in [&mut element.source, &mut element.target] {
            *end = self.get(end).map(|end| end.id.clone()).unwrap_or_default();
        }
        if let Some(namesake) = self.named_after.get(&element.id).and_then(|id| self.get(id))
            && element.name.is_empty()
        {
            element.name = namesake.name.clone();
        }
        Some(element)
    }
}
