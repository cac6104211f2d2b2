//! BPMN and SBML among other files.

use super::archives::{gzip, zip};
use super::samples::{BPMN, PNML, SBML};
use super::{Folder, assert_refused, names, nets_of};

#[test]
fn content_decides_whatever_the_extension_or_encoding() {
    for text in [BPMN, SBML] {
        let expected = &nets_of("a", text)[0];
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
        let legacy = encoding_rs::WINDOWS_1252.encode(&text.replace("UTF-8", "ISO-8859-1")).0.into_owned();
        for (name, bytes) in [("a.pnml", text.into()), ("a.txt", utf16), ("a.xml", legacy), ("a.gz", gzip(text))] {
            let net = &nets_of(name, bytes)[0];
            assert_eq!(
                (&net.places, &net.transitions, &net.arcs),
                (&expected.places, &expected.transitions, &expected.arcs)
            );
        }
    }
}

#[test]
fn other_definitions_are_not_bpmn() {
    let decision = "<definitions xmlns:bpmn='urn:BPMN' xmlns='https://www.omg.org/spec/DMN/20191111/MODEL/'/>";
    let (_, report) = Folder::new().with("a.dmn", decision).with("b.pnml", PNML).read().unwrap();
    assert_eq!((report.passed_over, report.warnings.len()), (1, 0));
}

#[test]
fn a_broken_model_fails_its_folder() {
    for (name, text) in [("a.bpmn", BPMN), ("a.sbml", SBML)] {
        let end = text.trim_end().len() - 1;
        assert_refused(&format!("a.xml:{}", text.lines().count()), &text[..end], "cut off");
        assert_refused(name, "", "empty");
        assert_refused(&format!("{name}:1"), "<page></page>", "found \"page\"");
        assert_refused("a.xml", text.replace("UTF-8", "ISO-2022-JP"), "not valid ISO-2022-JP");
        assert_refused(&format!("{name}.gz"), &gzip(text)[..20], "cut off");
        let bytes = gzip(text);
        assert_refused("a.xml.gz", &bytes[..bytes.len() - 9], "cut off");
    }
}

#[test]
fn a_broken_member_fails_its_archive_unless_it_is_skipped() {
    let archive = zip(&[("a.bpmn", &BPMN.as_bytes()[..300]), ("b.pnml", PNML.as_bytes())]);
    let folder = Folder::new().with("x.zip", archive);
    assert!(folder.read().unwrap_err().starts_with("x.zip/a.bpmn:5: "));
    let (nets, report) = folder.read_paths(&["x.zip"], true).unwrap();
    assert_eq!(names(&nets), ["x.zip/b.pnml"]);
    assert!(matches!(&report.skipped[..], [one] if one.to_string().contains("x.zip/a.bpmn:5: ")));
}

#[test]
fn a_folder_that_mixes_them_with_nets_gets_one_warning() {
    let folder = Folder::new().with("m/a.bpmn", BPMN).with("m/sub/b.xml", SBML).with("m/c.pnml", PNML);
    let warning = "m: 2 of its nets came from BPMN or SBML and 1 from other formats; \
                   a model that is there in both forms counts twice";
    assert_eq!(folder.read_paths(&["m"], false).unwrap().1.warnings, [warning]);
    assert!(folder.read_paths(&["m/sub", "m/c.pnml"], false).unwrap().1.warnings.is_empty());
}

#[test]
fn a_broken_model_counts_as_skipped_and_an_empty_one_does_not() {
    let folder = Folder::new().with("a.bpmn", BPMN).with("b.xml", "<sbml level='2'/>").with("c.bpmn", &BPMN[..300]);
    let (nets, report) = folder.read_paths(&[""], true).unwrap();
    assert_eq!((nets.len(), report.skipped.len(), report.passed_over), (1, 1, 1));
}

#[test]
fn a_model_with_a_damaged_root_tag_is_skipped_and_one_inside_other_xml_is_not() {
    for (text, root) in [(BPMN, "b:definitions"), (SBML, "sbml")] {
        for damaged in [format!("<{root}x"), format!("<x{}", &root[..root.len() - 1]), format!("x{root}")] {
            let member = text.replacen(&format!("<{root}"), &damaged, 1);
            let archive = zip(&[("a.xml", member.as_bytes()), ("b.pnml", PNML.as_bytes())]);
            assert_eq!(Folder::new().with("x.zip", archive).read_skipping().1.len(), 1, "{damaged}");
        }
        let embedded = format!("<export>{}</export>", text.split_once("?>").unwrap().1);
        assert!(Folder::new().with("a.xml", embedded).with("b.pnml", PNML).read().unwrap().1.skipped.is_empty());
    }
}

#[test]
fn a_long_member_that_damage_has_made_unrecognisable_is_skipped() {
    let long = format!("<garbled>{}</garbled>", " ".repeat(100_000));
    let mut archive = zip(&[("a.xml", long.as_bytes()), ("b.pnml", PNML.as_bytes())]);
    assert!(Folder::new().with("x.zip", &archive).read().unwrap().1.skipped.is_empty());
    let checksum = memchr::memmem::find(&archive, b"PK\x01\x02").unwrap() + 16;
    archive[checksum] ^= 1;
    let (_, report) = Folder::new().with("x.zip", archive).read_paths(&[""], true).unwrap();
    assert!(matches!(&report.skipped[..], [one] if one.to_string().contains("a.xml: its closing checksum")));
}
