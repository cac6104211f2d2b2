//! JSON Lines, arrays and pretty-printed objects.

use serde_json::Value;

use super::samples::{JSON_LINE, json_lines};
use super::{Folder, assert_reads, assert_refused, names, nets_of, on_threads};

fn with_arc(arc: &str) -> String {
    format!(
        r#"{{"name":"n","places":[{{"id":"p","label":"p"}}],"transitions":[{{"id":"t","label":"t"}}],"arcs":[{arc}]}}"#
    )
}

#[test]
fn every_layout_gives_the_same_nets_on_any_number_of_threads() {
    let lines: Vec<_> = json_lines(300).iter().map(|line| line.replace("brew", r#"}\n{ ],\"\\"#)).collect();
    let values: Vec<Value> = lines.iter().map(|line| serde_json::from_str(line).unwrap()).collect();
    let expected = nets_of("a.jsonl", lines.concat());
    assert_eq!((expected.len(), expected[299].name.as_str()), (300, "n299"));
    for text in [
        lines.concat().replace("]}\n", "]}"),
        lines.join("\u{feff}"),
        values.iter().map(|value| format!("{value:#}\n")).collect(),
        serde_json::to_string(&values).unwrap(),
        serde_json::to_string_pretty(&values).unwrap(),
    ] {
        for threads in [1, 4] {
            assert_eq!(on_threads(threads, || nets_of("a.json", &text)), expected);
        }
    }
}

#[test]
fn numbers_nulls_and_further_fields_are_accepted() {
    let text = r#"{"id":"ab","support":3,"nets":[{"name":"x","transitions":["t"]}],"arcs":[
        {"source":"1","target":2,"weight":2.0,"kind":null},{"source":2,"target":1,"weight":"3","kind":"inhibitor"}],
        "places":[{"id":1,"label":17,"capacity":5,"tokens":1}],"transitions":[{"id":2,"label":null}]}"#;
    assert_reads("a.json", text, "(-2*17/5,--3*17)");
}

