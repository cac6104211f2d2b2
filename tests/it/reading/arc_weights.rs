//! Weight 0 and parallel arcs, in every format and in nets that are built by hand.

use pspan::net::{ArcKind, Net};

use super::pnml::{arc_with, joined};
use super::{assert_reads, assert_refused, pattern_id};

#[test]
fn a_normal_or_read_arc_of_weight_zero_is_no_arc() {
    let pnml = "<arc source='p' target='t' weight='0' type='read'/><arc source='t' target='p'/>\
                <arc source='p' target='t'><inscription><value>Default,0</value></inscription></arc>";
    let json = r#"{"places":[{"id":"p","label":"p"}],"transitions":[{"id":"t","label":"t"}],
                   "arcs":[{"source":"p","target":"t","weight":0},{"source":"t","target":"p"}]}"#;
    for (name, text) in [
        ("a.pnml", &*joined(pnml)),
        ("a.lola", "PLACE p; MARKING; TRANSITION t CONSUME p: 0; PRODUCE p: 0, p;"),
        ("a.net", "tr t p*0 p?0 -> p"),
        ("a.apt", ".places p .transitions t .flows t: {0*p} -> {p}"),
        ("a.json", json),
    ] {
        assert_reads(name, text, "t(+p)");
    }
    assert_refused("a.lola:1", "PLACE p; MARKING; TRANSITION t CONSUME q: 0; PRODUCE;", "not a place");
}

#[test]
fn an_inhibitor_or_reset_arc_of_weight_zero_is_refused() {
    for kind in ["inhibitor", "reset"] {
        assert_refused(
            "a.pnml:2",
            arc_with(&format!("<inscription>0</inscription><type value='{kind}'/>")),
            "weight 0",
        );
    }
}

#[test]
fn parallel_arcs_merge_by_their_meaning() {
    for (kind, name, merged) in [
        (ArcKind::Input, "normal", "t(-10*p)"),
        (ArcKind::Inhibitor, "inhibitor", "t(--2*p)"),
        (ArcKind::Reset, "reset", "t(!5*p)"),
        (ArcKind::Read, "read", "t(?5*p)"),
    ] {
        let weights = [3, 2, 5];
        let arcs = weights.map(|weight| format!("<arc source='p' target='t' type='{name}' weight='{weight}'/>"));
        assert_reads("a.pnml", joined(&arcs.concat()), merged);

        let mut net = Net::default();
        let (transition, place) = (net.add_transition("t", "t"), net.add_place("p", "p", None));
        weights.into_iter().for_each(|weight| net.add_arc(transition, place, kind, weight));
        assert_eq!(pattern_id(net), pattern_id(merged.parse().unwrap()), "{name}");
    }
}
