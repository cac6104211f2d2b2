//! The translation of BPMN.

use std::path::Path;

use pspan::Control;
use pspan::input::{self, ReadOptions};
use pspan::net::{ArcKind, Net, TransitionId};
use pspan::pattern::PatternId;

use super::samples::BPMN;
use super::{Folder, assert_passed_over, assert_refused, nets_of, pattern_id};

const NAMESPACE: &str = "http://www.omg.org/spec/BPMN/20100524/MODEL";

/// `body` lies on line 2.
pub fn process(body: &str) -> String {
    format!("<definitions xmlns='{NAMESPACE}'><process id='a'>\n{body}</process></definitions>")
}

/// Nodes such as `task:a`, named by their ids, and flows such as `a>b`.
pub fn elements(sketch: &str) -> String {
    let element = |word: &str| match (word.split_once('>'), word.split_once(':')) {
        (Some((source, target)), _) => format!("<sequenceFlow id='f' sourceRef='{source}' targetRef='{target}'/>"),
        (_, Some((kind, id))) => format!("<{kind} id='{id}' name='{id}'/>"),
        _ => panic!("{word}"),
    };
    sketch.split_whitespace().map(element).collect()
}

/// Places have no labels here, so only the canonical form can tell whether they join the right transitions.
#[track_caller]
fn assert_is(text: &str, notation: &str) {
    let (read, expected): (Net, Net) = (nets_of("a.bpmn", text).remove(0), notation.parse().unwrap());
    assert_eq!(read.places.len(), expected.places.len(), "{read:?}");
    assert_eq!(identity(read), identity(expected), "{text}");
}

/// A place that joins all transitions makes any net a pattern.
fn identity(mut net: Net) -> PatternId {
    let hub = net.add_place("hub", "hub", None);
    for index in 0..net.transitions.len() as u32 {
        net.add_arc(TransitionId(index), hub, ArcKind::Read, 1);
    }
    pattern_id(net)
}

#[track_caller]
fn assert_translates(sketch: &str, notation: &str) {
    assert_is(&process(&elements(sketch)), notation);
}

#[test]
fn the_sample_has_its_net_and_keeps_its_ids() {
    assert_is(
        BPMN,
        "order(-#0,+#1) (-#1,+#7) brew café(-#7,+#2) spill(-#7,+#3) (-#1,+#2) serve(-#2,+#4) pour(-#5,+#6)",
    );
    let net = nets_of("a.xml", BPMN).remove(0);
    let ids: Vec<_> = net.transitions.iter().map(|transition| transition.id.as_str()).collect();
    assert_eq!(ids, ["order", "brew", "spill", "serve", "pour", "f2", "f3"]);
}

#[test]
fn every_activity_and_event_is_a_transition() {
    let kinds = "task userTask manualTask serviceTask scriptTask sendTask receiveTask businessRuleTask callActivity \
                 subProcess transaction adHocSubProcess startEvent endEvent intermediateCatchEvent intermediateThrowEvent";
    for kind in kinds.split(' ') {
        assert_translates(&format!("a>b {kind}:a task:b"), "a(-#0,+#1) b(-#1,+#2)");
    }
}

#[test]
fn an_activity_merges_its_flows_in_and_forks_its_flows_out() {
    assert_translates("task:a task:b task:c task:d a>b a>c b>d c>d", "a(-#0,+#1,+#2) b(-#1,+#3) c(-#2,+#3) d(-#3,+#4)");
    assert_translates("task:a a>a", "a(-#0,+#0)");
}

#[test]
fn a_synchronising_gateway_has_a_place_for_each_flow() {
    for (kind, label) in [("parallel", ""), ("inclusive", "or"), ("complex", "complex")] {
        let text = process(&elements(&format!("task:a task:b {kind}Gateway:g a>g b>g")));
        let mut expected: Net = "a(-#0,+#1) b(-#2,+#3) (-#1,-#3,+#4)".parse().unwrap();
        expected.transitions[2].label = if label.is_empty() { "".into() } else { format!("({label})").into() };
        assert_eq!(identity(nets_of("a.bpmn", text).remove(0)), identity(expected), "{kind}");
    }
}

