//! The head of the list that a limit leaves, and runs that want all or nothing.

use super::*;

/// Two nets share billions of patterns of rare types. All ten share three, and five share three more.
fn endless() -> Sandbox {
    let star: String = (0..40).map(|number| format!("t{number}(-hub) ")).collect();
    let net = |number| format!("y(+x) z(-x) {}", [star.as_str(), "", "u(+w) v(-w)"][number]).parse().unwrap();
    Sandbox::with(&[0, 0, 1, 1, 1, 2, 2, 2, 2, 2].map(net))
}

#[test]
fn a_time_limit_leaves_all_that_a_quick_run_would_find() {
    let sandbox = endless();
    let mine = r#""$0" mine in.jsonl --min-support 2 --time-limit 3 --min-size 2 --count --stats run.json"#;
    sandbox.shell(mine).fails(3, "complete down to 3 nets (30%)");
    assert_has(&record(&sandbox), json!({"stopped_by": "time", "complete_to": 3, "min_support": 2, "counted": 10}));
}

#[cfg(target_os = "linux")]
#[test]
fn a_memory_limit_does_too() {
    // No two branches can be swapped, so the pairs of them alone make billions of candidates.
    let hub: String = (0..1500).map(|branch| format!("a(-hub,+#{branch}) b{branch}(-#{branch}) ")).collect();
    let sandbox = Sandbox::with(&[hub.as_str(), "y(+x) z(-x)", "y(+x) z(-x)"].map(|net| net.parse().unwrap()));
    let mine = r#""$0" mine in.jsonl --min-support 1 --closed --max-memory 100M --threads 2 --count --stats run.json"#;
    sandbox.shell(mine).fails(3, "complete down to 2 nets");
    assert_has(&record(&sandbox), json!({"stopped_by": "memory", "complete_to": 2}));
}

#[test]
fn complete_only_leaves_the_old_result_at_a_limit() {
    let sandbox = endless();
    let mine =
        |flags| sandbox.shell(&format!(r#""$0" mine in.jsonl --complete-only -o out.txt --stats run.json {flags}"#));
    mine("--min-support 6 --count").succeeds();
    assert_has(&record(&sandbox), json!({"complete_to": 6, "patterns": 3}));
    for flags in ["--min-support 2 --time-limit 0.2", "--min-support 2 --time-limit 0.2 --count"] {
        mine(flags).fails(3, "nothing was written");
        assert_eq!(sandbox.read("out.txt"), b"3\n");
        assert_has(&record(&sandbox), json!({"status": 3, "patterns": 0}));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_partial_result_goes_beside_a_file_that_is_not_empty() {
    use std::os::unix::fs::PermissionsExt;

    let sandbox = endless();
    sandbox.shell(r#""$0" pack in.jsonl -o a && "$0" pack in.jsonl -o b"#).succeeds();
    for (command, output, partial) in [
        ("mine a --min-support 2", "night.1.csv", "night.1.partial.csv"),
        ("mine a --min-support 2 --count", "count", "count.partial"),
        ("summarize a", "summary.txt", "summary.partial.txt"),
        ("compare a b", "findings.html", "findings.partial.html"),
    ] {
        let stopped = || sandbox.run(&format!("{command} --max-memory 1K --quiet -o {output} --stats run.json"));
        sandbox.write(output, "");
        stopped().fails(3, "memory limit");
        assert_has(&record(&sandbox), json!({ "output": output }));
        let result = sandbox.read(output);
        assert!(!result.is_empty());

        sandbox.write(output, "complete");
        sandbox.shell(&format!("chmod 600 {output}")).succeeds();
        for _night in 0..2 {
            stopped().fails(3, &format!("the partial result is in {partial}"));
            assert_has(&record(&sandbox), json!({ "output": partial }));
            assert_eq!((sandbox.read(output), sandbox.read(partial)), (b"complete".into(), result.clone()));
        }
        assert_eq!(sandbox.path(partial).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
    sandbox.run("mine a --min-support 6 --stats run.json").succeeds();
    assert_has(&record(&sandbox), json!({ "output": null }));
}

#[test]
fn a_partial_search_spares_an_earlier_result_too() {
    let sandbox = Sandbox::with(&stars(40));
    // There are billions of ways to lay this pattern on a star, and each net stops counting at a million.
    sandbox.write("star.jsonl", jsonl(&vec!["t(-hub) ".repeat(9).parse().unwrap(); 500]));
    for (output, partial) in [("found.csv", "found.partial.csv"), ("rows.svmlight", "rows.partial.svmlight")] {
        sandbox.write(output, "complete");
        let search = format!("search star.jsonl in.jsonl --labels none --occurrences --time-limit 3 -o {output}");
        sandbox.run(&search).fails(3, partial);
        assert_eq!(sandbox.read(output), b"complete");
        assert!(sandbox.path(partial).exists());
    }
}

#[test]
fn a_state_that_cannot_be_written_costs_a_warning() {
    let sandbox = Sandbox::with(&stars(8));
    sandbox.shell(r#""$0" pack in.jsonl -o nets"#).succeeds();
    let mine = r#"ulimit -f 0; "$0" mine nets --min-support 2 --state state --count 2>&1 | cat"#;
    let said = sandbox.shell(mine).succeeds().stdout;
    assert!(said.starts_with("255\n") && said.contains("not all counts could be kept"), "{said}");
}
