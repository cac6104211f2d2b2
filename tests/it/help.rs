//! `-h` is short, and `--help` whole.

use std::collections::BTreeSet;

use regex::Regex;

use crate::storing::sandbox::Sandbox;

fn printed(arguments: &str) -> String {
    Sandbox::new().run(arguments).succeeds().stdout
}

fn captures(pattern: &str, text: &str) -> BTreeSet<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
}

fn options(help: &str) -> BTreeSet<String> {
    captures(r"(?m)^  (?:-\w, |    )--([a-z-]+)", help)
}

fn commands() -> BTreeSet<String> {
    let mut commands = captures(r"(?m)^  ([a-z]+)  ", &printed("-h"));
    assert!(commands.remove("help") && commands.contains("mine"));
    commands
}

#[test]
fn short_help_has_few_options_and_all_that_are_required() {
    for command in commands() {
        let help = printed(&format!("{command} -h"));
        let shown = options(&help);
        assert!(shown.len() <= 9 && help.contains("see more with '--help'"), "{help}");
        let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap();
        assert!(captures("--([a-z-]+)", usage).is_subset(&shown), "{help}");
    }
    let usual = ["min-support", "closed", "labels", "output"].map(String::from).into();
    assert!(options(&printed("mine -h")).is_superset(&usual));
}

#[test]
fn long_help_has_every_option_that_a_shell_completes() {
    let completions = printed("completions fish");
    // Those that only the Python package passes.
    let hidden = ["cluster", "gather-limit", "input-name", "first-inputs", "hints", "echo"].map(String::from).into();
    for command in commands() {
        let all = captures(&format!(r#"using_subcommand {command}".*? -l ([a-z-]+)"#), &completions);
        assert_eq!(options(&printed(&format!("{command} --help"))), &all - &hidden, "{command}");
    }
}

#[test]
fn long_help_puts_the_options_of_mine_in_groups() {
    let help = printed("mine --help");
    let (ungrouped, groups) = help.split_once("\nInput:\n").unwrap();
    assert_eq!(options(ungrouped), ["help".to_owned()].into());
    for heading in ["Patterns", "Labels", "Output", "Run"] {
        assert!(groups.contains(&format!("\n{heading}:\n")), "{help}");
    }
}
