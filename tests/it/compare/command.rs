//! `pspan compare`.

use super::*;

fn two_files(first: &[(usize, &str)], second: &[(usize, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.jsonl", jsonl(&copies("a", first)));
    sandbox.write("b.jsonl", jsonl(&copies("b", second)));
    sandbox
}

/// Three closed patterns: what all share, a loop in 9 and 1 nets, and its absence in 1 and 11.
fn loops() -> Sandbox {
    two_files(&[(9, REDO), (1, PAY)], &[(1, REDO), (11, "check(-a,+b) pay(-b,+c) file(-c)")])
}

fn written(sandbox: &Sandbox, flags: &str) -> String {
    sandbox.run(&format!("compare a.jsonl b.jsonl {flags}")).succeeds().stdout
}

#[test]
fn text_opens_with_the_totals_and_lists_each_side() {
    let text = written(&loops(), "--examples 1");
    let lines: Vec<_> =
        text.lines().filter(|line| !line.is_empty()).map(|line| line.split(", id ").next().unwrap()).collect();
    let expected = [
        "Compared “a.jsonl” (10 nets) with “b.jsonl” (12 nets).",
        "Tested 3 patterns: the closed ones that lie in 5 nets or more.",
        "2 are significant at alpha 0.05.",
        "It would miss a pattern that lies only in “a.jsonl” and in fewer than 5 nets, \
         or only in “b.jsonl” and in fewer than 6 nets.",
        "The test takes nets as independent, so copies inflate it. It shows association, not cause.",
        "Each line is a transition with its inputs -> outputs. A [place] is shared, a (place) is not.",
        "More common in “a.jsonl”",
        "========================",
        "Pattern 2, typical of “a.jsonl”: in 9 of 10 (90%) against 1 of 12 (8%), adjusted p 8.7e-4, 2 transitions",
        "  redo   [b] -> [a]",
        "  check  [a] -> [b]",
        "    in a00 of “a.jsonl”: t1, t0",
        "    and in 9 more nets",
        "More common in “b.jsonl”",
        "========================",
        "Pattern 1, typical of “b.jsonl”: in 11 of 12 (92%) against 0 of 10 (0%), adjusted p 1.0e-4, 3 transitions",
    ];
    assert_eq!(lines[..expected.len()], expected);
}

#[test]
fn text_shows_five_of_each_side_and_says_how_to_see_the_rest() {
    let steps = |letter: char, count: usize| (0..count).map(|at| format!("{letter}{at}(+#{at})")).collect::<String>();
    let sandbox = two_files(&[(12, &steps('a', 7))], &[(12, &steps('b', 2))]);
    let text = written(&sandbox, "");
    assert_eq!(["a", "b"].map(|group| text.matches(&format!("typical of “{group}")).count()), [5, 2]);
    assert!(text.contains("Shown: 7 of 9 findings. --top 9 lists more."), "{text}");
    assert_eq!(written(&sandbox, "--top 9").matches("\nPattern ").count(), 9);
}

#[test]
fn with_no_finding_it_says_whether_the_groups_were_too_small() {
    let small = written(&two_files(&[(3, REDO)], &[(2, PAY)]), "");
    assert!(small.contains("No pattern is significant") && small.contains("too small"), "{small}");
    let alike = written(&two_files(&[(9, REDO), (8, PAY)], &[(8, REDO), (9, PAY)]), "");
    assert!(alike.contains("No pattern is significant") && alike.contains("It would miss a pattern"), "{alike}");
}

/// 5,000 nets against 40, of which `holders` have a step of their own.
fn lopsided(holders: usize) -> Sandbox {
    two_files(&[(5000, "check(-a,+b)")], &[(holders, REDO), (40 - holders, "check(-a,+b)")])
}

#[test]
fn the_default_threshold_lies_within_the_smaller_group() {
    let sandbox = lopsided(40);
    let findings = objects(&written(&sandbox, "--format jsonl --stats run.json"));
    assert_eq!(findings.iter().map(|finding| &finding["supports"]).collect::<Vec<_>>(), [&json!([0, 40])]);
    assert_eq!(recorded(&sandbox, &["min_support"]), json!([4]));

    let given = sandbox.run("compare a.jsonl b.jsonl --min-support 1%").says("51 is above the 40 nets");
    assert!(given.stdout.contains("only in “b.jsonl”, even in all of its nets"), "{given:?}");
}

#[test]
fn what_a_comparison_says_it_would_miss_is_what_it_misses() {
    for (holders, verdict) in [(3, "No pattern is significant"), (4, "1 is significant")] {
        let text = written(&lopsided(holders), "--max-size 9");
        let missed = "only in “b.jsonl” and in fewer than 4 nets, or has more than 9 transitions.";
        assert!(text.contains(verdict) && text.contains(missed), "{text}");
    }
}

#[test]
fn every_format_carries_the_findings() {
    let sandbox = loops();
    let best = objects(&written(&sandbox, "--format jsonl --stats run.json")).remove(0);
    let [id, log10_p, adjusted_p] =
        ["id", "log10_p", "adjusted_p"].map(|field| best[field].to_string().replace('"', ""));
    assert_eq!(json!([best["support"], best["supports"], best["size"]]), json!([11, [0, 11], 3]));
    // Two tails of 12 tables each, among the 705,432 ways to choose 11 of 22.
    assert!((adjusted_p.parse::<f64>().unwrap() - 3.0 * 24.0 / 705_432.0).abs() < 1e-12);
    let groups = json!([{"name": "a.jsonl", "nets": 10}, {"name": "b.jsonl", "nets": 12}]);
    assert_eq!(
        recorded(&sandbox, &["nets", "groups", "min_support", "tested", "patterns"]),
        json!([22, groups, 5, 3, 2])
    );

    let table = written(&sandbox, "--format csv --examples 1");
    let rows: Vec<_> = table.lines().collect();
    let header = "id,support,size,labels,support_first,support_second,log10_p,adjusted_p,net,transitions,structure";
    assert_eq!((&rows[0][3..], rows.len()), (header, 3));
    assert!(rows[1].starts_with(&format!("{id},11,3,")), "{table}");
    assert!(rows[1].contains(&format!(",0,11,{log10_p},{adjusted_p},b01,")), "{table}");
    let attributes =
        format!(r#"support_first="0" support_second="11" log10_p="{log10_p}" adjusted_p="{adjusted_p}"/>"#);
    assert!(written(&sandbox, "--format pnml").contains(&attributes));
    for format in ["dot", "netgraph"] {
        assert!(written(&sandbox, &format!("--format {format}")).contains("in 11 of 12 (92%) against 0 of 10 (0%)"));
    }
    assert_eq!(written(&sandbox, "--format svg").matches("<svg").count(), 2);
    assert_eq!(written(&sandbox, "--format gspan").matches("t #").count(), 2);
    assert!(written(&sandbox, "--format html").contains(&id));
}

#[test]
fn min_size_and_top_only_hide() {
    let sandbox = loops();
    let all = written(&sandbox, "--format jsonl");
    for flag in ["--min-size 3", "--top 1"] {
        assert_eq!(
            written(&sandbox, &format!("--format jsonl {flag} --stats run.json")),
            all[..=all.find('\n').unwrap()]
        );
        assert_eq!(recorded(&sandbox, &["tested", "patterns"]), json!([3, 1]));
    }
    assert!(written(&sandbox, "--min-size 4").ends_with("All are smaller than --min-size.\n"));
}

#[test]
fn threads_shards_and_the_way_of_grouping_change_no_byte() {
    let sandbox = loops();
    let expected = written(&sandbox, "--where --format jsonl --threads 1");
    let rows = [("a", 10), ("b", 12)].map(|(group, nets)| (0..nets).map(move |at| format!("{group}{at:02},{group}\n")));
    sandbox.write("groups.csv", format!("net,group\n{}", rows.into_iter().flatten().collect::<String>()));
    sandbox.run("pack b.jsonl a.jsonl --shard-size 3 -o both").succeeds();
    sandbox.run("pack b.jsonl --shard-size 5 -o second").succeeds();
    for inputs in ["both --groups groups.csv", "b.jsonl a.jsonl --groups groups.csv", "a.jsonl second"] {
        assert_eq!(
            sandbox.run(&format!("compare {inputs} --where --format jsonl --threads 3")).succeeds().stdout,
            expected
        );
    }
}

#[test]
fn bad_groups_and_a_bad_alpha_are_named() {
    let sandbox = loops();
    sandbox.write("empty.jsonl", "");
    sandbox.run("compare a.jsonl").fails(2, "two groups, and got 1 input");
    sandbox.run("compare a.jsonl b.jsonl empty.jsonl").fails(2, "two groups, and got 3 inputs");
    sandbox.run("compare a.jsonl empty.jsonl").fails(1, "empty.jsonl");
    sandbox.run("compare a.jsonl ./a.jsonl").fails(1, "in both groups");
    sandbox.run("compare . b.jsonl").fails(1, "b.jsonl: its nets would be in both groups");
    for alpha in ["0", "-0.1", "1.5", "NaN", "five"] {
        sandbox.run(&format!("compare a.jsonl b.jsonl --alpha {alpha}")).fails(2, "alpha");
    }
}

/// Each net lacks one spoke of a star, so that every set of spokes is closed.
fn endless() -> Sandbox {
    let star =
        |net: usize| (0..60).filter(|&spoke| spoke != net).map(|spoke| format!("t{spoke}(-hub)")).collect::<String>();
    let stars: Vec<_> = (0..60).map(star).collect();
    let kinds: Vec<_> = stars.iter().map(|star| (1, star.as_str())).collect();
    two_files(&kinds[..30], &kinds[30..])
}

#[test]
fn a_limit_leaves_the_lowest_threshold_that_was_completed() {
    let sandbox = endless();
    let stopped_after = |seconds: u32| {
        let outcome = sandbox.run(&format!("compare a.jsonl b.jsonl --time-limit {seconds} --stats run.json"));
        (outcome.fails(3, "time limit"), recorded(&sandbox, &["min_support", "tested"]))
    };
    // A busy machine may complete no threshold in the first second.
    let (outcome, figures) =
        [1, 4, 16].into_iter().map(stopped_after).find(|(_, figures)| figures[0].is_u64()).unwrap();
    assert!(
        outcome.stdout.contains(&format!("lowest threshold that was completed, {} nets", figures[0])),
        "{outcome:?}"
    );
    written(&sandbox, &format!("--min-support {} --stats run.json", figures[0]));
    assert_eq!(recorded(&sandbox, &["min_support", "tested"]), figures);
}

#[test]
fn complete_only_writes_nothing_at_a_limit() {
    let sandbox = endless();
    sandbox.write("out.csv", "earlier");
    sandbox.run("compare a.jsonl b.jsonl --time-limit 0.5 --complete-only -o out.csv").fails(3, "time limit");
    assert_eq!(sandbox.read("out.csv"), b"earlier");
}

#[test]
fn the_sample_gives_away_a_trait_that_it_was_made_with() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/claims/train");
    let table =
        Sandbox::new().run(&format!("compare {sample}.jsonl --groups {sample}.csv --format csv")).succeeds().stdout;
    assert!(table.lines().nth(1).unwrap().contains("Send back"), "{table}");
}
