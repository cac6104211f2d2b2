//! `ulimit -v` and `ulimit -d`, which only Linux enforces.
#![cfg(target_os = "linux")]

use super::*;

#[test]
fn a_roomy_limit_gives_the_whole_result_on_any_number_of_threads() {
    // A million patterns outgrow the limits and are sorted on disk, but take a debug build minutes.
    let sandbox = Sandbox::with(&stars(if cfg!(debug_assertions) { 10 } else { 20 }));
    let mine = |limit: &str, threads: u32| {
        let mine = format!(r#""$0" mine in.jsonl --min-support 2 --format jsonl --threads {threads}"#);
        sandbox.shell(&format!("(ulimit {limit}; {mine}; echo status $? >&2) | cksum")).fails(0, "status 0")
    };
    let expected = mine("-c 0", 2).stdout;
    // The first is a little more than the allocator would reserve at once.
    for limit in ["-v 1100000", "-d 1100000", "-v 400000", "-d 100000"] {
        for threads in [2, 64] {
            let outcome = mine(limit, threads);
            assert_eq!(outcome.stdout, expected, "{limit}, {threads} threads");
            assert!(threads == 2 || outcome.stderr.contains("of the 64 threads"), "{}", outcome.stderr);
        }
    }
}

#[test]
fn threads_that_the_environment_asks_for_are_capped_too() {
    let mine = r#"ulimit -v 400000; RAYON_NUM_THREADS=64 "$0" mine in.jsonl --min-support 2 --count"#;
    assert_eq!(Sandbox::with(&stars(4)).shell(mine).fails(0, "only 4 of the 64 threads").stdout, "15\n");
}

#[test]
fn a_tight_limit_gives_the_result_or_status_3_and_always_a_record() {
    let sandbox = Sandbox::with(&stars(12));
    // The program's own code counts towards `-v`.
    let code = std::fs::metadata(env!("CARGO_BIN_EXE_pspan")).unwrap().len() >> 10;
    let tight = [("-d", 20_000), ("-d", 30_000), ("-d", 45_000), ("-v", code + 40_000), ("-v", code + 60_000)];
    for limit in tight.map(|(flag, kib)| format!("{flag} {kib}")) {
        let mine = "mine in.jsonl --min-support 2 --threads 64 --format jsonl --stats run.json";
        let outcome = sandbox.shell(&format!(r#"rm -f run.json; ulimit {limit}; "$0" {mine}"#));
        let patterns = outcome.stdout.lines().count();
        match outcome.status {
            Some(0) => assert_eq!(patterns, (1 << 12) - 1),
            Some(3) => assert_has(&record(&sandbox), json!({"stopped_by": "memory"})),
            _ => panic!("{limit}: {}", outcome.stderr),
        }
        assert_has(&record(&sandbox), json!({"status": outcome.status}));
    }
}

#[test]
fn an_allocation_that_can_never_succeed_ends_with_status_3_and_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("out.txt", "earlier");
    for command in ["mine - --min-support 1 -o out.txt --stats run.json", "pack - -o r"] {
        let huge_net = r#"{ printf '{"places":[],"transitions":[],"arcs":[],"name":"'; head -c 200000000 /dev/zero | tr '\0' n; }"#;
        sandbox.shell(&format!(r#"{huge_net} | (ulimit -d 60000; "$0" {command})"#)).fails(3, "memory limit");
    }
    assert_has(&record(&sandbox), json!({"status": 3, "stopped_by": "memory", "patterns": 0}));
    assert_eq!(
        (sandbox.names(), sandbox.read("out.txt")),
        (vec!["out.txt".into(), "run.json".into()], b"earlier".into())
    );
}

#[test]
fn the_advice_names_the_limit_that_struck() {
    // No two branches can be swapped, so the pairs of them alone make billions of candidates.
    let hub: String = (0..1500).map(|branch| format!("a(-hub,+#{branch}) b{branch}(-#{branch}) ")).collect();
    let sandbox = Sandbox::with(&[hub.parse().unwrap()]);
    let mine = r#""$0" mine in.jsonl --min-support 1 --threads 1 --count"#;
    for flags in ["", "--max-memory 10G"] {
        let said = sandbox.shell(&format!("ulimit -d 100000; {mine} {flags}")).fails(3, "ulimit -d").stderr;
        assert!(!said.contains("--max-memory"), "{said}");
    }
    let said =
        sandbox.shell(&format!("ulimit -d 4000000; {mine} --max-memory 60M")).fails(3, "raise --max-memory").stderr;
    assert!(!said.contains("ulimit"), "{said}");
}
