use pspan::net::Net;

use super::{net, net_graph};

/// The units of the code, with bare labels in place of the nodes' taggings.
fn units(notation: &str) -> Vec<String> {
    let lines = net_graph(&net(notation));
    let shorten = |line: &String| {
        let parts: Vec<_> = line.split(", ").collect();
        let label = |tagging: &'_ str| tagging.split('(').next().unwrap().to_owned();
        format!("{}→{} {}", label(parts[2]), label(parts[4]), parts[3])
    };
    lines.iter().filter(|line| line.starts_with('(')).map(shorten).collect()
}

#[test]
fn the_first_worked_example_has_three_units() {
    let (v1, v2, v3) =
        ("v1(-c1,-c2,-c9,+c3,+c4,+c5,+c6)", "v2(-c8,-c9,+c6,+c10,+c11,+c12)", "v3(-c6,-c7,+c8,+c9,+c10)");
    assert_eq!(
        net_graph(&net(&format!("v3(+c10,+c9,+c8,-c7,-c6) {v2} {v1}"))),
        [
            format!("0 {v1}"),
            format!("1 {v2}"),
            format!("2 {v3}"),
            format!("(0, 1, {v1}, ((-,c9,-),(+,c6,+)), {v2})"),
            format!("(1, 2, {v2}, ((-,c8,+),(-,c9,+),(+,c6,-),(+,c10,+)), {v3})"),
            format!("(2, 0, {v3}, ((-,c6,+),(+,c9,-)), {v1})"),
        ]
    );
}

#[test]
fn the_second_worked_example_has_every_edge_of_the_definition() {
    let example = "e1(-s,+q) e2(-e,-n,-o,-r,+c,+d,+q) e3(-a,-l,-n,+b,+t) e4(-m,+k,+n,+p,+q,+u) \
                   e5(-q,-s,+f,+g,+h,+i,+r) e6(-m,-n,-o,-p,+l,+t)";
    assert_eq!(
        units(example),
        [
            "e1→e5 ((-,s,-),(+,q,-))",
            "e5→e4 ((-,q,+))",
            "e4→e1 ((+,q,+))",
            "e4→e6 ((-,m,-),(+,n,-),(+,p,-))",
            "e6→e2 ((-,n,-),(-,o,-))",
            "e2→e1 ((+,q,+))",
            "e2→e5 ((-,r,+),(+,q,-))",
            "e2→e4 ((-,n,+),(+,q,+))",
            "e2→e3 ((-,n,-))",
            "e3→e4 ((-,n,+))",
            "e3→e6 ((-,l,+),(-,n,-),(+,t,+))",
        ]
    );
}

#[test]
fn signs_carry_weights_and_places_capacities() {
    assert_eq!(net_graph(&net("a(?s,!r,--3*q,+p,-2*p/4)")), ["0 a(-2*p/4,+p/4,--3*q,!r,?s)"]);
    assert_eq!(units("a(-2*p/4,+p) b(--p)"), ["a→b ((-2,p/4,--),(+,p/4,--))"]);
}

#[test]
fn places_that_share_a_name_are_told_apart() {
    assert_eq!(net_graph(&net("a(+p#x) b(-p#x,+p#y,+#z)"))[..2], ["0 a(+p#1)", "1 b(-p#1,+#1,+p#2)"]);
    let one_place = units("a(-#1,-#2) b(-#1,-#3) c(-#1,-#4)");
    assert_eq!(one_place, ["a→b ((-,#2,-))", "b→c ((-,#2,-))", "c→a ((-,#2,-))"]);
    let three_places = units("a(-#1,-#2) b(-#2,-#3) c(-#3,-#1)");
    assert_eq!(three_places, ["a→b ((-,#1,-))", "b→c ((-,#3,-))", "c→a ((-,#2,-))"]);
}

#[test]
fn the_parts_of_a_disconnected_net_follow_one_another() {
    let mut parts = net("z() d(-q) c(+q) b(-p) a(+p)");
    parts.add_place("spare", "r", None);
    assert_eq!(
        net_graph(&parts),
        [
            "0 a(+p)",
            "1 b(-p)",
            "2 c(+q)",
            "3 d(-q)",
            "4 z()",
            "(0, 1, a(+p), ((+,p,-)), b(-p))",
            "(2, 3, c(+q), ((+,q,-)), d(-q))",
            "places without arcs: r",
        ]
    );
    assert!(net_graph(&Net::default()).is_empty());
}

#[test]
fn labels_that_look_like_notation_are_quoted() {
    let mut odd = net("a(-p,+q)");
    odd.transitions[0].label = "check (twice)".into();
    (odd.places[0].label, odd.places[1].label) = ("-1".into(), "in stock".into());
    assert_eq!(net_graph(&odd), [r#"0 "check (twice)"(-"-1",+in stock)"#]);
}
