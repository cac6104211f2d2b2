//! PNML that must not be read as some other net.

use super::pnml::{arc_with, document, joined};
use super::samples::PNML;
use super::{Folder, assert_refused};

#[test]
fn bad_arcs_and_nodes_are_refused_with_their_line() {
    for (second_line, cause) in [
        ("<arc source='p' target='x'/>", "no node has the id \"x\""),
        ("<place id='q'/><arc source='p' target='q'/>", "joins two places"),
        ("<arc source='t' target='t'/>", "joins two transitions"),
        ("<arc source='p'/>", "has no `target`"),
        ("<place id='p'/>", "two nodes have the id \"p\""),
        ("<place id='t'/>", "two nodes have the id \"t\""),
        ("<referencePlace id='p' ref='p'/>", "two nodes have the id \"p\""),
        ("<place/>", "has no `id`"),
        ("<place id='q' id='r'/>", "given twice"),
        ("<place id='q'><capacity>few</capacity></place>", "capacity \"few\""),
        ("<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/>", "circle"),
        ("<referencePlace id='a' ref='t'/>", "not a place"),
        ("<arcs><arc source='p' target='t'/></arcs>", "is no arc of a net or page"),
        ("<ark source='p' target='t'/>", "\"ark\" joins two nodes"),
        ("<place id='q'></transition>", "bad XML"),
    ] {
        assert_refused("a.pnml:2", joined(second_line), cause);
    }
}

#[test]
fn a_bad_weight_never_becomes_one() {
    for (weight, cause) in [
        ("-2", "\"-2\" is not a positive whole number"),
        ("1.5", "whole number"),
        ("1.000", "whole number"),
        ("1,000", "whole number"),
        ("two", "whole number"),
        ("9007199254740992", "above the limit"),
        ("99999999999999999999999", "above the limit"),
    ] {
        assert_refused("a.pnml:2", arc_with(&format!("<inscription><text>{weight}</text></inscription>")), cause);
    }
    assert_refused("a.pnml:1", joined(&"<arc source='p' target='t' weight='9007199254740991'/>".repeat(2)), "limit");
}

#[test]
fn an_unknown_kind_is_refused_by_name() {
    for text in [
        arc_with("<arctype><text>flush</text></arctype>"),
        arc_with("<type value='flush'/>"),
        joined("<arc source='p' target='t' type='flush'/>"),
        joined("<flushArc source='p' target='t'/>"),
    ] {
        assert_refused("a.pnml:2", text, "unknown arc kind \"flush\"");
    }
    assert_refused("a.pnml:2", arc_with("<type value='reset'/><arctype>read</arctype>"), "two kinds");
}

#[test]
fn a_coloured_net_is_refused_by_name() {
    for children in [
        "<hlinscription><text>1'x</text></hlinscription>",
        "<inscription><variable>x</variable></inscription>",
        "<inscription><test><variable>x</variable></test></inscription>",
        "<inscription><multiarc><value><token/></value><variable>x</variable></multiarc></inscription>",
        "<inscription><inhibitor><annotation><value><token/></value></annotation>\
         <condition><expression>x == 1</expression></condition></inhibitor></inscription>",
        "<inscription><value><object type='int'>1</object></value></inscription>",
        "<inscription><value>Default,1,Red,2</value></inscription>",
    ] {
        assert_refused("a.pnml:2", arc_with(children), "coloured");
    }
    assert_refused("a.pnml:3", PNML.replace("ptnet", "symmetricnet"), "coloured");
    assert_refused("a.tapn:1", document("").replace("</pnml>", "<feature isColored='true'/></pnml>"), "coloured");
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused_even_if_named_xml() {
    for length in 0..PNML.trim_end().len() {
        let folder = Folder::new().with("a.xml", &PNML[..length]).with("b.pnml", PNML);
        let message = folder.read().unwrap_err();
        assert!(
            message.starts_with("a.xml:") && (message.contains("cut off") || message.contains("no nets")),
            "{message}"
        );
    }
}

#[test]
fn an_external_entity_is_never_loaded() {
    let folder = Folder::new().with("secret.txt", "hidden");
    let doctype = format!("<!DOCTYPE pnml [<!ENTITY x SYSTEM 'file://{}'>]>", folder.path("secret.txt").display());
    for body in ["<place id='p'><name><text>&x;</text></name></place>", "<place id='&x;'/>", "&x;"] {
        assert_refused("a.pnml:1", doctype.clone() + &document(body), "is not loaded");
    }
}

#[test]
fn entities_and_nesting_have_limits() {
    let levels = (1..12).map(|level| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10)));
    let doctype = format!("<!DOCTYPE pnml [<!ENTITY e0 '{}'>{}]>", "ha".repeat(50), levels.collect::<String>());
    assert_refused("a.pnml:1", doctype + &document("<place id='&e11;'/>"), "expand beyond the limit");
    for element in ["<page>", "<net>", "<graphics>", "<x>"] {
        assert_refused("a.pnml:1", document(&element.repeat(10_000)), "limit of 256 levels");
    }
}
