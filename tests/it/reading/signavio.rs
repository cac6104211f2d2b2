//! Signavio's JSON of one diagram.

use serde_json::{Value, json};

use super::bpmn::{elements, process};
use super::samples::{BPMN, PNML, SIGNAVIO};
use super::{Folder, assert_passed_over, assert_refused, names, nets_of};

pub fn shape(stencil: &str, id: &str, outgoing: &[&str]) -> Value {
    let outgoing: Vec<_> = outgoing.iter().map(|id| json!({"resourceId": id})).collect();
    json!({"resourceId": id, "stencil": {"id": stencil}, "properties": {"name": id}, "outgoing": outgoing})
}

pub fn diagram(notation: &str, shapes: &[Value]) -> Value {
    json!({"childShapes": shapes, "stencilset": {"namespace": format!("http://b3mn.org/stencilset/{notation}#")}})
}

fn with(mut shape: Value, property: &str, value: Value) -> Value {
    shape["properties"][property] = value;
    shape
}

/// Asserts that both forms give one net, ids included.
#[track_caller]
fn assert_same(json: &str, xml: &str) {
    let (from_json, from_xml) = (nets_of("a", json), nets_of("a", xml));
    assert_eq!(from_json, from_xml);
}

#[track_caller]
fn assert_shapes_are(shapes: &[Value], body: &str) {
    assert_same(&diagram("bpmn2.0", shapes).to_string(), &process(body));
}

#[test]
fn the_sample_gives_the_net_of_its_xml() {
    assert_same(SIGNAVIO, BPMN);
}

#[test]
fn each_stencil_is_read_as_its_element() {
    for (stencils, element) in [
        ("Task Subprocess CollapsedSubprocess EventSubprocess CollapsedEventSubprocess", "task"),
        (
            "StartNoneEvent StartParallelMultipleEvent IntermediateEvent IntermediateLinkEventThrowing EndTerminateEvent",
            "endEvent",
        ),
        ("Exclusive_Databased_Gateway EventbasedGateway", "exclusiveGateway"),
        ("UserTask MailTask SendEventTask BusinessRule CallActivity SubProcess EventSubProcess", "task"),
        ("CatchTimerEvent ThrowNoneEvent BoundaryErrorEvent StartEventRegistryEvent", "endEvent"),
        ("ExclusiveGateway EventGateway", "exclusiveGateway"),
        ("ParallelGateway", "parallelGateway"),
        ("InclusiveGateway", "inclusiveGateway"),
        ("ComplexGateway", "complexGateway"),
    ] {
        for stencil in stencils.split(' ') {
            let shapes = [
                shape(stencil, "a", &["f", "g"]),
                shape("Task", "b", &[]),
                shape("Task", "c", &[]),
                shape("SequenceFlow", "f", &["b"]),
                shape("SequenceFlow", "g", &["c"]),
                shape("DataObject", "d", &[]),
            ];
            assert_shapes_are(&shapes, &elements(&format!("{element}:a task:b task:c a>b a>c")));
        }
    }
}

#[test]
fn the_properties_of_a_flow_say_whether_it_is_conditional() {
    let expression = |text| json!({"expression": {"type": "static", "staticValue": text}});
    for (property, value, is_conditional) in [
        ("conditiontype", json!("None"), false),
        ("conditiontype", json!("Default"), true),
        ("conditiontype", json!("Expression"), true),
        ("defaultflow", json!("false"), false),
        ("defaultflow", json!(true), true),
        ("conditionsequenceflow", json!(""), false),
        ("conditionsequenceflow", json!("${late}"), true),
        ("conditionsequenceflow", expression(""), false),
        ("conditionsequenceflow", expression("${late}"), true),
    ] {
        let attribute = if is_conditional { "default='g'" } else { "" };
        let shapes = [
            shape("Task", "a", &["f", "g"]),
            shape("Task", "b", &[]),
            shape("SequenceFlow", "f", &["b"]),
            with(shape("SequenceFlow", "g", &["b"]), property, value),
        ];
        let flow = "<sequenceFlow id='g' sourceRef='a' targetRef='b'/>";
        assert_shapes_are(&shapes, &format!("<task id='a' name='a' {attribute}/>{}{flow}", elements("task:b a>b")));
    }
}

