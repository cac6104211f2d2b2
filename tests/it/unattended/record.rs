use super::*;

#[test]
fn a_finished_run_records_what_ran_and_what_it_found() {
    let sandbox = Sandbox::with(&stars(4));
    sandbox.write("cut.pnml", "<pnml><net>");
    let arguments = "mine in.jsonl cut.pnml --skip-invalid --min-support 60% --threads 3 --stats run.json";
    sandbox.run(arguments).succeeds();
    let record = record(&sandbox);
    let arguments: Vec<_> = arguments.split(' ').collect();
    assert_has(&record, json!({"version": env!("CARGO_PKG_VERSION"), "arguments": arguments, "threads": 3}));
    assert_has(&record, json!({"status": 0, "error": null, "stopped_by": null}));
    assert_has(&record, json!({"nets": 2, "skipped": 1, "min_support": 2, "patterns": 15}));
    let seconds = |name| record["seconds"][name].as_f64().expect(name);
    assert!(["reading", "filtering", "growing", "writing"].map(seconds).iter().sum::<f64>() <= seconds("total"));
    assert_eq!(record["peak_memory"].as_u64().is_some_and(|bytes| bytes > 100_000), cfg!(target_os = "linux"));
}

#[test]
fn a_count_a_summary_and_a_search_are_recorded_too() {
    let sandbox = Sandbox::with(&stars(4));
    sandbox.run("mine in.jsonl --min-support 2 --count --stats run.json").succeeds();
    assert_has(&record(&sandbox), json!({"status": 0, "patterns": 15}));
    sandbox.run("summarize in.jsonl --stats run.json").succeeds();
    assert_has(&record(&sandbox), json!({"status": 0, "nets": 2, "min_support": null, "patterns": 1}));
    sandbox.write("wanted.jsonl", jsonl(&["t0(-hub)", "t1(-hub)", "absent(-hub)"].map(|net| net.parse().unwrap())));
    sandbox.run("search wanted.jsonl in.jsonl --stats run.json").succeeds();
    assert_has(&record(&sandbox), json!({"status": 0, "nets": 2, "min_support": null, "patterns": 3}));
}

#[test]
fn a_failure_is_recorded_with_its_message() {
    let sandbox = Sandbox::with(&stars(2));
    sandbox.write("cut.pnml", "<pnml><net>");
    for (command, culprit) in [
        ("mine cut.pnml --min-support 2", "cut.pnml"),
        ("mine in.jsonl --min-support 2 -o absent/out.txt", "absent/out.txt"),
        ("search absent.jsonl in.jsonl", "absent.jsonl"),
    ] {
        let said = sandbox.run(&format!("{command} --stats run.json")).fails(1, culprit).stderr;
        let message = said.trim_end().strip_prefix("error: ");
        assert_has(&record(&sandbox), json!({"status": 1, "error": message, "stopped_by": null, "patterns": 0}));
    }
}

#[test]
fn a_lost_page_of_a_map_is_recorded_as_a_failure() {
    let sandbox = Sandbox::new();
    // The system reports such a page by this signal.
    let script =
        r#"mkfifo pipe; "$0" mine pipe --min-support 2 --stats run.json & exec 3> pipe; kill -BUS $!; wait $!"#;
    let said = sandbox.shell(script).fails(1, "a file was cut short").stderr;
    assert_has(&record(&sandbox), json!({"status": 1, "error": said.trim_end().strip_prefix("error: ")}));
}

#[test]
fn a_stop_is_recorded_with_its_limit() {
    let sandbox = Sandbox::with(&stars(40));
    let mine = "mine in.jsonl --min-support 2 --format jsonl --stats run.json";
    let patterns = sandbox.run(&format!("{mine} --time-limit 0.3")).fails(3, "time limit").stdout.lines().count();
    assert_has(&record(&sandbox), json!({"status": 3, "error": null, "stopped_by": "time", "patterns": patterns}));
    if cfg!(target_os = "linux") {
        sandbox.run(&format!("{mine} --max-memory 100K")).fails(3, "memory limit");
        assert_has(&record(&sandbox), json!({"status": 3, "stopped_by": "memory"}));
        assert!(record(&sandbox)["peak_memory"].as_u64().unwrap() > 80 << 10);
    }
}

#[test]
fn wrong_usage_writes_no_record() {
    let sandbox = Sandbox::with(&stars(2));
    sandbox.run("mine in.jsonl --min-support 2 --relabel ( x --stats run.json").fails(2, "unclosed group");
    std::os::unix::fs::symlink("run.json", sandbox.path("link")).unwrap();
    for output in ["run.json", "./run.json", "link"] {
        sandbox.run(&format!("mine in.jsonl --min-support 2 --stats run.json -o {output}")).fails(2, "the same file");
    }
    assert_eq!(sandbox.names(), ["in.jsonl", "link"]);
}

#[test]
fn a_path_that_cannot_be_written_fails_before_any_input_is_read() {
    let sandbox = Sandbox::new();
    for path in ["absent/run.json", "."] {
        sandbox.run(&format!("mine nowhere --min-support 2 --stats {path}")).fails(1, &format!("error: {path}: "));
    }
}

#[test]
fn a_record_that_fails_at_the_end_costs_neither_the_result_nor_its_status() {
    let sandbox = Sandbox::with(&stars(3));
    std::fs::create_dir(sandbox.path("logs")).unwrap();
    // The pipe opens only once pspan has checked its paths and reads.
    let script = r#"mkfifo pipe; { exec > pipe; rmdir logs; cat in.jsonl; } &
        "$0" mine pipe --min-support 2 --count -o out.txt --stats logs/run.json"#;
    sandbox.shell(script).fails(0, "warning: the run record was not written");
    assert_eq!(sandbox.read("out.txt"), b"7\n");
}
