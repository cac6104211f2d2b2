//! What a run leaves at its limits, and the memory that it takes.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

use super::{jsonl, parse};

fn pspan(folder: &Path, words: &str) -> (i32, String) {
    let output = cargo_bin_cmd!("pspan").current_dir(folder).args(words.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_stays_within_its_memory_limit_or_stops() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(pspan(folder.path(), "generate --model process --nets 3000 --seed 1 -o nets").0, 0);
    // No two branches can be swapped, so the pairs of them alone make billions of candidates.
    let hub: String = (0..1500).map(|branch| format!("a(-hub,+#{branch}) b{branch}(-#{branch}) ")).collect();
    fs::write(folder.path().join("hub.jsonl"), jsonl(&parse(&[&hub]))).unwrap();
    let nets = "nets --min-support 40% --max-size 3 --format jsonl";
    for (work, megabytes, statuses) in [
        (format!("{nets} --closed --examples 3"), 128, &[0][..]),
        (format!("{nets} --where"), 128, &[0]),
        (format!("{nets} --where"), 56, &[0, 3]),
        ("hub.jsonl --min-support 1 --count".into(), 100, &[3]),
    ] {
        let (status, _) =
            pspan(folder.path(), &format!("mine {work} --threads 2 --max-memory {megabytes}M --stats run.json"));
        let record: Value = serde_json::from_slice(&fs::read(folder.path().join("run.json")).unwrap()).unwrap();
        assert!(statuses.contains(&status), "{work}: {record}");
        assert!(record["peak_memory"].as_u64().unwrap() <= megabytes << 20, "{work}: {record}");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "takes minutes unless it is optimised"]
fn tiny_nets_of_many_types_are_counted_in_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    // Nearly each net is a pair that no other has, and the threshold is the least share that is counted.
    let shape = "--transitions 2 --degree 1 --transition-labels 1500 --place-labels 1 --seed 5";
    assert_eq!(pspan(folder.path(), &format!("generate {shape} --nets 1600000 -o nets")).0, 0);
    for threads in [2, 8] {
        let mine = format!("mine nets --min-support 860 --where --format jsonl --max-memory 100M --threads {threads}");
        let (status, found) = pspan(folder.path(), &mine);
        assert_eq!(status, 0, "{threads} threads");
        assert!(!found.is_empty());
    }
}

#[test]
fn cheap_patterns_do_not_starve_behind_an_endless_branch() {
    // The hub's types are the rarest, and so come first.
    let hub: String = (0..60).map(|branch| format!("a{branch}(-hub) ")).collect();
    let pair = "y(+x) z(-x)";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.jsonl"), jsonl(&parse(&[&hub, &hub, pair, pair, pair]))).unwrap();
    let (status, found) =
        pspan(folder.path(), "mine in.jsonl --min-support 2 --time-limit 1 --format jsonl --threads 1");
    let first = found.lines().take(3).map(|line| serde_json::from_str::<Value>(line).unwrap()["support"].as_u64());
    assert_eq!((status, first.collect::<Vec<_>>()), (3, vec![Some(3); 3]));
}