#[test]
fn whether_a_boundary_event_cancels_is_a_boolean_or_a_string() {
    for (property, value, cancels) in [
        ("boundarycancelactivity2", json!(false), false),
        ("boundarycancelactivity2", json!("false"), false),
        ("boundarycancelactivity", json!(false), false),
        ("cancelactivity", json!(false), false),
        ("cancelactivity", json!("No"), false),
        ("boundarycancelactivity2", json!(true), true),
        ("boundarycancelactivity2", json!(""), true),
    ] {
        let shapes = [shape("Task", "a", &["e"]), with(shape("IntermediateTimerEvent", "e", &[]), property, value)];
        let event = format!("<boundaryEvent id='e' name='e' attachedToRef='a' cancelActivity='{cancels}'/>");
        assert_shapes_are(&shapes, &(elements("task:a") + &event));
    }
}

#[test]
fn a_flow_that_does_not_join_two_nodes_is_left_out_with_a_warning() {
    let shapes =
        [shape("Task", "a", &["f"]), shape("SequenceFlow", "f", &["gone"]), shape("SequenceFlow", "g", &["a"])];
    assert_shapes_are(&shapes, &elements("task:a"));
    let (_, report) = Folder::new().with("a.json", diagram("bpmn2.0", &shapes).to_string()).read().unwrap();
    let warning =
        "left out 2 sequence flows with an absent or unknown end, such as a.json:1: \"f\" has no node as its target";
    assert_eq!(report.warnings, [warning]);
}

#[test]
fn only_a_shape_of_an_unknown_kind_is_left_out_with_a_warning() {
    let warnings = |text: &str| Folder::new().with("a.json", text).read().unwrap().1.warnings;
    assert!(warnings(SIGNAVIO).is_empty());
    let warning = "left out 1 shape of an unknown kind: a.json:22: its stencil is \"Robot\"";
    assert_eq!(warnings(&SIGNAVIO.replace("TextAnnotation", "Robot")), [warning]);
}

#[test]
fn a_broken_diagram_is_named_with_its_line() {
    assert_refused("a.json:7", &SIGNAVIO[..SIGNAVIO.find("\"Lane").unwrap()], "the diagram is cut off");
    assert_refused("a.json:2", &SIGNAVIO[..30], "cut off");
    assert_refused("a.json:13", SIGNAVIO.replace("Id\": \"pour", "Id\": \"brew"), "two nodes have the id \"brew\"");
    assert_refused("a.json:6", SIGNAVIO.replace("\"outgoing\": []", "\"outgoing\": 3"), "not a diagram");
    assert_refused("a.json:1", "{\"childShapes\":[".repeat(500), "recursion limit");
}

#[test]
fn other_notations_and_empty_diagrams_give_no_net() {
    for notation in ["epc", "bpmn1.1", "bpmn2.0choreography"] {
        let text = diagram(notation, &[shape("Task", "a", &[])]).to_string();
        assert_passed_over("a.json:1", text, &format!("its notation is \"{notation}\""));
    }
    assert_passed_over(
        "a.json:1",
        diagram("bpmn2.0", &[shape("Pool", "a", &[])]).to_string(),
        "no process with an activity",
    );
}

#[test]
fn other_json_and_csv_are_passed_over_in_silence() {
    let folder = Folder::new()
        .with("cloud.json", r#"{"resourceId": "disk-7", "tags": ["canvas"]}"#)
        .with("wrapped.json", format!("{{\"model\": {SIGNAVIO}}}"))
        .with("models.csv", "Model ID,Name\n1,order\n")
        .with("z.pnml", PNML);
    let (nets, report) = folder.read().unwrap();
    assert_eq!(
        (names(&nets), report.passed_over, report.warnings.len(), report.skipped.len()),
        (vec!["z.pnml"], 3, 0, 0)
    );
}

#[test]
fn a_node_without_an_id_is_read() {
    let task = json!({"stencil": {"id": "Task"}, "properties": {"name": "a"}});
    assert_shapes_are(&[task], "<task name='a'/>");
}
