//! What the command says of the nets that hold a pattern: `--examples`, `--occurrences`, and a search that stops.

use pspan::net::Net;
use serde_json::{Value, json};

use crate::storing::jsonl;
use crate::storing::sandbox::Sandbox;

/// So many equal transitions on one place.
fn star(name: &str, branches: usize) -> Net {
    let mut net: Net = "take(-hub) ".repeat(branches).parse().unwrap();
    net.name = name.into();
    net
}

fn searching(wanted: &[Net], nets: &[Net]) -> Sandbox {
    let sandbox = Sandbox::with(nets);
    sandbox.write("wanted.jsonl", jsonl(wanted));
    sandbox
}

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One field of each entry of `nets`.
fn of_nets(pattern: &Value, field: &str) -> Value {
    pattern["nets"].as_array().unwrap().iter().map(|net| net[field].clone()).collect()
}

#[test]
fn examples_are_the_first_entries_of_where_and_supports_count_all() {
    let sandbox = searching(&[star("pair", 2)], &[star("d", 3), star("b", 1), star("c", 2), star("a", 3)]);
    for command in ["mine in.jsonl --min-support 1", "search wanted.jsonl in.jsonl"] {
        let listed = |flags| sandbox.run(&format!("{command} {flags}")).succeeds().stdout;
        let mut all = objects(&listed("--format jsonl --where"));
        all.iter_mut().for_each(|pattern| pattern["nets"].as_array_mut().unwrap().truncate(2));
        assert_eq!(objects(&listed("--format jsonl --examples 2")), all);
        assert!(listed("--examples 2").contains("and in 1 more net\n"));
        sandbox.run(&format!("{command} --examples 0")).fails(2, "--examples");
    }
}

#[test]
fn occurrences_are_counted_as_sets_of_transitions() {
    let sandbox = searching(&[star("pair", 2)], &[star("b", 2), star("c", 1), star("a", 5)]);
    let search = |flags| sandbox.run(&format!("search wanted.jsonl in.jsonl --occurrences {flags}")).succeeds().stdout;
    let found = objects(&search("--format jsonl")).remove(0);
    assert_eq!((of_nets(&found, "name"), of_nets(&found, "occurrences")), (json!(["a", "b"]), json!([10, 1])));
    assert_eq!(of_nets(&found, "more"), json!([null, null]));
    assert!(search("--format text").contains("in a (10 times): "));
    let table = search("--format csv --examples 1");
    let cells: Vec<_> = table.lines().map(|row| row.rsplit(',').nth(1).unwrap()).collect();
    assert_eq!(cells, ["occurrences", "10"]);
}

#[test]
fn counting_stops_at_a_million() {
    let sandbox = searching(&[star("six", 6)], &[star("a", 40)]);
    let found = objects(&sandbox.run("search wanted.jsonl in.jsonl --occurrences --format jsonl").succeeds().stdout);
    assert_eq!((of_nets(&found[0], "occurrences"), of_nets(&found[0], "more")), (json!([1_000_000]), json!([true])));
}

#[test]
fn a_search_that_stops_writes_the_finished_patterns_and_says_how_many_are_left_out() {
    // Each net holds a million occurrences of the large pattern, and more.
    let nets: Vec<_> = (0..400).map(|number| star(&format!("n{number}"), 40)).collect();
    let sandbox = searching(&[star("large", 20), star("absent", 41)], &nets);
    let search = "search wanted.jsonl in.jsonl --occurrences --threads 1 --time-limit 5 --stats run.json -o found.txt";
    sandbox.run(search).fails(3, "left out 1 of 2 patterns");
    let found = String::from_utf8(sandbox.read("found.txt")).unwrap();
    assert!(found.contains("(absent): support 0") && found.contains("partial") && !found.contains("large"), "{found}");
    let record: Value = serde_json::from_slice(&sandbox.read("run.json")).unwrap();
    assert_eq!(
        ["status", "stopped_by", "patterns"].map(|field| &record[field]),
        [&json!(3), &json!("time"), &json!(1)]
    );
}
