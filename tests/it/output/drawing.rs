use std::collections::HashSet;

use proptest::prelude::*;
use pspan::net::{ArcKind, Net};
use pspan::output::{Format, RunInfo, Writer, svg};
use regex::Regex;

use super::{any_net, awkward_net, net, seeded, written};

/// Left, top, right and bottom.
type Bounds = [f32; 4];

fn numbers<const N: usize>(pattern: &str, drawing: &str) -> Vec<[f32; N]> {
    let regex = Regex::new(&pattern.replace('#', "([-0-9.]+)")).unwrap();
    regex.captures_iter(drawing).map(|found| found.extract().1.map(|number| number.parse().unwrap())).collect()
}

fn transitions(drawing: &str) -> Vec<Bounds> {
    let boxes = numbers(r##"<rect x="#" y="#" width="#" height="#""##, drawing);
    boxes.into_iter().map(|[x, y, width, height]| [x, y, x + width, y + height]).collect()
}

fn places(drawing: &str) -> Vec<Bounds> {
    let centres = numbers(r##"<circle cx="#" cy="#" r="11""##, drawing);
    centres.into_iter().map(|[x, y]| [x - 11.0, y - 11.0, x + 11.0, y + 11.0]).collect()
}

fn size(drawing: &str) -> [f32; 2] {
    numbers(r##"viewBox="0 0 # #""##, drawing)[0]
}

fn assert_apart_and_in_view(drawing: &str) {
    let (shapes, [width, height]) = ([transitions(drawing), places(drawing)].concat(), size(drawing));
    for (index, a) in shapes.iter().enumerate() {
        assert!(a[0] >= 0.0 && a[1] >= 0.0 && a[2] <= width && a[3] <= height, "{a:?} is out of view");
        for b in &shapes[..index] {
            assert!(a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1], "{a:?} overlaps {b:?}");
        }
    }
}

fn chain(length: usize, further_arcs: &str) -> Net {
    net(&(0..length).map(|step| format!("step {step}(-#{step},+#{}{further_arcs})", step + 1)).collect::<String>())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_node_and_arrowhead_is_drawn_and_no_shapes_overlap(net in any_net()) {
        let drawing = svg(&net);
        assert_apart_and_in_view(&drawing);
        let arcs = |kind| net.arcs.iter().filter(|arc| arc.kind == kind).count();
        let at_transitions = arcs(ArcKind::Input) + 2 * arcs(ArcKind::Reset);
        // Long arcs into one place merge, and share a head.
        let filled: HashSet<_> = net.arcs.iter().filter(|arc| arc.kind == ArcKind::Output).map(|arc| arc.place).collect();
        let arrowheads = at_transitions + filled.len()..=at_transitions + arcs(ArcKind::Output);
        prop_assert_eq!((transitions(&drawing).len(), places(&drawing).len()), (net.transitions.len(), net.places.len()));
        prop_assert!(arrowheads.contains(&drawing.matches("v6.4z").count()));
        prop_assert_eq!(drawing.matches(r#"r="3.5""#).count(), arcs(ArcKind::Inhibitor));
    }
}

#[test]
fn a_sequence_runs_straight_from_left_to_right_whatever_its_order_in_the_net() {
    let drawing = svg(&net("c(-#2) a(+#1) b(-#1,+#2)"));
    let [a, b, c] = ["a", "b", "c"].map(|label| numbers::<2>(&format!(r##"x="#" y="#">{label}<"##), &drawing)[0]);
    assert!(a[0] < b[0] && b[0] < c[0] && a[1] == b[1] && b[1] == c[1], "{a:?} {b:?} {c:?}");
}

#[test]
fn a_path_without_flow_is_drawn_as_a_path() {
    let boxes = transitions(&svg(&net("b(-#2,-#3) a(-#1,-#2) c(-#3,-#4)")));
    assert!(boxes.windows(2).all(|pair| pair[0][2] < pair[1][0] && pair[0][1] == pair[1][1]), "{boxes:?}");
}

#[test]
fn a_long_sequence_wraps_to_fit_a_page() {
    let drawing = svg(&chain(108, ""));
    assert_apart_and_in_view(&drawing);
    assert!(size(&drawing).iter().all(|&side| side < 1400.0));
}

#[test]
fn places_that_touch_hundreds_of_transitions_are_drawn() {
    let drawing = svg(&chain(300, ",-lock,+lock,?mode"));
    assert_apart_and_in_view(&drawing);
    assert_eq!(transitions(&drawing).len(), 300);
}

#[test]
fn many_twin_places_are_one_pile_with_their_number() {
    let drawing = svg(&net(&format!("a({})", (0..66).map(|index| format!("+#{index},")).collect::<String>())));
    assert_eq!(places(&drawing).len(), 1);
    assert!(drawing.contains(">× 66<"));
}

#[test]
fn a_huge_net_gives_a_sentence_and_an_empty_one_a_blank() {
    let mut huge = Net::new("huge");
    (0..30_000).for_each(|index| _ = huge.add_transition(index.to_string(), ""));
    assert!(svg(&huge).contains(">Too large to draw: 30,000 transitions, 0 places and 0 arcs<"));
    assert_eq!(size(&svg(&Net::default())), [20.0, 20.0]);
}

#[test]
fn each_line_is_a_well_formed_document_in_which_labels_are_text() {
    let output = written(Format::Svg, &[awkward_net(), net("a(-p)")]);
    assert_eq!(output.lines().count(), 2);
    for line in output.lines() {
        let mut reader = quick_xml::Reader::from_str(line);
        while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
        assert!(line.starts_with("<svg xmlns=") && line.ends_with("</svg>") && !line.contains("<script"));
    }
}

#[test]
fn a_partial_report_says_how_far_down_it_is_complete() {
    let mut info = RunInfo::default();
    (info.nets, info.partial, info.complete_to) = (22_000, Some(pspan::Limit::Time), Some(1240));
    let page = String::from_utf8(Writer::new(Vec::new(), Format::Html, info).unwrap().finish().unwrap()).unwrap();
    let notice = page.lines().find(|line| line.trim_start().starts_with(r#"<p class="notice">"#)).unwrap();
    assert!(notice.contains("complete down to 1,240 nets (5.6%)"), "{notice}");
}
