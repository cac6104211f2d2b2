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

#[test]
fn a_state_that_cannot_be_written_costs_a_warning() {
    let sandbox = Sandbox::with(&stars(8));
    sandbox.shell(r#""$0" pack in.jsonl -o nets"#).succeeds();
    let mine = r#"ulimit -f 0; "$0" mine nets --min-support 2 --state state --count 2>&1 | cat"#;
    let said = sandbox.shell(mine).succeeds().stdout;
    assert!(said.starts_with("255\n") && said.contains("not all counts could be kept"), "{said}");
}
