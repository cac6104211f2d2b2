//! The table of groups.

use super::*;
use crate::storing::sandbox::Outcome;

fn run_on(names: &[&str], table: impl AsRef<[u8]>) -> (Sandbox, Outcome) {
    let nets: Vec<_> = names.iter().map(|name| named(name, PAY.parse().unwrap())).collect();
    let sandbox = Sandbox::with(&nets);
    sandbox.write("groups.csv", table);
    let outcome = sandbox.run("compare in.jsonl --groups groups.csv --quiet --stats run.json");
    (sandbox, outcome)
}

/// The groups as `name:nets`, and the warnings.
fn groups(names: &[&str], table: impl AsRef<[u8]>) -> (String, String) {
    let (sandbox, outcome) = run_on(names, table);
    let warnings = outcome.succeeds().stderr;
    let groups = &recorded(&sandbox, &["groups"])[0];
    let [first, second] =
        [0, 1].map(|side| format!("{}:{}", groups[side]["name"].as_str().unwrap(), groups[side]["nets"]));
    (format!("{first} {second}"), warnings)
}

#[test]
fn the_longest_ending_after_a_slash_counts() {
    let names = ["m/old/x.pnml", "m/new/x.pnml", "n/new/x.pnml", "m/y.pnml"];
    let table = "net,group\nx.pnml,z\nold/x.pnml,a\n./m/y.pnml,z\n";
    assert_eq!(groups(&names, table), ("z:3 a:1".into(), String::new()));
}

#[test]
fn one_warning_counts_the_nets_with_no_row_and_the_rows_with_no_net() {
    let (groups, warnings) = groups(&["a", "b", "ab", "c"], "net,group\na,1\nb,2\nb,2\nc,\nd,1\n");
    assert_eq!((groups.as_str(), warnings.lines().count()), ("1:1 2:1", 1));
    assert!(warnings.contains("2 nets have no row") && warnings.contains("1 row names no net of the input (line 6)"));
}

#[test]
fn it_is_read_as_spreadsheets_save_it() {
    let (names, table) =
        (["café", "=b, c"], "Outcomes\r\n\r\nGroup;Note;Net\r\nlate;;café\r\n on time ;x;\"'=b, c\"\r\n");
    let utf16: Vec<_> = "\u{feff}".encode_utf16().chain(table.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [table.into(), table.replace('é', "e\u{301}").into_bytes(), utf16] {
        assert_eq!(groups(&names, bytes).0, "late:1 on time:1");
    }
}

#[test]
fn a_bad_table_is_refused_with_its_cause() {
    for (table, cause) in [
        ("net,class\na,1\nb,2\n", "the columns net and group"),
        ("net,group\n", "no row has a group"),
        ("net,group\na,1\nb,1\n", "only one group, \"1\""),
        ("net,group\na,1\nb,2\nc,3\n", "groups.csv:4: \"3\" is a third group"),
        ("net,group\na,1\nb,2\na,2\n", "groups.csv:4: \"a\" is in both groups: in \"1\" on line 2"),
        ("net,group\na,1\nx,2\n", "the group \"2\" is empty"),
    ] {
        run_on(&["a", "b", "c"], table).1.fails(1, cause);
    }
}

#[test]
fn no_output_replaces_it() {
    let (sandbox, _) = run_on(&["a", "b"], "net,group\na,1\nb,2\n");
    sandbox.run("compare in.jsonl --groups groups.csv -o groups.csv").fails(2, "groups.csv");
    assert!(sandbox.read("groups.csv").starts_with(b"net,group"));
}
