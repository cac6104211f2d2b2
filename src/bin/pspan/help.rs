//! Two levels of help: `-h` has the few options that most runs need, and `--help` all of them, in groups.

use clap::{Arg, Command};

/// The options of `-h`. A command that is not named here has few enough to show them all.
const USUAL: &[(&str, &[&str])] = &[
    ("mine", &["min-support", "max-size", "closed", "maximal", "labels", "similar-labels", "output", "where"]),
    ("search", &["labels", "similar-labels", "output", "where", "occurrences"]),
    ("summarize", &["blocks", "top", "labels", "similar-labels", "output"]),
    ("compare", &["groups", "alpha", "max-size", "labels", "similar-labels", "output"]),
    ("labels", &["labels", "output"]),
    ("pack", &["skip-invalid", "output", "append", "sync", "force"]),
    ("convert", &["skip-invalid", "format", "output"]),
    ("generate", &["model", "nets", "seed", "transitions", "degree", "class", "output"]),
    ("plant", &["patterns", "min-support", "seed", "truth", "transitions", "degree", "output"]),
];

/// The options that stand under the heading "Input".
const INPUT: &[&str] = &["skip-invalid", "sbml-labels", "directed", "groups"];

pub fn in_two_levels(program: Command) -> Command {
    program.mut_args(|global| global.hide_short_help(true)).mut_subcommands(|command| {
        let usual = USUAL.iter().find(|(name, _)| *name == command.get_name()).map(|&(_, usual)| usual);
        command.mut_args(|arg| placed(arg, usual))
    })
}

fn placed(arg: Arg, usual: Option<&[&str]>) -> Arg {
    let Some(long) = arg.get_long() else { return arg };
    let rare = usual.is_some_and(|usual| !usual.contains(&long));
    let reads = INPUT.contains(&long);
    if reads { arg.help_heading("Input") } else { arg }.hide_short_help(rare)
}
