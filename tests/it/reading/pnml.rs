//! Where the tools keep what, in PNML.

use super::samples::PNML;
use super::{Folder, assert_reads, names, nets_of};

pub fn document(body: &str) -> String {
    format!("<pnml><net id='n'>{body}</net></pnml>")
}

/// The place `p` and the transition `t` on line 1, and `arcs` on line 2.
pub fn joined(arcs: &str) -> String {
    document(&format!("<place id='p'/><transition id='t'/>\n{arcs}"))
}

pub fn arc_with(children: &str) -> String {
    joined(&format!("<arc source='p' target='t'>{children}</arc>"))
}

#[test]
fn a_weight_is_found_wherever_it_is_kept() {
    for inscription in [
        "<text>\n 3 </text>",
        "<text>3.0</text>",
        "<value>3</value><graphics/>",
        "<value>Default,3</value>",
        "<value>Default,3,Red,0</value>",
        "<value>1</value><text>3</text>",
        "<value>3</value><text/>",
        "3",
    ] {
        assert_reads("a.pnml", arc_with(&format!("<inscription>{inscription}</inscription>")), "t(-3*p)");
    }
    assert_reads(
        "a.tapn",
        joined("<arc source='p' target='t' inscription='[2,4]' type='timed' weight='3'/>"),
        "t(-3*p)",
    );
    let named = joined("<arc source='p' target='t' weight='K'/>").replace("<net", "<constant name='K' value='3'/><net");
    assert_reads("a.tapn", named, "t(-3*p)");
}

#[test]
fn names_empty_inscriptions_and_times_are_not_weights() {
    for children in
        ["<name><text>7</text></name>", "<inscription/>", "<inscription><value>[2,inf)</value></inscription>"]
    {
        assert_reads("a.pnml", arc_with(children), "t(-p)");
    }
}

#[test]
fn a_probability_is_weight_one_with_a_warning() {
    let folder = Folder::new().with("a.pnml", arc_with("<inscription><text>0.25</text></inscription>"));
    let (nets, report) = folder.read().unwrap();
    assert_eq!(nets[0].arcs[0].weight, 1);
    assert!(report.warnings[0].contains("a.pnml:2: ") && report.warnings[0].contains("probabilities"));
}

#[test]
fn parallel_arcs_add_up_and_may_share_an_id() {
    assert_reads("a.pnml", joined(&"<arc id='a' source='p' target='t'/>".repeat(3)), "t(-3*p)");
}

#[test]
fn a_kind_is_found_wherever_it_is_kept_and_however_the_arc_is_drawn() {
    for (kind, net) in [("inhibitor", "t(--p)"), ("reset", "t(!p)"), ("read", "t(?p)"), ("test", "t(?p)")] {
        for ends in ["source='p' target='t'", "source='t' target='p'"] {
            for arc in [
                format!("<arc {ends}><arctype><text>\n{kind}</text></arctype></arc>"),
                format!("<arc {ends}><type><text>{}</text></type></arc>", kind.to_uppercase()),
                format!("<arc {ends}><type value='{kind}'/></arc>"),
                format!("<arc {ends} type='{kind}'/>"),
                format!("<{kind}Arc {ends}/>"),
            ] {
                assert_reads("a.pnml", joined(&arc), net);
            }
        }
    }
}

#[test]
fn transport_and_two_way_arcs_are_two_arcs() {
    assert_reads(
        "a.xml",
        joined("<place id='q'/><transportArc source='p' transition='t' target='q' weight='2'/>"),
        "t(-2*p,+2*q)",
    );
    assert_reads("a.xml", joined("<inputArc source='p' target='t'/><outputArc source='t' target='p'/>"), "t(-p,+p)");
    assert_reads("a.pnml", arc_with("<type><text>biflow</text></type>"), "t(-p,+p)");
}

#[test]
fn a_capacity_of_zero_is_none() {
    for (capacity, net) in [
        ("<value>4</value>", "t(-p/4)"),
        ("<text>4</text>", "t(-p/4)"),
        ("4", "t(-p/4)"),
        ("<value>0</value>", "t(-p)"),
    ] {
        let place = format!("<place id='p'><capacity>{capacity}</capacity></place>");
        assert_reads("a.pnml", arc_with("").replace("<place id='p'/>", &place), net);
    }
}

fn with_transition(transition: &str) -> String {
    arc_with("").replace("<transition id='t'/>", transition)
}

#[test]
fn ids_are_labels_only_where_no_node_has_a_name() {
    assert_reads("a.pnml", joined("<name><text>net</text></name><arc source='p' target='t'/>"), "t(-p)");
    assert_reads(
        "a.pnml",
        with_transition("<transition id='t'><name><value>go</value></name></transition>"),
        "go(-#1)",
    );
    assert_reads("a.pnml", with_transition("<transition id='t'><name><text/></name></transition>"), "(-#1)");
    assert_reads("a.pnml", with_transition("<transition id='t' name='go'/>"), "go(-#1)");
}

#[test]
fn a_label_wins_over_the_name() {
    let transition = "<transition id='t'><label><text>go</text></label><name><text>t0</text></name></transition>";
    assert_reads("a.pnml", with_transition(transition), "go(-#1)");
}

