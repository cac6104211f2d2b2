//! Signavio's JSON: a tree of shapes, each with a stencil and with bounds that count from its parent's corner.

use foldhash::HashMap;
use serde_json::Value;

use super::{Bounds, Element, Layout, Plane, Point, is_coordinate};
use crate::formats::signavio::stencils;
use crate::net::Text;

/// Stencils that are no flow nodes or have a marker, each with its kind and that marker.
const STENCILS: [(&str, &str, &str); 22] = [
    ("Subprocess", "subProcess", "expanded"),
    ("SubProcess", "subProcess", "expanded"),
    ("AdhocSubProcess", "adHocSubProcess", "expanded"),
    ("CollapsedEventSubprocess", "subProcess", "triggeredByEvent"),
    ("EventSubprocess", "subProcess", "triggeredByEvent"),
    ("EventSubProcess", "subProcess", "triggeredByEvent"),
    ("Pool", "participant", ""),
    ("VerticalPool", "participant", "vertical"),
    ("CollapsedPool", "participant", "collapsed"),
    ("CollapsedVerticalPool", "participant", "collapsed"),
    ("Lane", "lane", ""),
    ("VerticalLane", "lane", "vertical"),
    ("DataObject", "dataObjectReference", ""),
    ("DataStore", "dataStoreReference", ""),
    ("TextAnnotation", "textAnnotation", ""),
    ("Group", "group", ""),
    ("SequenceFlow", "sequenceFlow", ""),
    ("MessageFlow", "messageFlow", ""),
    ("Association", "association", ""),
    ("Association_Undirected", "association", ""),
    ("Association_Unidirectional", "association", "directed"),
    ("Association_Bidirectional", "association", "directed"),
];

/// The word in an event's stencil, and the marker that it stands for.
const TRIGGERS: [(&str, &str); 11] = [
    ("Message", "message"),
    ("Timer", "timer"),
    ("Error", "error"),
    ("Escalation", "escalation"),
    ("Cancel", "cancel"),
    ("Compensation", "compensate"),
    ("Conditional", "conditional"),
    ("Link", "link"),
    ("Signal", "signal"),
    ("Terminate", "terminate"),
    ("Multiple", "multiple"),
];

/// What a label is taken to need, as the file gives only a point.
const LABEL_SIZE: Point = [100.0, 16.0];

pub(super) fn read(json: &str) -> Option<Layout> {
    let root: Value = serde_json::from_str(json).ok()?;
    let mut shapes = Vec::new();
    collect(&root, [0.0, 0.0], &[], &mut shapes);

    let positions: HashMap<Text, usize> = shapes.iter().zip(0..).map(|((_, one), at)| (one.id.clone(), at)).collect();
    for source in 0..shapes.len() {
        let (id, is_edge) = (shapes[source].1.id.clone(), is_edge(&shapes[source].1));
        for &next in items(&shapes[source].0["outgoing"]).filter_map(|next| positions.get(text(next, "resourceId"))) {
            if is_edge {
                shapes[source].1.target = shapes[next].1.id.clone();
                continue;
            }
            let next = &mut shapes[next].1;
            next.source = id.clone();
            if next.kind == "intermediateCatchEvent" {
                next.kind = "boundaryEvent".into();
            }
        }
    }

    // An edge's first and last point count from the corners of its ends.
    let corners: Vec<_> = shapes.iter().map(|(_, element)| element.bounds.unwrap_or_default()).collect();
    for (_, Element { source, target, waypoints, .. }) in &mut shapes {
        for (end, at) in [(source, 0), (target, waypoints.len().saturating_sub(1))] {
            if let (Some(&end), Some([x, y])) = (positions.get(end), waypoints.get_mut(at)) {
                (*x, *y) = (*x + corners[end][0], *y + corners[end][1]);
            }
        }
    }
    let drawn = shapes.iter().filter(|(shape, _)| corners_of(shape).is_some()).map(|(_, element)| element.clone());
    let plane = Plane { name: Text::default(), elements: drawn.collect() };
    Some(Layout::of(vec![plane], shapes.into_iter().map(|(_, element)| element).collect()))
}

/// `lanes` are those that the children of `parent` lie in.
fn collect<'a>(parent: &'a Value, origin: Point, lanes: &[Text], shapes: &mut Vec<(&'a Value, Element)>) {
    for shape in items(&parent["childShapes"]) {
        let [[left, top], [right, bottom]] = corners_of(shape).unwrap_or_default();
        let bounds = [origin[0] + left, origin[1] + top, right - left, bottom - top];
        let mut inner_lanes = Vec::new();
        if let Some(element) = element(shape, bounds) {
            if element.kind == "lane" {
                inner_lanes = [lanes, std::slice::from_ref(&element.name)].concat();
            }
            shapes.push((shape, Element { lanes: lanes.into(), ..element }));
        }
        collect(shape, [bounds[0], bounds[1]], &inner_lanes, shapes);
    }
}