#[test]
fn a_choice_is_a_place_and_only_a_flow_from_a_split_to_a_merge_is_a_transition() {
    for kind in ["exclusiveGateway", "eventBasedGateway"] {
        let nodes = format!("task:a task:b task:c {kind}:x {kind}:y");
        assert_translates(&format!("{nodes} a>x x>b x>c"), "a(-#0,+#1) b(-#1,+#2) c(-#1,+#3)");
        assert_translates(&format!("{nodes} a>x x>b x>y b>y y>c"), "a(-#0,+#1) b(-#1,+#2) (-#1,+#2) c(-#2,+#3)");
        assert_translates(&format!("{nodes} a>x x>b x>y y>c y>a"), "a(-#1,+#1) b(-#1,+#2) c(-#1,+#3)");
    }
}

#[test]
fn a_choice_with_one_flow_in_and_one_out_changes_nothing() {
    let nodes = "task:a task:b exclusiveGateway:x exclusiveGateway:i exclusiveGateway:j x>a a>b";
    let expected = "a(-#0,+#1) (-#0,+#1) b(-#1,+#2)";
    assert_translates(&format!("{nodes} x>i i>j j>b"), expected);
    assert_translates(&format!("{nodes} x>b i>j j>i"), expected);
}

#[test]
fn a_boundary_event_shares_the_input_of_its_activity() {
    for (attributes, input) in [
        ("attachedToRef='a'", "-#0"),
        ("attachedToRef='my:a' cancelActivity='false'", "?#0"),
        ("attachedToRef='a' cancelActivity='0'", "?#0"),
        ("attachedToRef='gone' cancelActivity='false'", "-#2"),
    ] {
        let text = process(&format!("<boundaryEvent id='e' name='e' {attributes}/>{}", elements("task:a")));
        assert_is(&text, &format!("a(-#0,+#1) e({input},+#3)"));
    }
}

#[test]
fn a_boundary_event_does_not_become_a_branch_of_the_choice_before_its_activity() {
    let with_event = |sketch| process(&(elements(sketch) + "<boundaryEvent id='e' name='e' attachedToRef='b'/>"));
    let after_choice = with_event("task:a exclusiveGateway:x task:b task:c a>x x>b x>c");
    assert_is(&after_choice, "a(-#0,+#1) (-#1,+#2) b(-#2,+#3) e(-#2,+#4) c(-#1,+#5)");
    assert_is(&with_event("task:a task:b a>b"), "a(-#0,+#1) b(-#1,+#2) e(-#1,+#3)");
}

#[test]
fn conditional_flows_out_of_an_activity_pass_an_inclusive_gateway() {
    let flow = |content| format!("<sequenceFlow id='g' sourceRef='a' targetRef='c'>{content}</sequenceFlow>");
    let (plain, conditional) = (flow(""), flow("<conditionExpression>hot</conditionExpression>"));
    let read = |source: &str, flow: &str, rest: &str| {
        let body = format!("<{source} id='a' name='a'/>{flow}{}", elements(&format!("task:b task:c {rest}")));
        identity(nets_of("a.bpmn", process(&body)).remove(0))
    };
    let explicit = read("task", "", "inclusiveGateway:x a>x x>b x>c");
    assert_eq!(read("task", &conditional, "a>b"), explicit);
    assert_eq!(read("subProcess default='g'", &plain, "a>b"), explicit);
    assert_eq!(read("task default='other'", &plain, "a>b"), read("task", &plain, "a>b"));
    assert_ne!(read("task", &plain, "a>b"), explicit);
    for (source, rest) in [("task", ""), ("task", "a>gone"), ("startEvent", "a>b"), ("exclusiveGateway", "a>b")] {
        assert_eq!(read(source, &conditional, rest), read(source, &plain, rest), "{source} {rest}");
    }
}

