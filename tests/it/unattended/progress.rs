use std::io::{BufRead, BufReader, Write};

use regex::Regex;

use super::*;

/// Waits for a line that matches, while the input is still open. All lines before it are plain progress too.
fn expect_line(arguments: &str, input: &[u8], ends_input: bool, expected: &str) {
    let sandbox = Sandbox::with(&stars(1));
    let mut child = sandbox.spawn(&format!("{arguments} --quiet --progress 0.02"));
    child.stdin.as_mut().unwrap().write_all(input).unwrap();
    child.stdin.take_if(|_| ends_input);
    let plain = Regex::new(r"^progress: \d+\.\d s, [a-z]+(, [ -~]+)?$").unwrap();
    let expected = Regex::new(expected).unwrap();
    let lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap).take(6000);
    let last = lines.into_iter().find(|line| expected.is_match(line) || !plain.is_match(line));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(last.as_ref().is_some_and(|line| plain.is_match(line)), "{arguments}: {last:?}");
}

#[test]
fn lines_tell_the_phase_the_work_and_the_memory_while_a_run_lasts() {
    let memory = if cfg!(target_os = "linux") { r", memory [\d.]+ .B" } else { "" };
    let growing = format!(r"growing, [1-9][\d,]* patterns{memory}$");
    expect_line("mine - --min-support 2 --count", &jsonl(&stars(40)), true, &growing);
}

#[test]
fn lines_go_on_while_a_run_waits_for_input() {
    for command in ["pack - -o r", "mine - --min-support 2", "search in.jsonl -"] {
        expect_line(command, &jsonl(&nets(1500, 1)), false, r"reading, [1-9][\d.]* [kM]B(,|$)");
    }
}

#[test]
fn the_interval_is_a_positive_number() {
    Sandbox::with(&stars(1)).run("mine in.jsonl --min-support 2 --progress 0").fails(2, "above 0");
}
