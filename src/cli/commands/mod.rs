//! A module for each command.

pub(super) mod calc;
mod check;
pub(super) mod commas;
mod completions;
mod convert;
mod engrave;
mod explain;
mod import;
mod man;
mod notes;
mod ratios;
mod rewrite;
mod table;

use clap::Subcommand;

use super::outcome::Outcome;
use super::watch::Watched;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Turn a score's ratios into FJS notation, or notate an FJS score anew
    #[command(after_help = convert::EXAMPLES)]
    Convert(Watched<convert::Arguments>),
    /// Find notes in an FJS score that do not say what was meant
    #[command(after_help = check::EXAMPLES)]
    Check(Watched<check::Arguments>),
    /// Write each note's ratio into a score, in place of its FJS notation
    #[command(after_help = ratios::EXAMPLES)]
    Ratios(ratios::Arguments),
    /// Convert a score and have MuseScore set it: pages to print, or a score that plays in tune
    #[command(after_help = engrave::EXAMPLES)]
    Engrave(Watched<engrave::Arguments>),
    /// List every note's name, ratio, cents and frequency
    #[command(after_help = notes::EXAMPLES)]
    Notes(notes::Arguments),
    /// Name ratios, find the ratios of names, and add or subtract them
    #[command(after_help = calc::EXAMPLES)]
    Calc(calc::Arguments),
    /// List each prime's fifth shift and comma
    #[command(after_help = commas::EXAMPLES)]
    Commas(commas::Arguments),
    /// Say what a message means, and how to mend it
    #[command(after_help = explain::EXAMPLES)]
    Explain(explain::Arguments),
    /// Print a script that lets a shell complete commands and options
    #[command(after_help = completions::EXAMPLES)]
    Completions(completions::Arguments),
    /// Print the manual page
    #[command(after_help = man::EXAMPLES)]
    Man,
}

impl Command {
    /// `definition` builds the whole command line, which `completions` and `man` describe.
    pub(super) fn run(
        &self,
        quiet: bool,
        definition: fn() -> clap::Command,
    ) -> anyhow::Result<Outcome> {
        match self {
            Self::Convert(arguments) => arguments.run(convert::run, quiet),
            Self::Check(arguments) => arguments.run(check::run, quiet),
            Self::Completions(arguments) => completions::run(arguments, definition()),
            Self::Man => man::run(definition()),
            Self::Calc(arguments) => calc::run(arguments),
            Self::Commas(arguments) => commas::run(arguments),
            Self::Engrave(arguments) => arguments.run(engrave::run, quiet),
            Self::Explain(arguments) => explain::run(arguments),
            Self::Ratios(arguments) => ratios::run(arguments, quiet),
            Self::Notes(arguments) => notes::run(arguments, quiet),
        }
    }
}
