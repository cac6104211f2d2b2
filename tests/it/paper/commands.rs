use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::tempdir;

const GENERATE: &str = "generate --nets 600 --transitions 4 --degree 3 --seed 1";
const PROCESS: &str = "generate --model process --nets 400 --seed 1";
const PLANT: &str = "--patterns 3 --transitions 3 --degree 3 --min-support 50% --seed 1";

fn pspan(dir: &Path, line: &str) -> Assert {
    cargo_bin_cmd!("pspan").current_dir(dir).args(line.split(' ')).assert()
}

fn output(dir: &Path, line: &str) -> String {
    String::from_utf8(pspan(dir, line).success().get_output().stdout.clone()).unwrap()
}

fn files(dir: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = walkdir::WalkDir::new(dir).into_iter().map(Result::unwrap).filter(|entry| entry.path().is_file());
    let name = |path: &Path| path.strip_prefix(dir).unwrap().display().to_string();
    entries.map(|entry| (name(entry.path()), fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn a_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let run = |threads: u32| {
        let dir = tempdir().unwrap();
        for line in [
            format!("{GENERATE} -o hosts --shard-size 250"),
            format!("{GENERATE} -o hosts.gspan"),
            format!("{PROCESS} -o processes --shard-size 250"),
            format!("plant hosts {PLANT} --truth truth.jsonl -o planted"),
            format!("plant hosts {PLANT} --truth again.jsonl -o planted.jsonl"),
        ] {
            output(dir.path(), &format!("{line} --threads {threads}"));
        }
        files(dir.path())
    };
    let alone = run(1);
    assert!(alone.len() > 8 && alone == run(3));
}

#[test]
fn only_the_papers_model_takes_a_shape_and_it_needs_one() {
    let dir = tempdir().unwrap();
    let dir = dir.path();
    output(dir, &format!("{PROCESS} -o processes"));
    assert!(output(dir, &format!("{PROCESS} -o -")) == output(dir, "convert processes"));
    assert!(output(dir, &format!("{GENERATE} --model paper -o -")) == output(dir, &format!("{GENERATE} -o -")));
    for options in ["--model process --degree 2", "--model process --class pt", "--model paper", "--transitions 2"] {
        pspan(dir, &format!("generate --nets 1 --seed 1 {options} -o -")).code(2);
    }
    pspan(dir, "generate --nets 1 --seed 1 -o -").code(2);
}

#[test]
fn a_reservoir_and_a_file_get_the_same_nets() {
    let dir = tempdir().unwrap();
    let dir = dir.path();
    output(dir, &format!("{GENERATE} -o hosts --shard-size 70"));
    output(dir, &format!("{GENERATE} -o hosts.jsonl"));
    let nets = output(dir, &format!("{GENERATE} -o -"));
    assert_eq!(nets.lines().count(), 600);
    assert!(nets == output(dir, "convert hosts") && nets == fs::read_to_string(dir.join("hosts.jsonl")).unwrap());

    let planted = output(dir, &format!("plant hosts.jsonl {PLANT} --truth truth.jsonl -o -"));
    output(dir, &format!("plant hosts {PLANT} --truth truth.jsonl -o hosts --force"));
    assert!(planted != nets && planted == output(dir, "convert hosts"));
}

#[test]
fn all_algorithms_print_the_same_bytes_and_find_the_truth() {
    let dir = tempdir().unwrap();
    let dir = dir.path();
    output(dir, "generate --nets 40 --transitions 6 --degree 8 --seed 2 -o hosts");
    output(dir, &format!("plant hosts {PLANT} --truth truth.jsonl -o planted"));
    let mine =
        |algorithm| output(dir, &format!("mine planted --min-support 50% --format jsonl --algorithm {algorithm}"));
    let found = mine("pspan");
    assert!(found == mine("pspan2") && found == mine("dspan"));

    let parse = |text: &str| text.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>();
    let (found, truth) = (parse(&found), parse(&fs::read_to_string(dir.join("truth.jsonl")).unwrap()));
    assert_eq!(truth.len(), 3);
    for planted in truth {
        let pattern = found.iter().find(|pattern| pattern["id"] == planted["id"]).unwrap();
        assert!((21..=pattern["support"].as_u64().unwrap()).contains(&planted["support"].as_u64().unwrap()));
    }
}

#[test]
fn impossible_settings_say_what_to_change_and_write_nothing() {
    let dir = tempdir().unwrap();
    let dir = dir.path();
    output(dir, "generate --nets 4 --transitions 2 --degree 2 --seed 1 -o hosts.jsonl");
    let before = files(dir);
    let generate = |settings: &str| format!("generate --seed 1 -o out {settings}");
    let plant = |settings: &str| format!("plant hosts.jsonl --seed 1 --transitions 2 -o out {settings}");
    for (line, advice) in [
        (generate("--nets 0 --transitions 2 --degree 2"), "--nets"),
        (generate("--nets 1 --transitions 0 --degree 2"), "--transitions"),
        (generate("--nets 1 --transitions 2 --degree 0"), "--degree"),
        (generate("--nets 1 --transitions 4000000000 --degree 9"), "lower --transitions"),
        (generate("--nets 1 --transitions 2 --degree 2 --place-labels 0"), "--place-labels"),
        (generate("--nets 1 --transitions 2 --degree 2 --transition-labels 0"), "--transition-labels"),
        (generate("--nets 1 --transitions 2 --degree 3 --fixed-degree --class s-graph"), "--degree to 2"),
        (generate("--nets 1 --transitions 3 --degree 1 --class occurrence"), "--degree to 2 or more"),
        (generate("--nets 1 --transitions 2 --degree 2 --class workflow"), "free-choice"),
        (generate("--nets 1 --transitions 2 --degree 2 --format jsonl --append"), "drop --append"),
        (plant("--patterns 1 --degree 2 --min-support 4 --truth t.jsonl"), "lower --min-support"),
        (plant("--patterns 1 --degree 2 --min-support 80% --truth t.jsonl"), "lower --min-support"),
        (plant("--patterns 1 --degree 0 --min-support 1 --truth t.jsonl"), "--degree"),
        (plant("--patterns 0 --degree 2 --min-support 1 --truth t.jsonl"), "--patterns"),
        (plant("--patterns 1 --degree 2 --min-support 1 --truth ./out"), "--truth"),
        (plant("--patterns 1 --degree 2 --min-support 1 --truth hosts.jsonl"), "--truth"),
    ] {
        let refusal = pspan(dir, &line).code(2);
        let message = String::from_utf8_lossy(&refusal.get_output().stderr);
        assert!(message.contains(advice), "{line}: {message}");
        assert!(files(dir) == before && !dir.join("out").exists(), "{line}");
    }
}