#[test]
fn a_net_without_a_name_is_named_after_its_place_in_the_file() {
    let line = JSON_LINE.replace(r#""name":"shop","#, "");
    for text in [line.clone(), format!("[{line}]"), format!("[{line},\n]")] {
        assert_eq!(names(&nets_of("a.jsonl", text)), ["a.jsonl"]);
    }
    let text = format!("{line}\n{line}{}", JSON_LINE.replace("name", "id"));
    assert_eq!(names(&nets_of("a.jsonl", text)), ["a.jsonl:1", "a.jsonl:3", "a.jsonl#shop"]);
}

#[test]
fn a_bad_net_is_refused_with_its_line() {
    for (line, cause) in [
        (with_arc(r#"{"source":"p","target":"x"}"#), "no node has the id \"x\""),
        (with_arc(r#"{"source":"p","target":"p"}"#), "joins two places"),
        (with_arc(r#"{"source":"p","target":"t","weight":0,"kind":"reset"}"#), "weight 0"),
        (with_arc(r#"{"source":"p","target":"t","weight":1.5}"#), "whole number"),
        (with_arc(r#"{"source":"p","target":"t","kind":"flush"}"#), "unknown arc kind \"flush\""),
        (with_arc(r#"{"source":"p","target":"t","type":"flush"}"#), "unknown arc kind \"flush\""),
        (with_arc(r#"{"from":"p","target":"t"}"#), "missing field `source`"),
        (with_arc("7"), "an object"),
        (with_arc("").replace(r#""id":"t""#, r#""id":"p""#), "two nodes"),
        (with_arc("").replace("arcs", "edges"), "`arcs`; the field \"edges\""),
        (JSON_LINE[..30].into(), "cut off"),
        (JSON_LINE[..25].into(), "cut off"),
        ("{}".into(), "not a net"),
        ("// note".into(), "bad JSON: expected value, found \"// note\""),
    ] {
        assert_refused("a.jsonl:2", format!("{JSON_LINE}{line}\n{JSON_LINE}"), cause);
    }
}

#[test]
fn a_list_that_would_be_empty_may_be_left_out() {
    assert_reads("a.jsonl", r#"{"name":"n","transitions":[{"id":"t","label":"a"}]}"#, "a()");
}

#[test]
fn a_fault_in_a_pretty_object_has_the_line_of_the_value() {
    assert_refused(
        "a.json:4",
        "{\n\"places\": [], \"transitions\": [],\n\"arcs\": [\n{\"source\": 1, \"target\": 2}\n]}",
        "no node",
    );
}

#[test]
fn an_array_that_is_cut_off_between_nets_is_refused() {
    assert_refused("a.json:1", format!("[{JSON_LINE}"), "cut off");
    assert_refused("a.json:2", format!("[{JSON_LINE},"), "cut off");
    assert_refused("a.json:2", format!("[{JSON_LINE}{JSON_LINE}]"), "expected `,` or `]`");
}

#[test]
fn skipping_costs_only_the_bad_lines_and_the_first_of_them_is_the_error() {
    let mut lines = json_lines(600);
    for index in [0, 250, 251, 599] {
        lines[index].replace_range(25 + index % 7.., "\n");
    }
    let folder = Folder::new().with("a.jsonl", lines.concat());
    for threads in [1, 4] {
        let (nets, skipped) = on_threads(threads, || folder.read_skipping());
        let locations: Vec<_> = skipped.iter().map(|message| message.split(": ").next().unwrap()).collect();
        assert_eq!((nets.len(), locations), (596, vec!["a.jsonl:1", "a.jsonl:251", "a.jsonl:252", "a.jsonl:600"]));
        assert_eq!(on_threads(threads, || folder.read()).unwrap_err(), skipped[0]);
    }
}

#[test]
fn a_line_that_is_cut_off_inside_a_list_does_not_swallow_the_next() {
    let (nets, skipped) =
        Folder::new().with("a.jsonl", format!("{{\"places\":[\n{}", json_lines(2).concat())).read_skipping();
    assert_eq!(names(&nets), ["n0", "n1"]);
    assert_eq!(skipped, ["a.jsonl:1: the net is cut off: its JSON object is not closed"]);
}

#[test]
fn a_net_may_be_larger_than_a_piece() {
    let large = with_arc(&vec![r#"{"source":"p","target":"t"}"#; 10_000].join(","));
    let nets = on_threads(4, || nets_of("a.jsonl", format!("{JSON_LINE}{large}\n{JSON_LINE}")));
    assert_eq!((names(&nets), nets[1].arcs[0].weight), (vec!["shop", "n", "shop"], 10_000));
}

#[test]
fn a_name_stands_in_for_an_absent_label() {
    let text = r#"{"places":[{"id":"p","name":"in"},{"id":"q","name":"x","label":""}],
        "transitions":[{"id":"t","name":"go"},{"id":"u","name":"tau_1","label":null}],"arcs":[{"source":"p","target":"t"},{"source":"t","target":"q"}]}"#;
    assert_reads("a.json", text, "go(-in,+#1) ()");
}

/// The places `p` and `q` and the transition `t`, with further fields in `p`, in `t` and in the net.
fn with_fields([place, transition, net]: [&str; 3]) -> String {
    format!(r#"{{"places":[{{"id":"p"{place}}},{{"id":"q"}}],"transitions":[{{"id":"t"{transition}}}]{net}}}"#)
}

const ONE_ARC: &str = r#","arcs":[{"source":"p","target":"t"}]"#;

#[test]
fn arcs_in_a_field_that_is_not_read_are_refused_by_its_name() {
    for (fields, name) in [
        (["", r#","input_arcs":[{"place":"p"}]"#, ""], "input_arcs"),
        (["", r#","pre":{"p":2}"#, r#","arcs":[]"#], "pre"),
        (["", r#","from":"p""#, ""], "from"),
        (["", r#","needs":["p"]"#, ""], "needs"),
        (["", r#","arcs":[{"source":"p"}]"#, ""], "arcs"),
        ([r#","outgoing":["t"]"#, "", ""], "outgoing"),
        (["", "", r#","links":[[0,1]]"#], "links"),
        (["", "", r#","arcs":[],"wires":[["p","t"]]"#], "wires"),
        (["", r#","outputs":["q"]"#, ONE_ARC], "outputs"),
        (["", "", &format!(r#"{ONE_ARC},"inhibitorArcs":[{{"source":"p","target":"t"}}]"#)], "inhibitorArcs"),
    ] {
        assert_refused("a.json:1", with_fields(fields), &format!("arcs lie in the field \"{name}\""));
    }
}

#[test]
fn fields_that_hold_no_further_arcs_are_ignored() {
    for (fields, arcs) in [
        (["", r#","inputs":["p"],"outputs":[]"#, ONE_ARC], 1),
        (["", r#","inputs":["form 7"],"near":["q"]"#, ONE_ARC], 1),
        ([r#","position":{"x":1,"y":2}"#, r#","tags":["new"],"note":"p","in":[]"#, ""], 0),
        (["", "", r#","arcs":[],"marking":{"p":1},"layout":{"p":[0,0],"t":[1,0]}"#], 0),
    ] {
        assert_eq!(nets_of("a.json", with_fields(fields))[0].arcs.len(), arcs, "{fields:?}");
    }
}

#[test]
fn a_code_page_that_breaks_the_syntax_is_named_as_the_cause() {
    // In Shift_JIS, the second byte of 表 is a backslash.
    for label in ["表示", "発表"] {
        let text = JSON_LINE.replace("café", label);
        let bytes = [json_lines(1)[0].as_bytes(), &encoding_rs::SHIFT_JIS.encode(&text).0].concat();
        assert_refused("a.jsonl:2", bytes, "not valid UTF-8");
    }
}

#[test]
fn a_long_file_gives_each_net_once_with_its_line_and_counts_as_one_file() {
    let line = |at: usize| match at {
        // It is longer than what is parsed at a time.
        700 => format!(r#"{{"places":[],"transitions":[{{"id":"t","label":"{}"}}],"arcs":[]}}"#, "x".repeat(150_000)),
        5999 => r#"{"places":[],"transitions":[],"arcs":[{"source":"p","target":"t"}]}"#.into(),
        _ => format!(r#"{{"places":[],"transitions":[{{"id":"t","label":"{at:0200}"}}],"arcs":[]}}"#),
    };
    let folder = Folder::new().with("a.jsonl", (1..=8000).map(line).collect::<Vec<_>>().join("\n"));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let (nets, report) = pool.install(|| folder.read_paths(&[""], true)).unwrap();
    let expected: Vec<_> = (1..=8000).filter(|&at| at != 5999).map(|at| format!("a.jsonl:{at}")).collect();
    assert!(names(&nets) == expected);
    assert_eq!((report.nets, report.files, report.skipped.len()), (7999, 1, 1));
    assert!(folder.shorten(&report.skipped[0]).starts_with("a.jsonl:5999"));
}
