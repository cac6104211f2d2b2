//! `pspan summarize`.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use pspan::generate::ProcessGenerator;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::sequence;
use crate::engine::nets::for_seeds;

fn write(path: &Path, nets: &[Net]) {
    let mut writer = Writer::new(fs::File::create(path).unwrap(), Format::Jsonl, RunInfo::default()).unwrap();
    writer.nets(nets).unwrap();
    writer.finish().unwrap();
}

fn folder_with(nets: &[Net]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("nets.jsonl"), nets);
    folder
}

/// Standard output and standard error.
fn run(folder: &TempDir, words: &str, status: i32) -> (String, String) {
    let output = cargo_bin_cmd!("pspan").current_dir(folder).args(words.split(' ')).assert().code(status);
    let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    (text(&output.get_output().stdout), text(&output.get_output().stderr))
}

fn two_nets() -> TempDir {
    folder_with(&[sequence("one", "a b c x a b c"), sequence("two", "y a b c")])
}

#[test]
fn threads_shards_and_the_order_of_inputs_change_no_byte() {
    for_seeds(3, |dice| {
        let mut nets: Vec<_> = (0..4).flat_map(|_| dice.collection(9)).collect();
        nets.extend((0..2).map(|_| ProcessGenerator::new(1).net(0)));
        // Some share a name.
        nets.iter_mut().enumerate().for_each(|(index, net)| net.name = format!("n{}", index % 17).into());
        let folder = folder_with(&nets[..7]);
        write(&folder.path().join("more.jsonl"), &nets[7..]);
        run(&folder, "pack more.jsonl nets.jsonl --shard-size 3 -o packed", 0);
        for kind in ["--where", "--where --blocks"] {
            let flags = format!("--labels transitions {kind} --format {}", dice.pick(&["jsonl", "html"]));
            let summary = |inputs| run(&folder, &format!("summarize {inputs} {flags}"), 0).0;
            let expected = summary("nets.jsonl more.jsonl --threads 1");
            assert!(expected.contains("\"saving\""));
            assert!(summary("more.jsonl nets.jsonl --threads 5") == expected);
            assert!(summary("packed --threads 2") == expected);
        }
    });
}

#[test]
fn text_opens_with_the_totals_and_names_some_uses() {
    let (text, _) = run(&two_nets(), "summarize nets.jsonl", 0);
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines[0], "1 fragment covers 81.8% of the 11 transitions in 2 nets.");
    assert_eq!(lines[1], "Storing it once in place of 3 uses saves 3 transitions (27.3%).");
    assert!(lines[5].starts_with("Fragment 1: 3 transitions, 3 uses in 2 nets, saves 3, id "));
    assert_eq!(lines[9..12], ["    in one: t0, t1, t2", "    in one: t4, t5, t6", "    in two: t1, t2, t3"]);
}

#[test]
fn text_shows_ten_fragments_and_says_how_to_see_the_rest() {
    let net = |at: usize| sequence(&format!("n{at}"), &format!("a{0} b{0} c{0}", at / 2));
    let folder = folder_with(&(0..24).map(net).collect::<Vec<_>>());
    let (text, _) = run(&folder, "summarize nets.jsonl", 0);
    assert_eq!(text.matches("\nFragment ").count(), 10);
    assert!(text.contains("the best 10 of 12 fragments. --top 12 lists them all."));
    assert_eq!(run(&folder, "summarize nets.jsonl --top 12", 0).0.matches("\nFragment ").count(), 12);
    assert_eq!(run(&folder, "summarize nets.jsonl --format jsonl", 0).0.lines().count(), 12);
}

#[test]
fn the_formats_for_programs_carry_the_figures() {
    let folder = two_nets();
    let written = |flags: &str| run(&folder, &format!("summarize nets.jsonl {flags}"), 0).0;
    let fragment: Value = serde_json::from_str(&written("--format jsonl")).unwrap();
    let fields = ["saving", "uses", "used_in", "size", "support", "nets"].map(|field| fragment[field].clone());
    assert_eq!(json!(fields), json!([3, 3, 2, 3, null, null]));

    let structure = "a (#1) -> [#2] | b [#2] -> [#3] | c [#3] -> (#4)";
    let id = fragment["id"].as_str().unwrap();
    assert_eq!(
        written("--format csv"),
        format!("\u{feff}id,saving,uses,used_in,size,labels,structure\n{id},3,3,2,3,a | b | c,{structure}\n")
    );
    written("--examples 2 -o uses.csv");
    let table = fs::read_to_string(folder.path().join("uses.csv")).unwrap();
    let rows = ["t0 | t1 | t2", "t4 | t5 | t6"].map(|ids| format!("{id},3,3,2,3,a | b | c,one,{ids},{structure}"));
    assert_eq!(table.lines().skip(1).collect::<Vec<_>>(), rows);
    assert!(
        written("--format pnml")
            .contains(&format!(r#"<fragment hash="{id}" saving="3" uses="3" used_in="2" size="3"/>"#))
    );
    for format in ["dot", "netgraph"] {
        assert!(written(&format!("--format {format}")).contains("Fragment 1: 3 transitions, 3 uses in 2 nets"));
    }
    assert!(written("--format svg").starts_with("<svg"));
}

#[test]
fn with_nothing_repeated_it_says_so_and_what_to_try() {
    let (text, messages) = run(&folder_with(&[sequence("n", "a b c d")]), "summarize nets.jsonl", 0);
    assert!(text.starts_with("No fragment was found among the 4 transitions in 1 net."));
    assert!(messages.contains("nothing repeats") && messages.contains("--labels none"));
}

#[test]
fn a_limit_gives_status_3_and_says_so() {
    let folder = two_nets();
    run(&folder, "pack nets.jsonl -o packed", 0);
    let (text, messages) = run(&folder, "summarize packed --max-memory 1K --stats run.json", 3);
    assert!(text.contains("This summary is partial") && messages.contains("raise --max-memory"));
    let record: Value = serde_json::from_slice(&fs::read(folder.path().join("run.json")).unwrap()).unwrap();
    assert_eq!((&record["stopped_by"], &record["nets"]), (&json!("memory"), &json!(2)));
}

#[test]
fn complete_only_leaves_the_output_as_it_was() {
    let folder = two_nets();
    run(&folder, "pack nets.jsonl -o packed", 0);
    let (whole, _) = run(&folder, "summarize packed --complete-only", 0);
    fs::write(folder.path().join("summary.txt"), &whole).unwrap();
    run(&folder, "summarize packed --max-memory 1K --complete-only -o summary.txt", 3);
    assert!(whole.contains("Fragment 1") && fs::read_to_string(folder.path().join("summary.txt")).unwrap() == whole);
    assert_eq!(run(&folder, "summarize packed --max-memory 1K --complete-only", 3).0, "");
}
