//! `pspan info`.

use assert_cmd::cargo::cargo_bin_cmd;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};

fn info(notations: &[&str], flags: &[&str]) -> String {
    let nets: Vec<Net> = notations.iter().map(|net| net.parse().unwrap()).collect();
    let mut writer = Writer::new(Vec::new(), Format::Jsonl, RunInfo::default()).unwrap();
    writer.nets(&nets).unwrap();
    let output = cargo_bin_cmd!("pspan").args(["info", "-"]).args(flags).write_stdin(writer.finish().unwrap()).unwrap();
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_json_has_totals_means_features_and_classes() {
    let json = info(&["a(-p,+q) b(-q,+p)", "a(-2*p,+p) b(--p) c(?p) d()"], &["--json"]);
    let expected = serde_json::json!({
        "nets": 2, "places": 3, "transitions": 6, "arcs": 8, "edges": 4, "mean_arcs": 4.0, "mean_edges": 2.0,
        "nets_with": {"weights": 1, "capacities": 0, "inhibitor_arcs": 1, "reset_arcs": 0, "read_arcs": 1},
        "classes": {
            "ce": 1, "pt": 1, "s-graph": 1, "t-graph": 1, "weighted-s-graph": 1, "weighted-t-graph": 1,
            "free-choice": 1, "occurrence": 0, "inhibitor": 1,
        },
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap(), expected);
}

#[test]
fn the_table_explains_its_classes_and_finds_no_inhibitor_where_there_is_none() {
    let table = info(&["a(-p,+q) b(-q,+p)", "a(-2*p,+p) b(-p)"], &[]);
    let rows: Vec<_> = table.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for row in [
        "nets 2",
        "net-graph edges 2 1.0",
        "weights above 1 1 50.0%",
        "pt 2 100.0% place/transition net: only normal arcs",
    ] {
        assert!(rows.contains(&row.into()), "{table}");
    }
    assert_eq!(rows.iter().filter(|row| row.contains("inhibitor")).collect::<Vec<_>>(), ["inhibitor arcs 0 0.0%"]);
}
