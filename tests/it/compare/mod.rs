//! Comparisons of two groups, and the matrix of nets by patterns.

mod command;
mod exact;
mod matrix;
mod tables;

use pspan::net::Net;
use serde_json::{Value, json};

use crate::storing::jsonl;
use crate::storing::sandbox::Sandbox;

const REDO: &str = "check(-a,+b) redo(-b,+a)";
const PAY: &str = "check(-a,+b) pay(-b)";

fn named(name: &str, mut net: Net) -> Net {
    net.name = name.into();
    net
}

/// So many nets of each notation, named `{prefix}00`, `{prefix}01`, ….
fn copies(prefix: &str, kinds: &[(usize, &str)]) -> Vec<Net> {
    let notations = kinds.iter().flat_map(|&(count, notation)| std::iter::repeat_n(notation, count));
    notations.enumerate().map(|(at, notation)| named(&format!("{prefix}{at:02}"), notation.parse().unwrap())).collect()
}

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// These fields of `run.json`, as an array.
fn recorded(sandbox: &Sandbox, fields: &[&str]) -> Value {
    let record: Value = serde_json::from_slice(&sandbox.read("run.json")).unwrap();
    fields.iter().map(|&field| record[field].clone()).collect()
}
