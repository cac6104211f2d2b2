//! What the formats add for a pattern.

use pspan::output::Format;
use serde_json::{Value, json};

use super::{net, written};

/// Two of three nets hold `a` and then `b`, under different ids.
fn mined(format: &str) -> String {
    let nets = [("one", "a(+p) b(-p)"), ("two <&>", "b(-p) c() a(+p)"), ("three", "d()")].map(|(name, notation)| {
        let mut net = net(notation);
        net.name = name.into();
        net
    });
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("pspan");
    command.args(["mine", "-", "--min-support", "2", "--closed", "--where", "--format", format]);
    let run = command.write_stdin(written(Format::Jsonl, &nets)).assert().success();
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

fn pattern() -> Value {
    serde_json::from_str(&mined("jsonl")).unwrap()
}

fn id() -> String {
    pattern()["id"].as_str().unwrap().to_owned()
}

#[test]
fn json_gives_occurrences_in_the_order_of_the_transitions() {
    let pattern = pattern();
    let ids = if pattern["transitions"][0]["label"] == "a" { ["t2", "t0"] } else { ["t0", "t2"] };
    assert_eq!(pattern["nets"][1], json!({ "name": "two <&>", "transitions": ids }));
    assert_eq!([&pattern["support"], &pattern["size"], &pattern["name"]], [&json!(2), &json!(2), &pattern["id"]]);
}

#[test]
fn text_gives_the_share_of_nets_and_occurrences_in_the_order_of_its_lines() {
    let heading = format!("Pattern 1: support 2 of 3 nets (66.7%), 2 transitions, id {}", id());
    let expected = [&heading, "  a  -> [p]", "  b  [p] ->", "    in one: t0, t1", "    in two <&>: t2, t0"];
    assert_eq!(mined("text").lines().skip(2).collect::<Vec<_>>(), expected);
}

#[test]
fn pnml_carries_id_support_and_occurrences() {
    let document = mined("pnml");
    assert!(document.contains(&format!(r#"<pattern hash="{}" support="2" size="2"/>"#, id())));
    assert!(document.contains(r#"<occurrence in="two &lt;&amp;&gt;"><at>"#));
}

#[test]
fn dot_and_net_graphs_have_the_same_heading() {
    for format in ["dot", "netgraph"] {
        assert!(mined(format).contains("Pattern 1: support 2 of 3 nets (66.7%), 2 transitions"), "{format}");
    }
}
