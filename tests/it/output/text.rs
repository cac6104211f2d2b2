use pspan::Limit;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};

use super::{net, written};

/// What follows the legend and the heading.
fn lines(net: Net) -> Vec<String> {
    written(Format::Text, &[net]).lines().skip(3).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn transitions_follow_the_flow_and_shared_places_stand_out() {
    let expected = ["assemble  2*(wheel)/4 (frame) -> [bike]", "ride      [bike] ->"];
    assert_eq!(lines(net("ride(-bike) assemble(-2*wheel/4,-frame,+bike)")), expected);
}

#[test]
fn a_loop_without_a_way_in_is_listed_so_that_its_exit_comes_late() {
    let lines = lines(net("sign(-sent,+signed) redo(-sent,+agreed) send(-drafted,+sent) draft(-agreed,+drafted)"));
    let labels: Vec<_> = lines.iter().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(labels, ["draft", "send", "sign", "redo"]);
}

#[test]
fn special_arcs_are_named() {
    assert_eq!(lines(net("(-a,--3*b,--c,!d,?e)")), ["(no label)  (a) ->; inhibitor 3*(b) (c); reset (d); read (e)"]);
}

#[test]
fn one_unnamed_place_among_three_transitions_differs_from_three() {
    assert_eq!(lines(net("a(+#1) b(-#1) c(-#1)")), ["a  -> [#1]", "b  [#1] ->", "c  [#1] ->"]);
    assert_eq!(
        lines(net("a(+#1,+#2) b(-#1,+#3) c(-#2,-#3)")),
        ["a  -> [#1] [#2]", "b  [#1] -> [#3]", "c  [#2] [#3] ->"]
    );
}

#[test]
fn a_self_loop_differs_from_two_places_of_one_name() {
    assert_eq!(lines(net("a(-p,+p)")), ["a  (p) -> (p)"]);
    assert_eq!(lines(net("a(-p#1,+p#2)")), ["a  (p #1) -> (p #2)"]);
}

#[test]
fn twin_places_are_one_range() {
    let arcs = |sign: &str| (0..66).map(|index| format!("{sign}#{index}")).collect::<Vec<_>>().join(",");
    let twins = net(&format!("a(-#in,{}) b({},+#out)", arcs("+"), arcs("-")));
    assert_eq!(lines(twins), ["a  (#1) -> [#2..67]", "b  [#2..67] -> (#68)"]);
}

#[test]
fn labels_that_look_like_notation_are_quoted() {
    let mut net = net("a(-p)");
    net.transitions[0].label = "(no label)".into();
    net.places[0].label = "p #1".into();
    net.add_place("lone", "spare", None);
    assert_eq!(lines(net), [r#""(no label)"  ("p #1") ->"#, "without arcs: (spare)"]);
}

#[test]
fn a_partial_list_says_so() {
    let mut info = RunInfo::default();
    info.partial = Some(Limit::Memory);
    for format in [Format::Text, Format::Html] {
        let bytes = Writer::new(Vec::new(), format, info.clone()).unwrap().finish().unwrap();
        assert!(String::from_utf8(bytes).unwrap().contains("partial: the run stopped at the memory limit"));
        assert!(!written(format, &[]).contains("partial"));
    }
}

#[test]
fn a_partial_list_says_how_far_down_it_is_complete() {
    let mut info = RunInfo::default();
    (info.nets, info.partial, info.complete_to) = (22_000, Some(Limit::Time), Some(1240));
    let bytes = Writer::new(Vec::new(), Format::Text, info).unwrap().finish().unwrap();
    assert!(String::from_utf8(bytes).unwrap().contains("complete down to 1,240 nets (5.6%)"));
}
