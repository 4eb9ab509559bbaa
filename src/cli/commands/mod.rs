//! A module for each command.

mod convert;
mod notes;
mod rewrite;
mod table;

use clap::Subcommand;

use super::Verdict;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Turn a score's ratios into FJS notation, or notate an FJS score anew
    #[command(after_help = convert::EXAMPLES)]
    Convert(convert::Arguments),
    /// List every note's name, ratio, cents and frequency
    #[command(after_help = notes::EXAMPLES)]
    Notes(notes::Arguments),
}

impl Command {
    pub(super) fn run(&self, quiet: bool) -> anyhow::Result<Verdict> {
        match self {
            Self::Convert(arguments) => convert::run(arguments, quiet),
            Self::Notes(arguments) => notes::run(arguments, quiet),
        }
    }
}
