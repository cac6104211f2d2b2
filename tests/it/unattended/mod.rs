//! Runs that nobody watches: their log, their record, and the shells and limits that they run under.

mod advice;
mod limits;
mod partial;
mod progress;
mod record;
mod shells;

use pspan::net::Net;
use serde_json::{Value, json};

use crate::storing::sandbox::{Sandbox, on_its_own};
use crate::storing::{jsonl, nets, wait_until};

/// Two nets of so many transitions on one place. Every set of them is a pattern.
fn stars(transitions: usize) -> Vec<Net> {
    let star: Vec<_> = (0..transitions).map(|number| format!("t{number}(-hub)")).collect();
    vec![star.join(" ").parse().unwrap(); 2]
}

/// The record in `run.json`.
fn record(sandbox: &Sandbox) -> Value {
    serde_json::from_slice(&sandbox.read("run.json")).unwrap()
}

#[track_caller]
fn assert_has(record: &Value, expected: Value) {
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(record.get(field), Some(value), "{field} in {record}");
    }
}
