//! Searching folders.

use pspan::input::{self, ReadOptions};
use pspan::{Control, Error};

use super::samples::{ALL, PNML, WOFLAN};
use super::{Folder, assert_refused, names, on_threads};

#[test]
fn files_come_by_path_and_inputs_in_the_order_given() {
    let folder =
        ["b/z.pnml", "b/sub/x.pnml", "b/a.pnml", "a/x.pnml"].iter().fold(Folder::new(), |f, name| f.with(name, PNML));
    let (nets, report) = folder.read_paths(&["b", "a"], false).unwrap();
    assert_eq!(names(&nets), ["b/a.pnml", "b/sub/x.pnml", "b/z.pnml", "a/x.pnml"]);
    assert_eq!((report.nets, report.files), (4, 4));
}

#[test]
fn many_files_come_in_one_order_on_any_number_of_threads() {
    let folder = (0..300).fold(Folder::new(), |folder, index| folder.with(&format!("{index:03}"), ALL[index % 5].1));
    let nets = on_threads(1, || folder.read()).unwrap().0;
    assert!(nets.len() == 300 && names(&nets).is_sorted());
    assert_eq!(on_threads(4, || folder.read()).unwrap().0, nets);
}

#[test]
fn files_that_are_not_nets_are_passed_over_and_counted() {
    let others: [(&str, &[u8]); 14] = [
        ("README.md", b"# Nets\nplace the files here; PLACE is a keyword.\n"),
        ("notes", b"t is a transition\n"),
        ("picture.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        ("sound.mp3", b"\xff\xfe\x00\xd8\x01"),
        ("._a.pnml", b"\0\x05\x16\x07"),
        (".git/a.pnml", PNML.as_bytes()),
        (".gitkeep", b""),
        ("pom.xml", b"<?xml version='1.0'?><!-- <pnml> --><project><place/></project>"),
        ("report.html", b"<!DOCTYPE html><html><net><place>"),
        ("package.json", br#"{"name": "x", "places": ["Rome"]}"#),
        ("totals.json", br#"{"nets":1,"places":2,"transitions":2,"arcs":3}"#),
        ("log.jsonl", b"{\"event\":1}\n{\"event\":2}\n"),
        ("friends.net", b"*Vertices 2\n"),
        ("slides.pptx", b"PK\x03\x04"),
    ];
    let folder =
        others.iter().fold(Folder::new().with("a.pnml", PNML), |folder, (name, bytes)| folder.with(name, bytes));
    let (nets, report) = folder.read().unwrap();
    assert_eq!((names(&nets), report.passed_over), (vec!["a.pnml"], 14));
    assert!(folder.read_paths(&["README.md"], false).unwrap_err().starts_with("README.md: not a net"));
}

#[test]
fn an_empty_or_mistyped_net_file_is_never_passed_over() {
    for (extension, text, _) in ALL {
        assert_refused(&format!("a.{extension}"), "", "the file is empty");
        let folder = Folder::new().with(&format!("a.{extension}"), format!("x{text}")).with("b.pnml", PNML);
        assert!(folder.read().unwrap_err().starts_with(&format!("a.{extension}:1: ")));
    }
    assert_refused("a.xml:17", PNML.replacen("<pnml", "<pnm", 1), "bad XML");
    assert_refused("a.xml:1", format!("x{PNML}"), "expected XML");
    assert_refused("a.json:1", "{\"name\":\"sh", "cut off");
}

#[test]
fn an_input_without_nets_is_an_error() {
    let folder = Folder::new().with("empty/README", "nothing").with("a.pnml", PNML);
    assert_eq!(folder.read_paths(&["a.pnml", "empty"], false).unwrap_err(), "empty: no nets found");
    assert!(folder.read_paths(&["a.pnml", "missing"], true).unwrap_err().starts_with("missing: "));
}

#[test]
fn skipping_lists_bad_files_and_fails_only_if_nothing_is_left() {
    let folder = Folder::new().with("a.pnml", &PNML[..200]).with("b.tpn", WOFLAN).with("c.lola", "PLACE");
    let (nets, skipped) = folder.read_skipping();
    assert_eq!(names(&nets), ["b.tpn"]);
    assert!(
        matches!(&skipped[..], [a, c] if a.starts_with("a.pnml:5: ") && c.starts_with("c.lola:1: ")),
        "{skipped:?}"
    );
    assert!(folder.read_paths(&["a.pnml", "c.lola"], true).unwrap_err().contains("all 2 were skipped"));
}

#[test]
fn a_reservoir_inside_a_folder_is_passed_over_with_a_warning() {
    let folder = Folder::new().with("x/store/manifest.pspan", "\0").with("x/store/0.shard", "\0").with("a.pnml", PNML);
    let warning = "passed over 1 reservoir: x/store: a reservoir is read only when its folder is given as an input";
    assert_eq!(folder.read().unwrap().1.warnings, [warning]);
    assert_eq!(folder.read_paths(&["x"], false).unwrap_err(), format!("x: no nets found; {warning}"));
}

#[test]
fn links_are_followed_and_a_file_counts_once_under_one_name() {
    let folder = Folder::new().with("nets/real/model.pnml", PNML).with("outside/b.pnml", PNML);
    for (target, link) in
        [("..", "real/up"), ("real", "alias"), ("real/model.pnml", "a.pnml"), ("../outside", "out"), ("self", "self")]
    {
        std::os::unix::fs::symlink(target, folder.path("nets").join(link)).unwrap();
    }
    for inputs in [&["nets"][..], &["nets", "nets"], &["nets/alias", "nets"], &["nets", "nets/alias", "nets/real"]] {
        assert_eq!(names(&folder.read_paths(inputs, false).unwrap().0), ["nets/out/b.pnml", "nets/real/model.pnml"]);
    }
}

#[test]
fn a_link_to_a_missing_net_is_an_error() {
    for name in ["a.pnml", "a.bpmn", "a.sbml.gz"] {
        let folder = Folder::new().with("b.pnml", PNML);
        std::os::unix::fs::symlink("gone", folder.path(name)).unwrap();
        assert!(folder.read().unwrap_err().starts_with(&format!("{name}: ")));
    }
}

#[test]
fn any_other_link_to_nowhere_is_heard_of() {
    let folder = Folder::new().with("b.pnml", PNML);
    for name in ["mounted", "more.zip"] {
        std::os::unix::fs::symlink("gone", folder.path(name)).unwrap();
    }
    let (_, report) = folder.read().unwrap();
    assert_eq!(report.warnings, ["passed over 2 links to nowhere, such as more.zip"]);
}

#[test]
fn files_and_folders_can_be_left_out_by_any_name() {
    let folder = ["m/a.pnml", "m/out.pnml", "m/old/b.pnml"].iter().fold(Folder::new(), |f, name| f.with(name, PNML));
    let leave_out = ["m/old/../out.pnml", "m/old", "m/not-yet.pnml"].map(|name| folder.path(name));
    let (nets, report) = folder.read_with(&["m"], |options| options.leave_out = leave_out.into()).unwrap();
    assert_eq!((names(&nets), report.passed_over), (vec!["m/a.pnml"], 0));
}

#[test]
fn cancelling_is_not_skipped_like_a_bad_file() {
    let (folder, control, mut options) =
        (Folder::new().with("a.pnml", PNML), Control::default(), ReadOptions::default());
    options.skip_invalid = true;
    control.cancel();
    assert!(matches!(input::read(&[folder.path("a.pnml")], &options, &control), Err(Error::Cancelled)));
}
