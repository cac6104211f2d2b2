//! `pspan mine` and `pspan search`, as scripts meet them.

use std::fs;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

use super::{jsonl, parse};

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Runs `pspan` in a folder where each of `files` holds nets as JSON Lines.
fn run(files: &[(&str, &[&str])], arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, nets)| fs::write(folder.path().join(name), jsonl(&parse(nets))).unwrap());
    let output = cargo_bin_cmd!("pspan").current_dir(&folder).args(arguments.split(' ')).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), stdout, stderr }
}

fn mine(nets: &[&str], flags: &str) -> Run {
    run(&[("in.jsonl", nets)], &format!("mine in.jsonl {flags}"))
}

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One place of `branches` distinct transitions, with 2^branches - 1 subnets.
fn hub(branches: usize) -> String {
    (0..branches).map(|branch| format!("a{branch}(-hub) ")).collect()
}

#[test]
fn the_summary_gives_the_threshold_as_a_number() {
    let run = mine(&["a(+x) b(-x)", "a(+x) b(-x)", "a(+x)"], "--min-support 50% --count");
    assert_eq!((run.status, run.stdout.as_str()), (0, "3\n"));
    assert!(run.stderr.starts_with("3 nets (1 file read), minimum support 2: 3 patterns in "), "{}", run.stderr);
}

#[test]
fn an_empty_result_is_a_success_with_advice() {
    let nets = ["a(+p1) b(-p1)", "a(+p2) b(-p2)"];
    let run = mine(&nets, "--min-support 2");
    assert_eq!((run.status, run.stdout.as_str()), (0, ""));
    assert!(
        run.stderr.contains("try a lower --min-support") && run.stderr.contains("look generated"),
        "{}",
        run.stderr
    );
    assert!(!mine(&nets, "--min-support 2 --labels transitions").stderr.contains("hint"));
    assert_eq!(mine(&nets, "--min-support 2 --quiet").stderr, "");
}

#[test]
fn relabelling_makes_labels_meet_and_shows_in_the_output() {
    let run = mine(&["M1:Pay(+x)", "M2:PAY(+X)"], r"--min-support 2 --relabel ^M\d:  --ignore-case --format jsonl");
    let patterns = objects(&run.stdout);
    assert_eq!((patterns.len(), &patterns[0]["transitions"][0]["label"]), (1, &"pay".into()));
}

#[test]
fn nets_of_one_name_are_told_apart() {
    let files: [(_, &[_]); 2] = [("a.jsonl", &["a(+x) b(-x)"]), ("b.jsonl", &["c(+x) a(+x)"])];
    let outputs = ["a.jsonl b.jsonl", "b.jsonl a.jsonl"]
        .map(|inputs| run(&files, &format!("mine {inputs} --min-support 2 --where --format jsonl")).stdout);
    let nets = &objects(&outputs[0])[0]["nets"];
    assert_eq!((&nets[0]["name"], &nets[1]["name"]), (&"n0 (1)".into(), &"n0 (2)".into()));
    assert_eq!(outputs[0], outputs[1]);
}

#[test]
fn settings_without_meaning_are_usage_errors() {
    for flags in [
        "--count",
        "--min-support 0",
        "--min-support 101%",
        "--min-support 1 --closed --maximal",
        "--min-support 1 --min-size 3 --max-size 2",
        "--min-support 1 --relabel ( x",
        "--min-support 1 --max-memory lots",
        "--min-support 1 --time-limit 0",
        "--top 0",
        "--top 3 --maximal",
    ] {
        assert_eq!(mine(&["a(+x)"], flags).status, 2, "{flags}");
    }
}

#[test]
fn a_runaway_search_stops_at_its_time_limit_with_exact_supports() {
    let nets = [hub(60), hub(60), hub(1)];
    let run = mine(&nets.each_ref().map(String::as_str), "--min-support 2 --time-limit 0.3 --format jsonl");
    assert!(run.status == 3 && run.stderr.contains("--time-limit"), "{}", run.stderr);
    for pattern in objects(&run.stdout) {
        let is_in_the_third = pattern["size"] == 1 && pattern["transitions"][0]["label"] == "a0";
        assert_eq!(pattern["support"], 2 + u64::from(is_in_the_third));
    }
}

#[test]
fn a_search_for_the_top_patterns_keeps_what_it_has_at_a_limit() {
    // Only `z` is in more than two nets, and the search for the next support never ends.
    let nets = [hub(60), hub(60), "z(+x)".into(), "z(+x)".into(), "z(+x)".into(), "z(+x)".into()];
    let run = mine(&nets.each_ref().map(String::as_str), "--top 1000000000 --time-limit 0.5 --where --format jsonl");
    let patterns = objects(&run.stdout);
    assert!(run.status == 3 && !patterns.is_empty(), "{}", run.stderr);
    for pattern in patterns {
        let support = if pattern["transitions"][0]["label"] == "z" { 4 } else { 2 };
        assert_eq!((&pattern["support"], pattern["nets"].as_array().unwrap().len()), (&support.into(), support));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_search_that_outgrows_its_memory_stops_and_says_so() {
    // No two branches can be swapped, so the pairs of them alone make billions of candidates.
    let net: String = (0..1500).map(|branch| format!("a(-hub,+#{branch}) b{branch}(-#{branch}) ")).collect();
    let run = mine(&[&net], "--min-support 1 --max-memory 100M --count --threads 2");
    assert!(run.status == 3 && run.stderr.contains("partial") && run.stderr.contains("--max-memory"), "{}", run.stderr);
}

#[test]
fn search_keeps_the_order_given_and_counts_absent_patterns_as_zero() {
    let files: [(_, &[_]); 2] =
        [("wanted.jsonl", &["z(+x)", "b(-x) a(+x)", "a(+x)"]), ("in.jsonl", &["a(+x) b(-x)", "a(+x)"])];
    let found = objects(&run(&files, "search wanted.jsonl in.jsonl --where --format jsonl").stdout);
    assert_eq!(found.iter().map(|pattern| pattern["support"].as_u64().unwrap()).collect::<Vec<_>>(), [0, 1, 2]);
    assert_eq!(found[1]["nets"], serde_json::json!([{"name": "n0", "transitions": ["t1", "t0"]}]));
}

#[test]
fn search_names_the_file_of_a_disconnected_pattern() {
    let run = run(&[("wanted.jsonl", &["a(+x) b(-y)"]), ("in.jsonl", &["a(+x)"])], "search wanted.jsonl in.jsonl");
    assert!(run.status == 1 && run.stderr.contains("wanted.jsonl: n0: a pattern must be connected"), "{}", run.stderr);
}
