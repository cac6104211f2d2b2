use std::collections::HashSet;

use proptest::prelude::*;
use pspan::net::{ArcKind, Net};
use pspan::output::Format;
use regex::Regex;

use super::{any_net, awkward_net, net, seeded, written};

fn read_back(format: Format, nets: &[Net]) -> Vec<Net> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("nets.{format}"));
    std::fs::write(&path, written(format, nets)).unwrap();
    pspan::input::read(&[path], &Default::default(), &Default::default()).unwrap().0
}

fn without_ids(mut nets: Vec<Net>) -> Vec<Net> {
    for net in &mut nets {
        net.name.clear();
        net.places.iter_mut().for_each(|place| place.id.clear());
        net.transitions.iter_mut().for_each(|transition| transition.id.clear());
    }
    nets
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn json_lines_read_back_as_the_same_nets(nets in prop::collection::vec(any_net(), 1..4)) {
        prop_assert_eq!(read_back(Format::Jsonl, &nets), nets);
    }

    #[test]
    fn pnml_reads_back_as_the_same_nets(nets in prop::collection::vec(any_net(), 1..4)) {
        prop_assert_eq!(without_ids(read_back(Format::Pnml, &nets)), without_ids(nets));
    }
}

#[test]
fn awkward_ids_and_labels_survive() {
    let nets = vec![awkward_net(), awkward_net()];
    assert_eq!(read_back(Format::Jsonl, &nets), nets);
    assert_eq!(without_ids(read_back(Format::Pnml, &nets)), without_ids(nets));
}

#[test]
fn a_net_without_any_label_does_not_get_its_ids_as_labels() {
    let nets = vec![net("(-#1,+#2)")];
    assert_eq!(without_ids(read_back(Format::Pnml, &nets)), without_ids(nets));
}

#[test]
fn json_leaves_out_what_has_its_default() {
    let expected = concat!(
        r#"{"name":"","places":[{"id":"p0","label":"wheel","capacity":4},{"id":"p1","label":"bike"}],"#,
        r#""transitions":[{"id":"t0","label":"make"}],"arcs":[{"source":"p0","target":"t0","weight":2},"#,
        r#"{"source":"t0","target":"p1"},{"source":"p1","target":"t0","kind":"inhibitor"}]}"#,
        "\n"
    );
    assert_eq!(written(Format::Jsonl, &[net("make(-2*wheel/4,+bike,--bike)")]), expected);
}

#[test]
fn pnml_ids_are_xml_names_and_unique_in_the_document() {
    let mut clashing = Net::new("clashing");
    let transition = clashing.add_transition("t", "t");
    for id in ["", "1", "a b", "n1", "n2", "n1.1", "n2.t", "n1-p2", "n1-a0", "n1-page", "é"] {
        let place = clashing.add_place(id, "", None);
        clashing.add_arc(transition, place, ArcKind::Input, 1);
    }
    let document = written(Format::Pnml, &[clashing.clone(), clashing]);
    let ids: Vec<_> =
        Regex::new(r#" id="(.*?)""#).unwrap().captures_iter(&document).map(|id| id[1].to_owned()).collect();
    let name = Regex::new("^[A-Za-z_][A-Za-z0-9_.-]*$").unwrap();
    assert!(ids.iter().all(|id| name.is_match(id)), "{ids:?}");
    assert_eq!(ids.iter().collect::<HashSet<_>>().len(), 2 * (2 + 12 + 11));
}

#[test]
fn a_single_net_keeps_its_ids_in_pnml() {
    let original = net("a(-p,+q) b(-q)");
    let copy = read_back(Format::Pnml, std::slice::from_ref(&original)).remove(0);
    assert_eq!((copy.places, copy.transitions), (original.places, original.transitions));
}

#[test]
fn only_unlabelled_transitions_are_marked_silent() {
    let document = written(Format::Pnml, &[net("a(+p) (-p)")]);
    let marked: Vec<_> = document.lines().filter(|line| line.contains("$invisible$")).collect();
    assert!(matches!(marked[..], [line] if line.contains(r#"<transition id="t1">"#)), "{marked:?}");
}