#[test]
fn processes_and_the_content_of_subprocesses_lie_side_by_side() {
    let inner = elements("task:a task:b a>b");
    let text =
        process(&format!("<subProcess id='s' name='s'>{inner}</subProcess></process><process>{}", elements("task:c")));
    assert_is(&text, "s(-#0,+#1) a(-#2,+#3) b(-#3,+#4) c(-#5,+#6)");
}

#[test]
fn other_namespaces_and_extensions_are_ignored() {
    let body = format!(
        "<task id='a' name='a' x:name='b' x:id='c' xmlns:x='urn:x'><outgoing>f</outgoing></task><task xmlns='urn:x' id='b'/>\
         <x:task xmlns:x='{NAMESPACE}' id='c' name='c'/><extensionElements><task id='d'/></extensionElements>\
         <messageFlow sourceRef='a' targetRef='c'/><dataObject id='a'/>"
    );
    assert_is(&process(&body), "a(-#0,+#1) c(-#2,+#3)");
}

#[test]
fn the_ids_that_are_made_clash_with_none() {
    let net = nets_of("a.bpmn", process(&elements("task:f task:p0 exclusiveGateway:x x>f x>p0 p0>f p0>p0"))).remove(0);
    let ids: Vec<_> = net.transitions.iter().map(|t| &t.id).chain([&net.places[1].id]).collect();
    assert_eq!(ids, ["f", "p0", "f#2", "f#3", "p1"]);
    assert_eq!(net.places[0].id, "p0#2");
}

#[test]
fn dangling_flows_are_left_out_with_one_warning_for_all() {
    let text = process(&(elements("task:a task:b a>gone a>b") + "<sequenceFlow id='g' targetRef='b'/>"));
    assert_is(&text, "a(-#0,+#1) b(-#1,+#2)");
    let (_, report) = Folder::new().with("a.bpmn", &text).with("b.bpmn", &text).read().unwrap();
    let warning = "left out 4 sequence flows with an absent or unknown end, such as \
                   a.bpmn:2: \"f\" has the unknown targetRef \"gone\"";
    assert_eq!(report.warnings, [warning]);
}

#[test]
fn a_bad_diagram_is_named_with_its_line() {
    for (body, cause) in [
        (elements("task:a exclusiveGateway:a"), "two nodes have the id \"a\""),
        ("<task id='a'></endEvent>".into(), "bad XML"),
        ("<task id='a'/></process></definitions><definitions><process>".into(), "follows the root"),
        ((0..300).map(|id| format!("<subProcess id='s{id}'>")).collect(), "limit of 256 levels"),
    ] {
        assert_refused("a.xml:2", process(&body), cause);
    }
    assert_passed_over(
        "a.xml:1",
        process(&elements("exclusiveGateway:x x>gone")),
        "no process with an activity or event",
    );
}

#[test]
fn the_example_diagrams_are_read_without_a_warning() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/bpmn");
    let (nets, report) = input::read(&[folder], &ReadOptions::default(), &Control::default()).unwrap();
    assert_eq!((nets.len(), report.warnings.len()), (5, 0));
}

#[test]
fn flows_with_the_same_ends_each_count_unless_they_have_one_id() {
    for (first, second, weight) in [("id='f'", "id='f'", 1), ("id='f'", "id='g'", 2), ("", "", 2)] {
        let flows = [first, second].map(|id| format!("<sequenceFlow {id} sourceRef='a' targetRef='b'/>")).concat();
        assert_is(&process(&(elements("task:a task:b") + &flows)), &format!("a(-#0,+{weight}*#1) b(-#1,+#2)"));
    }
}

#[test]
fn a_node_without_an_id_gets_one_that_no_flow_leads_to() {
    let flow = "<sequenceFlow sourceRef='node#1' targetRef='node#2'/>";
    let text = process(&format!("<task name='a'/><task id='' name='b'/><task id='node#1' name='c'/>{flow}"));
    assert_is(&text, "a(-#0,+#1) b(-#2,+#3) c(-#4,+#5)");
    let net = nets_of("a.bpmn", text).remove(0);
    assert!(net.transitions.iter().map(|transition| &transition.id).eq(["node#2", "node#3", "node#1"]));
}
