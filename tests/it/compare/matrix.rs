//! `pspan search --format svmlight`.

use super::*;

/// Three patterns, of which no net holds the second, and nets that are not in order of name.
fn sandbox() -> Sandbox {
    let mut nets = copies("n", &[(1, "a(+p#1) a(+p#2) b(-q)"), (1, "z(+p)"), (1, "b(-q)")]);
    (nets[0].name, nets[1].name) = ("z # 1".into(), "two\nlines".into());
    let sandbox = Sandbox::with(&nets);
    sandbox.write("patterns.jsonl", jsonl(&copies("p", &[(1, "a(+p)"), (1, "c(+p)"), (1, "b(-q)")])));
    sandbox
}

#[test]
fn every_net_has_a_row_in_the_order_of_the_input() {
    let outcome = sandbox().run("search patterns.jsonl in.jsonl --format svmlight").fails(0, "found 2 of 3 patterns");
    assert_eq!(outcome.stdout, "0 1:1 3:1 # z # 1\n0 # two\\u{a}lines\n0 3:1 # n02\n");
}

#[test]
fn occurrences_are_the_values_and_the_extension_picks_the_format() {
    let sandbox = sandbox();
    sandbox.run("search patterns.jsonl in.jsonl --occurrences -o matrix.svmlight").succeeds();
    assert!(sandbox.read("matrix.svmlight").starts_with(b"0 1:2 3:1 # z # 1\n"));
}

#[test]
fn the_first_row_gives_the_width_though_no_net_holds_the_last_pattern() {
    let sandbox = sandbox();
    sandbox.write("patterns.jsonl", jsonl(&copies("p", &[(1, "b(-q)"), (2, "c(+p)")])));
    let matrix = sandbox.run("search patterns.jsonl in.jsonl --format svmlight").fails(0, "found 1 of 3").stdout;
    assert_eq!(matrix, "0 1:1 3:0 # z # 1\n0 # two\\u{a}lines\n0 1:1 # n02\n");
}

#[test]
fn only_search_writes_it() {
    sandbox().run("mine in.jsonl --min-support 1 --format svmlight").fails(2, "svmlight");
}

#[test]
fn complete_only_writes_all_rows_or_none() {
    let sandbox = sandbox();
    sandbox.run("pack in.jsonl -o packed").succeeds();
    for format in ["svmlight", "csv"] {
        let search = format!("search patterns.jsonl packed --format {format} --complete-only");
        assert!(sandbox.run(&search).succeeds().stdout.lines().count() >= 3);
        assert_eq!(sandbox.run(&format!("{search} --max-memory 1K")).fails(3, "memory limit").stdout, "");
    }
}

#[test]
fn patterns_that_lack_labels_and_label_options_get_a_warning() {
    let sandbox = sandbox();
    sandbox.run("convert patterns.jsonl --labels transitions -o bare.jsonl").succeeds();
    for format in ["svmlight", "csv"] {
        let search = format!("search bare.jsonl in.jsonl --format {format} --quiet");
        sandbox.run(&search).fails(0, "--labels transitions ignores them");
        assert_eq!(sandbox.run(&format!("{search} --labels transitions")).succeeds().stderr, "");
    }
}
