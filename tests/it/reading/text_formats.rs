//! LoLA, Woflan, Tina and APT.

use super::{Folder, assert_reads, assert_refused, nets_of};

#[test]
fn lola_adds_up_repeats_and_ignores_bounds_fairness_and_comments() {
    let text = "/* { */ PLACE a; SAFE 3: 7, b.c; SAFE: d; MARKING a, 7: 2;\n\
                TRANSITION x/*y STRONG FAIR CONSUME a, a : 2 { /* }; PRODUCE 7, b.c, d;\nFORMULA a > 0";
    assert_reads("a.lola", text, "x/*y(-3*a,+7,+b.c,+d)");
}

#[test]
fn a_place_and_a_transition_of_one_name_get_ids_of_their_own() {
    for (name, text) in [
        ("a.lola", "PLACE x, x#2; MARKING; TRANSITION x CONSUME x; PRODUCE x#2;"),
        ("a.tpn", "place x; place x#2; trans x in x out x#2;"),
        ("a.net", "tr x x -> {x#2}"),
    ] {
        let transition = &nets_of(name, text)[0].transitions[0];
        assert_eq!((transition.id.as_str(), transition.label.as_str()), ("x#3", "x"));
    }
}

#[test]
fn bad_lola_is_refused_with_its_line() {
    for (rest, cause) in [
        ("TRANSITION t CONSUME q; PRODUCE;", "\"q\", which is not a place"),
        ("TRANSITION t CONSUME p;", "cut off: expected `PRODUCE`"),
        ("TRANSITION t CONSUME p p; PRODUCE;", "expected `,` or `;`"),
        ("TRANSITON t CONSUME; PRODUCE;", "found \"TRANSITON\""),
        ("TRANSITION t CONSUME; PRODUCE; TRANSITION t CONSUME; PRODUCE;", "two nodes"),
        ("TRANSITION t VAR x: dot; CONSUME; PRODUCE;", "coloured"),
        ("{ open", "comment is not closed"),
    ] {
        assert_refused("a.lola:2", format!("PLACE p; MARKING;\n{rest}"), cause);
    }
    assert_refused("a.lola:1", "PLACES p; MARKING;", "expected `PLACE`");
    assert_refused("a.txt:1", "PLACE p, q;", "cut off");
}

#[test]
fn woflan_knows_comments_from_names_and_takes_places_in_any_order() {
    let text = "trans \"t--1\"~\"a; b\" -- in \"x\"\n in \"in\", q\n out \"in\";\n\
                trans u~\"$invisible$\" out q;\nplace \"in\" init 1; place q;";
    assert_reads("a.tpn", text, "a; b(-in,-q,+in) (+q)");
}

#[test]
fn bad_woflan_is_refused_with_its_line() {
    for (rest, cause) in [
        ("trans t in q;", "\"q\", which is not a place"),
        ("trans t in p", "cut off"),
        ("trans \"t", "not closed"),
        ("place p;", "two nodes"),
        ("transition t;", "expected `place` or `trans`"),
    ] {
        assert_refused("a.tpn:2", format!("place p;\n{rest}"), cause);
    }
}

#[test]
fn tina_has_arcs_of_all_kinds_on_both_sorts_of_line() {
    let text = "lb q queue\ntr t : {a \\{b\\}} ]1,w[ p*2K q?3 r?-1M -> # note\npr t > u\nnt n1 1 {two\nlines}\n\
                pl s : store (2K) t*2 -> u?1\n  t\ntr u\nnet n";
    assert_reads("a.net", text, "a {b}(-2000*p,?3*queue,--1000000*r,+2*store,-store) u(?store)");
}

#[test]
fn bad_tina_is_refused_with_its_line() {
    for (rest, cause) in [
        ("tr t p", "cut off: expected `->`"),
        ("tr t p -> q*", "cut off: expected a weight"),
        ("tr t p?-0 ->", "weight 0"),
        ("tr t p*10E ->", "above the limit"),
        ("tr t p!1 ->", "unknown arc kind \"stopwatch\""),
        ("tt t p -> q", "found \"tt\""),
        ("lb x y", "no node"),
    ] {
        assert_refused("a.net:2", format!("tr s -> p\n{rest}\npl p"), cause);
    }
}

#[test]
fn apt_takes_sections_in_any_order() {
    let text = ".type PN .options a=\"b\", c=1 .description \"two\nlines\" .flows t: {p, 2 * p} -> {7} /* .places */\n\
                .transitions t[x, label=\"say \\\"hi\\\"\"] .places p 7[k=2] .final_markings {p} {}";
    assert_reads("a.apt", text, "say \"hi\"(-3*p,+7)");
}

#[test]
fn bad_apt_is_refused_with_its_line() {
    for (rest, cause) in [
        (".flows t: {q} -> {}", "not a place"),
        (".flows p: {p} -> {}", "not a transition"),
        (".flows t: {p}", "cut off"),
        ("p", "two nodes"),
        (".flow", "unknown section"),
    ] {
        assert_refused("a.apt:2", format!(".type PN .places p .transitions t\n{rest}"), cause);
    }
}

#[test]
fn a_transition_system_is_not_a_net() {
    let folder = Folder::new().with("a.apt", ".name \"\"\n.type LTS\n.states\ns0").with("b.tpn", "place p;");
    assert_eq!(folder.read().unwrap().1.passed_over, 1);
    assert_eq!(
        folder.read_paths(&["a.apt"], false).unwrap_err(),
        "a.apt:2: `.type LTS` is a transition system, not a net"
    );
}

#[test]
fn a_lola_comment_may_hold_braces() {
    let net = "PLACE p; { kinds: {a, b} }\nMARKING; { a } or b }\nTRANSITION t CONSUME p; PRODUCE;";
    assert_reads("a.lola", net, "t(-p)");
    assert_reads("unnamed", format!("{{\"sizes\": {{1}} }}\n{net}"), "t(-p)");
    assert_reads("a.lola", "PLACE {one} p, {two} q; MARKING; TRANSITION t CONSUME p; PRODUCE q;", "t(-p,+q)");
    assert_refused("a.lola:3", net.replace("CONSUME p", "CONSUME q"), "not a place");
}

#[test]
fn an_apt_flow_may_have_options() {
    assert_reads(
        "a.apt",
        ".places p .transitions t u .flows t: {p} -> {} [label=\"x\", k=2] u: {} -> {p}[]",
        "t(-p) u(+p)",
    );
}

#[test]
fn a_backslash_in_apt_escapes_only_if_the_file_reads_that_way() {
    let net = |first, second| format!(".places p .transitions t[label=\"{first}\"] u[label=\"{second}\"] .flows");
    let labels = |text| nets_of("a.apt", text)[0].transitions.iter().map(|t| t.label.to_string()).collect::<Vec<_>>();
    assert_eq!(labels(net(r"C:\", r"a\\b\")), [r"C:\", r"a\\b\"]);
    assert_eq!(labels(net(r"C:\\", r#"a\"b"#)), [r"C:\", r#"a"b"#]);
}

#[test]
fn apt_without_flows_is_read_with_a_warning() {
    let (nets, report) = Folder::new().with("a.apt", ".places p\n.transitions t\n").read().unwrap();
    assert_eq!((nets[0].places.len(), nets[0].transitions.len(), nets[0].arcs.len()), (1, 1, 0));
    assert_eq!(report.warnings, ["found no `.flows`, and so no arcs, in 1 file: a.apt:2: the file may be cut off"]);
}
