//! Nets that would count twice.

use super::archives::{tar, zip};
use super::samples::{PNML, SIGNAVIO, WOFLAN};
use super::{Folder, names};
use crate::storing::sandbox::Sandbox;

const COPIES: [&str; 9] = [
    "a.pnml~",
    "a.pnml.bak",
    "a.BAK",
    "a.pnml.orig",
    ".a.pnml.Xy12zQ",
    ".snapshot/daily/a.pnml",
    ".Trash-1000/files/a.pnml",
    "$Recycle.Bin/a.pnml",
    "sub/.~tmp~/a.pnml",
];

#[test]
fn backups_and_hidden_files_are_read_only_when_they_are_given() {
    let files = COPIES.into_iter().chain(["a.pnml", "old.bak/b.pnml"]);
    let folder = files.clone().fold(Folder::new(), |folder, name| folder.with(name, PNML));
    let (nets, report) = folder.read().unwrap();
    assert_eq!((names(&nets), report.passed_over), (vec!["a.pnml", "old.bak/b.pnml"], 9));
    assert_eq!(names(&folder.read_paths(&COPIES, false).unwrap().0), COPIES);
    assert_eq!(names(&folder.read_paths(&[".snapshot"], false).unwrap().0), [COPIES[5]]);

    let paths: Vec<_> = files.map(|name| format!("./{name}")).collect();
    let members: Vec<_> = paths.iter().map(|path| (path.as_str(), PNML.as_bytes())).collect();
    for archive in [tar(&members), zip(&members)] {
        assert_eq!(names(&Folder::new().with("x", archive).read().unwrap().0), ["x/a.pnml", "x/old.bak/b.pnml"]);
    }
}

#[test]
fn a_tar_that_was_updated_is_refused() {
    let archive = tar(&[("a.pnml", PNML.as_bytes()), ("b/a.pnml", PNML.as_bytes()), ("./a.pnml", WOFLAN.as_bytes())]);
    let folder = Folder::new().with("x.tar", archive);
    assert!(folder.read().unwrap_err().starts_with("x.tar/a.pnml: the archive holds two files of this name"));
    assert_eq!(names(&folder.read_skipping().0), ["x.tar/a.pnml", "x.tar/b/a.pnml"]);
}

#[test]
fn only_the_highest_revision_of_a_signavio_model_counts() {
    let revisions = ["m/model_9_.json", "m/model_10_.json", "m/model_2_.json", "n/model_0_.json"];
    let mut members = revisions.map(|name| (name, SIGNAVIO.as_bytes())).to_vec();
    let count = |name, members: &[_]| Folder::new().with(name, zip(members)).read().unwrap().0.len();
    assert_eq!((count("x.sgx", &members), count("x.zip", &members)), (2, 4));

    members.push(("m/model_meta.json", b"{}"));
    let unpacked = members.iter().fold(Folder::new(), |folder, (name, bytes)| folder.with(&format!("x/{name}"), bytes));
    for folder in [Folder::new().with("x", zip(&members)), unpacked] {
        assert_eq!(names(&folder.read().unwrap().0), ["x/m/model_10_.json", "x/n/model_0_.json"]);
    }
}

#[test]
fn one_warning_names_the_archives_that_repeat_files() {
    let other_lines = PNML.replace('\n', "\r\n");
    let edited = PNML.replace("caf&#233;", "tea");
    let folder = Folder::new()
        .with("a.pnml", PNML)
        .with("copy/a.pnml", PNML)
        .with("0.zip", zip(&[("old/a.pnml", other_lines.as_bytes()), ("b.tpn", WOFLAN.as_bytes())]))
        .with("1.zip", zip(&[("a.pnml", edited.as_bytes()), ("renamed.pnml", PNML.as_bytes())]))
        .with("2.tar", tar(&[("b.tpn", WOFLAN.as_bytes())]));
    let (nets, report) = folder.read().unwrap();
    let warning = "0.zip, 2.tar: 2 of the files in there repeat others, by name and content, and so count twice";
    assert_eq!((nets.len(), report.warnings), (7, vec![warning.to_owned()]));
    assert!(folder.read_paths(&["a.pnml", "copy", "1.zip"], false).unwrap().1.warnings.is_empty());
}

#[test]
fn a_reservoir_that_repeats_other_inputs_is_named() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir m edited").succeeds();
    sandbox.write("m/a.pnml", PNML);
    sandbox.write("edited/a.pnml", PNML.replace("caf&#233;", "tea"));
    sandbox.shell("$0 pack m -o r && $0 pack ./m -o s && $0 pack edited -o t").succeeds();
    for (inputs, repeating) in [("m r", "r"), ("r t m", "r"), ("r t s", "s")] {
        let said = sandbox.run(&format!("info {inputs} --quiet")).succeeds().stderr;
        assert!(said.starts_with(&format!("warning: {repeating}: it repeats")) && said.lines().count() == 1, "{said}");
    }
    for inputs in ["edited r", "r t", "r r"] {
        assert_eq!(sandbox.run(&format!("info {inputs} --quiet")).succeeds().stderr, "");
    }
}

#[test]
fn an_earlier_result_in_a_folder_is_no_net_but_can_be_searched_for() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir m m/results").succeeds();
    sandbox.write("m/a.pnml", PNML);
    sandbox.write("m/b.pnml", PNML);
    for (number, format) in ["jsonl", "pnml"].into_iter().enumerate() {
        sandbox
            .run(&format!("mine m --min-support 2 --top 1 --where --ignore-case -o m/results/p.{format}"))
            .succeeds();
        sandbox.run("info m").says(&format!("passed over {} file", number + 1)).says("summed up 2 nets");
        sandbox.run(&format!("info m/results/p.{format}")).says("summed up 1 net ");
    }
    sandbox.run("search m/results m --ignore-case").says("found 2 of 2 patterns");
    sandbox.shell("$0 convert m/a.pnml -o m/c.jsonl && $0 convert m/a.pnml -o m/d.pnml").succeeds();
    sandbox.run("info m").says("summed up 4 nets");
}
