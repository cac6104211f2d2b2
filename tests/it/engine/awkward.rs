//! Every command that takes limits, on nets whose shape makes some loop quadratic or exponential.
#![cfg(target_os = "linux")]

use std::fs;
use std::time::Duration;

use assert_cmd::cargo::cargo_bin_cmd;
use pspan::net::{ArcKind, Net, PlaceId};
use serde_json::Value;

use super::jsonl;
use super::nets::{place, transition};

const STEPS: usize = 6000;
const MEGABYTES: u64 = 120;
/// No measure of speed: a loop that does not heed the limits takes minutes on these nets, or gigabytes.
const HUNG: Duration = Duration::from_secs(60);

const COMMANDS: [&str; 9] = [
    "mine two.jsonl --min-support 2 --count",
    "mine two.jsonl --min-support 2 --closed --format jsonl",
    "mine two.jsonl --min-support 2 --maximal --where --format jsonl",
    "mine two.jsonl --top 5 --algorithm pspan2 --format jsonl",
    "search one.jsonl two.jsonl --occurrences --format jsonl",
    "search one.jsonl two.jsonl --format svmlight",
    "summarize two.jsonl --format jsonl",
    "summarize two.jsonl --blocks --format jsonl",
    "compare two.jsonl one.jsonl --alpha 0.9 --format jsonl",
];

/// A transition's label, and the numbers of its inputs and of its outputs.
type Step = (String, Vec<usize>, Vec<usize>);

fn net_of(steps: impl Iterator<Item = Step>) -> Net {
    let mut net = Net::default();
    for (label, inputs, outputs) in steps {
        let step = transition(&mut net, &label);
        for (numbers, kind) in [(inputs, ArcKind::Input), (outputs, ArcKind::Output)] {
            for number in numbers {
                (net.places.len()..=number).for_each(|_| _ = place(&mut net, "", None));
                net.add_arc(step, PlaceId(number as u32), kind, 1);
            }
        }
    }
    net
}

fn assert_limits_hold(steps: impl Iterator<Item = Step>) {
    let folder = tempfile::tempdir().unwrap();
    let net = net_of(steps);
    let named = |name: &str| {
        let mut net = net.clone();
        net.name = name.into();
        net
    };
    fs::write(folder.path().join("one.jsonl"), jsonl(&[named("x")])).unwrap();
    fs::write(folder.path().join("two.jsonl"), jsonl(&[named("y"), named("z")])).unwrap();
    for command in COMMANDS {
        let words = format!("{command} --time-limit 1 --max-memory {MEGABYTES}M --threads 2 --stats run.json");
        let mut run = cargo_bin_cmd!("pspan");
        let status = run.current_dir(folder.path()).args(words.split(' ')).timeout(HUNG).output().unwrap().status;
        assert!(matches!(status.code(), Some(0 | 3)), "{command}: {status}");
        let record: Value = serde_json::from_slice(&fs::read(folder.path().join("run.json")).unwrap()).unwrap();
        assert!(record["peak_memory"].as_u64().unwrap() <= MEGABYTES << 20, "{record}");
    }
}

#[test]
fn a_chain_of_distinct_steps() {
    assert_limits_hold((0..STEPS).map(|at| (format!("a{at}"), vec![at], vec![at + 1])));
}

#[test]
fn a_ring_of_equal_steps() {
    assert_limits_hold((0..STEPS).map(|at| ("a".into(), vec![at], vec![(at + 1) % STEPS])));
}

#[test]
fn a_choice_of_distinct_steps() {
    assert_limits_hold((0..STEPS).map(|at| (format!("a{at}"), vec![0], vec![at + 1])));
}

#[test]
fn a_fork_into_equal_steps() {
    let fork = ("fork".into(), vec![], (0..STEPS).collect());
    assert_limits_hold((0..STEPS).map(|at| ("a".into(), vec![at], vec![])).chain([fork]));
}

#[test]
fn a_torus() {
    const SIDE: usize = 40;
    let edge = |from, to| ("a".into(), vec![from, to], vec![]);
    let right = |at: usize| at / SIDE * SIDE + (at + 1) % SIDE;
    assert_limits_hold((0..SIDE * SIDE).flat_map(|at| [edge(at, right(at)), edge(at, (at + SIDE) % (SIDE * SIDE))]));
}

#[test]
fn steps_that_all_share_all_places() {
    assert_limits_hold((0..100).map(|_| ("a".into(), (0..100).collect(), vec![])));
}
