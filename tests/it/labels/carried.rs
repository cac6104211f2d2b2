//! Results carry their label options, and a search counts with them.

use pspan::net::Net;
use serde_json::{Value, json};

use crate::storing::jsonl;
use crate::storing::sandbox::Sandbox;

const SWAP: &str = "label,same_as\nx Pack parcel,y Ship parcel\ny Ship parcel,x Pack parcel\n";

fn nets(notations: &[&str]) -> Vec<Net> {
    notations.iter().map(|notation| notation.parse().unwrap()).collect()
}

fn sandbox() -> Sandbox {
    let mut notations = vec!["x Pack parcel(+box) y Ship parcel(-box)"; 3];
    notations.push("x pack the parcels(+Box) z Ship parcel(-Box)");
    let sandbox = Sandbox::with(&nets(&notations));
    sandbox.write("other.jsonl", jsonl(&nets(&["x Weigh(+scale)"; 8])));
    sandbox.write("swap.csv", SWAP);
    sandbox
}

/// These fields of each result of a command that must have nothing to warn of, but that a map acts once.
fn fields(sandbox: &Sandbox, command: &str, names: &[&str]) -> Vec<Value> {
    let outcome = sandbox.run(&format!("{command} --format jsonl --quiet")).succeeds();
    assert!(outcome.stderr.lines().all(|line| line.contains("a map acts once")), "{command}: {}", outcome.stderr);
    let results = outcome.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    results.map(|result| names.iter().map(|&name| result[name].clone()).collect()).collect()
}

#[test]
fn a_search_counts_what_mine_counted_whether_or_not_the_options_are_repeated() {
    let sandbox = sandbox();
    let names = ["id", "support", "label_options"];
    for (options, map) in [
        ("--labels transitions", ""),
        ("--similar-labels", ""),
        (r"--relabel ^\S+\s ${0}${0}", ""),
        (r#"--relabel ^\S+\s <"& --relabel ^... a --ignore-case --similar-labels"#, ""),
        ("--labels transitions --ignore-case", " --label-map swap.csv"),
    ] {
        let mine = format!("mine in.jsonl --min-support 1 {options}{map}");
        let mined = fields(&sandbox, &mine, &names);
        assert!(mined.len() >= 3 && mined[0][2].is_object(), "{mined:?}");
        for file in ["found.jsonl", "found.pnml"] {
            sandbox.run(&format!("{mine} -o {file}")).succeeds();
            for own in [map.to_owned(), format!(" {options}{map}")] {
                assert_eq!(fields(&sandbox, &format!("search {file} in.jsonl{own}"), &names), mined, "{file}{own}");
            }
        }
    }
}

#[test]
fn every_kind_of_result_has_the_field_but_only_after_label_options() {
    let sandbox = sandbox();
    for command in [
        "mine in.jsonl --top 1",
        "mine in.jsonl --top 1 --where",
        "summarize in.jsonl --top 1",
        "compare in.jsonl other.jsonl --top 1",
    ] {
        let carried = |options| fields(&sandbox, &format!("{command}{options}"), &["label_options"]).remove(0);
        assert_eq!(carried(""), json!([null]));
        assert_eq!(
            carried(" --labels places --relabel x y --sbml-labels ids"),
            json!([{"labels": "places", "relabel": [["x", "y"]], "sbml_labels": "ids"}])
        );
    }
}

#[test]
fn a_pattern_joins_the_leader_that_other_nets_have_for_its_label() {
    let sandbox = sandbox();
    sandbox.write("later.jsonl", jsonl(&nets(&["X pack the parcel(+box)"; 2])));
    sandbox.run("mine in.jsonl --similar-labels --top 1 -o found.jsonl").succeeds();
    assert_eq!(fields(&sandbox, "search found.jsonl later.jsonl", &["support"]), [json!([2])]);
}

#[test]
fn other_options_act_on_the_nets_with_a_warning() {
    let sandbox = sandbox();
    sandbox.write("later.jsonl", jsonl(&nets(&["m m Pack parcel(+box)"])));
    sandbox.run(r"mine in.jsonl --relabel ^x m --labels transitions --min-support 3 -o found.jsonl").succeeds();
    let search = r"search found.jsonl later.jsonl --labels transitions --relabel ^m\sm m";
    sandbox.run(search).says("the patterns were found with the label options").says("found 1 of 3");
}

#[test]
fn a_search_needs_the_same_map_however_it_was_saved() {
    let sandbox = sandbox();
    sandbox.run("mine in.jsonl --min-support 3 --label-map swap.csv -o found.jsonl").succeeds();
    for own in ["", " --similar-labels"] {
        sandbox.run(&format!("search found.jsonl in.jsonl{own}")).fails(2, "give it with --label-map");
    }
    sandbox
        .write("saved.csv", "same_as;label\r\nx Pack parcel;y Ship parcel\r\n;box\r\ny Ship parcel;x Pack parcel\r\n");
    sandbox.run("search found.jsonl in.jsonl --label-map saved.csv").says("found 3 of 3");
    sandbox.write("edited.csv", format!("{SWAP}Box,box\n"));
    sandbox.run("search found.jsonl in.jsonl --label-map edited.csv").fails(2, "edited.csv is not the map");
}

#[test]
fn patterns_that_disagree_are_refused() {
    let sandbox = sandbox();
    let mined = |options| sandbox.run(&format!("mine in.jsonl --top 1 --format jsonl{options}")).succeeds().stdout;
    for other in ["", " --labels none"] {
        sandbox.write("mixed.jsonl", mined(" --relabel x xx") + &mined(other));
        for own in ["", " --ignore-case"] {
            sandbox.run(&format!("search mixed.jsonl in.jsonl{own}")).fails(2, "different label options");
        }
    }
    sandbox.run("convert mixed.jsonl").says("different label options");
}

#[test]
fn convert_passes_the_options_on_unless_it_is_given_some() {
    let sandbox = sandbox();
    sandbox.run("mine in.jsonl --top 1 --ignore-case -o found.jsonl").succeeds();
    sandbox.run("convert found.jsonl -o found.pnml").succeeds();
    assert_eq!(fields(&sandbox, "convert found.pnml", &["label_options"]), [json!([{"ignore_case": true}])]);
    assert_eq!(fields(&sandbox, "convert found.pnml --labels all", &["label_options"]), [json!([null])]);
}

#[test]
fn options_that_make_no_sense_name_their_line() {
    let sandbox = sandbox();
    sandbox.write("odd.jsonl", r#"{"places":[],"transitions":[{"id":"t"}],"arcs":[],"label_options":{"stem":true}}"#);
    sandbox.run("search odd.jsonl in.jsonl").fails(1, "odd.jsonl:1: these are not label options");
}
