//! `pspan completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use pspan::Result;

use crate::Cli;
use crate::context::Context;
use crate::destination::Destination;

const EXAMPLES: &str = "\
Examples:
  pspan completions bash > ~/.local/share/bash-completion/completions/pspan
  pspan completions zsh > ~/.zfunc/_pspan
  pspan completions fish > ~/.config/fish/completions/pspan.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CompletionsCommand {
    /// The shell to complete for
    shell: Shell,
}

pub fn run(args: CompletionsCommand, _context: &Context) -> Result<()> {
    // The generator would offer hidden commands too.
    let all = Cli::command();
    let mut offered = clap::Command::new("pspan")
        .version(env!("CARGO_PKG_VERSION"))
        .args(all.get_arguments())
        .subcommands(all.get_subcommands().filter(|command| !command.is_hide_set()));
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut offered, "pspan", &mut script);
    Destination::stdout()?.deliver(script)
}
