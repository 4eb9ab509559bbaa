//! `fjs completions`.

use clap_complete::Shell;

use crate::cli::outcome::Outcome;
use crate::cli::terminal;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs completions bash > ~/.local/share/bash-completion/completions/fjs
  fjs completions fish > ~/.config/fish/completions/fjs.fish";

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The shell to complete in
    shell: Shell,
}

pub(super) fn run(arguments: &Arguments, mut definition: clap::Command) -> anyhow::Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut definition, "fjs", &mut script);
    terminal::print(&String::from_utf8(script)?)?;
    Ok(Outcome::Success)
}