fn corners_of(shape: &Value) -> Option<[Point; 2]> {
    Some([point(&shape["bounds"]["upperLeft"])?, point(&shape["bounds"]["lowerRight"])?])
}

fn element(shape: &Value, bounds: Bounds) -> Option<Element> {
    let (stencil, properties) = (text(&shape["stencil"], "id"), &shape["properties"]);
    let is = |key: &str, value: bool| properties[key] == value || text(properties, key).parse() == Ok(value);
    let mut element = Element { id: text(shape, "resourceId").into(), ..Element::default() };
    if let Some(&(_, kind, marker)) = STENCILS.iter().find(|(known, ..)| *known == stencil) {
        element.kind = kind.into();
        element.mark_if(!marker.is_empty(), marker);
    } else if stencil == "Task" {
        element.kind = task_kind(text(properties, "tasktype")).into();
    } else {
        element.kind = stencils::element(stencil)?.into();
    }
    if element.kind.ends_with("Event") {
        TRIGGERS.iter().for_each(|(word, marker)| element.mark_if(stencil.contains(word), marker));
        let flags = ["isinterrupting", "boundarycancelactivity", "boundarycancelactivity2", "cancelactivity"];
        element.mark_if(flags.iter().any(|flag| is(flag, false)), "nonInterrupting");
    }
    if is("callacitivity", true) {
        element.kind = "callActivity".into();
    }
    element.name = text(properties, if element.kind == "textAnnotation" { "text" } else { "name" }).trim().into();
    element.mark_if(is("markervisible", true), "cross");
    for (key, value, marker) in [
        ("looptype", "Standard", "loop"),
        ("looptype", "Parallel", "parallel"),
        ("looptype", "Sequential", "sequential"),
        ("conditiontype", "Default", "default"),
        ("conditiontype", "Expression", "conditional"),
    ] {
        element.mark_if(properties[key] == value, marker);
    }

    element.mark_if(is("defaultflow", true), "default");
    element.condition = condition(properties).into();

    let mut label_origin = [0.0, 0.0];
    if is_edge(&element) {
        element.waypoints = items(&shape["dockers"]).filter_map(point).collect();
    } else {
        (element.bounds, label_origin) = (Some(bounds), [bounds[0], bounds[1]]);
    }
    element.label = items(&shape["labels"]).find_map(|label| label_bounds(label, label_origin, &element.name));
    Some(element)
}

fn is_edge(element: &Element) -> bool {
    matches!(&*element.kind, "sequenceFlow" | "messageFlow" | "association")
}

/// Signavio has a text. Activiti and Flowable have one too, or an object around it.
fn condition(properties: &Value) -> &str {
    let flowable = &properties["conditionsequenceflow"];
    let places = [&properties["conditionexpression"], flowable, &flowable["expression"]["staticValue"]];
    places.into_iter().find_map(Value::as_str).unwrap_or_default()
}

fn task_kind(task_type: &str) -> &'static str {
    match task_type {
        "Send" => "sendTask",
        "Receive" => "receiveTask",
        "User" => "userTask",
        "Manual" => "manualTask",
        "Service" => "serviceTask",
        "Script" => "scriptTask",
        "Business Rule" => "businessRuleTask",
        _ => "task",
    }
}

/// A box around the label's middle, from the point that it is aligned to.
fn label_bounds(label: &Value, origin: Point, name: &str) -> Option<Bounds> {
    let [x, y] = point(label)?;
    let letters = name.lines().map(|line| line.chars().count()).max()? as f64;
    let (width, height) = (LABEL_SIZE[0].min(7.0 * letters), LABEL_SIZE[1] * name.lines().count() as f64);
    let share = |key| match text(label, key) {
        "left" | "top" => 0.0,
        "right" | "bottom" => 1.0,
        _ => 0.5,
    };
    Some([origin[0] + x - share("align") * width, origin[1] + y - share("valign") * height, width, height])
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text<'a>(object: &'a Value, key: &str) -> &'a str {
    object[key].as_str().unwrap_or_default()
}

fn point(object: &Value) -> Option<Point> {
    let [x, y] = ["x", "y"].map(|key| object[key].as_f64().filter(is_coordinate));
    Some([x?, y?])
}
