use super::*;

#[test]
fn every_command_has_help_with_examples() {
    let sandbox = Sandbox::new();
    for command in [
        "mine",
        "search",
        "summarize",
        "labels",
        "pack",
        "verify",
        "info",
        "convert",
        "generate",
        "plant",
        "completions",
    ] {
        let help = sandbox.run(&format!("{command} --help")).succeeds().stdout;
        assert!(help.split_once("Example").unwrap().1.contains(&format!("pspan {command}")), "{command}");
    }
    let help = sandbox.run("--help").succeeds().stdout;
    assert!(help.contains("Examples:") && !help.contains("\n  part "));
    assert_eq!(sandbox.run("--version").succeeds().stdout, concat!("pspan ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn completions_offer_the_visible_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&format!("completions {shell}")).succeeds().stdout;
        assert!(["verify", "shard-size", "threads", "netgraph"].iter().all(|word| script.contains(word)), "{shell}");
        assert!(!script.split(|character: char| !character.is_alphabetic()).any(|word| word == "part"), "{shell}");
    }
}

#[test]
fn wrong_usage_has_status_2_and_bad_input_status_1() {
    let sandbox = Sandbox::with(&nets(1, 1));
    sandbox.run("").fails(2, "Usage");
    sandbox.run("info in.jsonl --threads 0").fails(2, "--threads");
    sandbox.run("pack in.jsonl -o r --shard-size 0").fails(2, "--shard-size");
    sandbox.run("pack in.jsonl -o -").fails(2, "a reservoir is a folder");
    sandbox.run("convert in.jsonl --relabel ( x").fails(2, "unclosed group");
    sandbox.run("info absent").fails(1, "error: absent: No such file");
    sandbox.run("verify absent").fails(1, "error: absent: No such file");
    sandbox.run("verify in.jsonl").fails(1, "it is not a reservoir");
    assert_eq!(sandbox.names(), ["in.jsonl"]);
}

#[test]
fn away_from_a_terminal_there_is_one_summary_line_and_quiet_leaves_only_warnings() {
    let sandbox = Sandbox::with(&nets(3, 1));
    sandbox.write("README", "Three nets.");
    let summary = sandbox.run("info .").succeeds().stderr;
    assert!(summary.starts_with("summed up 3 nets (1 file read, 1 passed over) in "), "{summary}");
    assert_eq!(summary.lines().count(), 1);
    assert_eq!(sandbox.run("--quiet info .").succeeds().stderr, "");

    sandbox.write("cut.pnml", "<pnml><net>");
    for command in ["info", "pack -o r"] {
        let warnings = sandbox.run(&format!("{command} . --skip-invalid --quiet")).succeeds().stderr;
        assert!(warnings.starts_with("warning: skipped ./cut.pnml") && warnings.lines().count() == 1, "{warnings}");
    }
}

#[test]
fn a_file_name_cannot_steer_the_terminal() {
    let sandbox = Sandbox::with(&nets(1, 1));
    let name = "a\u{1b}[2J\r\n\u{9b}\u{202e}\u{e9}'.pnml";
    sandbox.write(name, "<pnml><net>");
    for (arguments, status) in [("info .", 1), ("info . --skip-invalid --quiet", 0)] {
        let outcome = sandbox.run(arguments).fails(status, "a\\u{1b}[2J\\r\\n\\u{9b}\\u{202e}\u{e9}'.pnml");
        assert!(!outcome.stderr.trim_end().contains(char::is_control));
    }
    let usage = sandbox.run(&format!("info --{name}")).fails(2, "\\u{9b}\\u{202e}").stderr;
    assert!(!usage.contains(|character: char| character.is_control() && character != '\n'));
}

#[test]
fn convert_rewrites_labels_on_request() {
    let sandbox = Sandbox::with(&["Pay-1(-p,+q)".parse().unwrap()]);
    let converted = sandbox.run(r"convert in.jsonl --labels transitions --relabel -\d ! --ignore-case").succeeds();
    assert!(converted.stdout.contains(r#""label":"pay!""#) && !converted.stdout.contains(r#""label":"p""#));
}