#[test]
fn an_invisible_transition_has_no_label() {
    for (block, net) in [
        ("<toolspecific tool='ProM' activity='$invisible$'/>", "(-#1)"),
        ("<toolspecific tool='StochasticPetriNet'><property key='invisible'>true</property></toolspecific>", "(-#1)"),
        (
            "<toolspecific tool='StochasticPetriNet'><property key='invisible'>false</property></toolspecific>",
            "tau(-#1)",
        ),
        ("<silent>true</silent>", "(-#1)"),
        ("<invisible><text>True</text></invisible>", "(-#1)"),
        ("<silent>false</silent>", "tau(-#1)"),
        ("<toolspecific tool='ProM' activity='other'/>", "tau(-#1)"),
    ] {
        let transition = format!("<transition id='t'>{block}<name><text>tau</text></name></transition>");
        assert_reads("a.pnml", with_transition(&transition), net);
    }
}

#[test]
fn markings_ports_and_tool_blocks_hold_no_nodes() {
    let extras = "<finalmarkings><marking><place idref='p'><text>1</text></place></marking></finalmarkings>\
                  <toolspecific tool='x'><place id='p'/><arc source='x' target='y'/></toolspecific>";
    let text = joined(&format!("{extras}<arc source='p' target='t'/>"))
        .replace("<net", "<module><ports><port id='p'/></ports><net")
        .replace("</net>", &format!("</net>{}</module>", extras));
    assert_reads("a.pnml", text, "t(-p)");
}

#[test]
fn references_are_followed_through_chains_and_pages() {
    let body = "<page id='a'><arc source='r2' target='rt'/><referencePlace id='r2' ref='r1'/>\
                <page id='b'><referencePlace id='r1' ref='p'><name><text>alias</text></name></referencePlace>\
                <referenceTransition id='rt' ref='t'/></page></page>\
                <page id='c'><place id='p'/><transition id='t'/></page>";
    assert_reads("a.pnml", document(body), "t(-p)");
}

fn step(from: &str, transition: &str, to: &str) -> String {
    format!(
        "<transition id='{transition}'/><arc source='{from}' target='{transition}'/><arc source='{transition}' target='{to}'/>"
    )
}

#[test]
fn subprocesses_replace_their_transitions_at_every_depth() {
    let inner = format!("<page id='inner'><net><place id='m'/><place id='o'/>{}</net></page>", step("m", "b", "o"));
    let steps = step("i", "a", "m") + &step("m", "inner", "o");
    let outer =
        format!("<page id='outer'><net><place id='i'/><place id='m'/><place id='o'/>{steps}{inner}</net></page>");
    let body = format!("{outer}<place id='i'/><place id='o'/>{}", step("i", "outer", "o"));
    assert_reads("a.pnml", document(&body), "a(-i,+m) b(-m,+o)");
}

#[test]
fn a_subprocess_that_was_never_drawn_stays_a_transition() {
    let places = "<place id='i'/><place id='o'/>";
    let body = format!("{places}{}<page id='s'><net>{places}</net></page>", step("i", "s", "o"));
    assert_reads("a.pnml", document(&body), "s(-i,+o)");
}

#[test]
fn several_nets_of_a_file_are_named_by_id_or_else_by_position() {
    let file =
        |ids: [&str; 2]| format!("<pnml>{}</pnml>", ids.map(|id| format!("<net {id}><place id='p'/></net>")).concat());
    assert_eq!(names(&nets_of("a.pnml", file(["id='x'", "id='y'"]))), ["a.pnml#x", "a.pnml#y"]);
    assert_eq!(names(&nets_of("a.pnml", file(["id='x'", "id='x'"]))), ["a.pnml#x#1", "a.pnml#x#2"]);
    assert_eq!(names(&nets_of("a.pnml", file(["", ""]))), ["a.pnml#1", "a.pnml#2"]);
    assert_eq!(names(&nets_of("a.pnml", PNML)), ["a.pnml"]);
    assert_eq!(nets_of("a.pnml", PNML.repeat(2)).len(), 2);
}

#[test]
fn prefixes_comments_cdata_and_entities_are_seen_through() {
    let text = "<!-- made -- by a tool --><!DOCTYPE pnml [<!ENTITY co 'R&amp;D'>]>\
        <x:pnml xmlns:x='u'><x:net xmlns:id='v' id='n'><x:place id='a&amp;b'/><x:transition id='t'>\
        <x:name><x:text>&co; <!-- - -->&lt;<![CDATA[<&>]]> &#x41;</x:text></x:name></x:transition>\
        <x:arc source='a&#38;b' target='t'/></x:net></x:pnml>";
    assert_reads("a.xml", text, "R&D <<&> A(-#1)");
}

#[test]
fn the_arc_kinds_of_renew_are_read() {
    for (kind, tokens, net) in [("both", "[];[]", "t(-2*p,+2*p)"), ("clear", "", "t(!p)"), ("ordinary", "[]", "t(-p)")]
    {
        let children = format!("<inscription><text>{tokens}</text></inscription><type><text>{kind}</text></type>");
        assert_reads("a.pnml", arc_with(&children), net);
    }
}

#[test]
fn terms_of_snakes_on_black_tokens_give_a_weight_and_a_kind() {
    let one = "<value>\n<token/>\n</value>";
    let three = format!("<multiarc>{}</multiarc>", one.repeat(3));
    let always = "<condition>\n<expression> True </expression></condition>";
    for (term, net) in [
        (one.into(), "t(-p)"),
        (three.clone(), "t(-3*p)"),
        ("<expression>dot</expression>".into(), "t(-p)"),
        (format!("<test>{one}</test>"), "t(?p)"),
        (format!("<test>{three}</test>"), "t(?3*p)"),
        (format!("<inhibitor><annotation>{three}</annotation>{always}</inhibitor>"), "t(--3*p)"),
    ] {
        assert_reads("a.pnml", arc_with(&format!("<inscription>{term}</inscription>")), net);
    }
}
