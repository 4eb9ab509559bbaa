//! The command line: arguments, files and folders, progress and reports. It uses only the
//! library's public API.

mod backup;
mod batch;
mod commands;
mod dialect;
mod export_check;
mod files;
mod flags;
mod inputs;
mod interrupt;
mod journal;
mod musescore;
mod native;
mod outcome;
mod outputs;
mod paths;
mod report;
#[cfg(test)]
mod schemas;
mod terminal;
mod watch;
mod wildcards;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use commands::Command;
use outcome::{Outcome, UsageError};

/// Turns MuseScore and MusicXML scores with just-intonation ratios into the Functional Just System.
#[derive(Parser)]
#[command(name = "fjs", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print errors and results only
    #[arg(short, long, global = true, display_order = 900)]
    quiet: bool,
}

const EXAMPLES: &str = "\
Examples:
  fjs convert song.mscz --in-place   turn its ratios into FJS accidentals, and keep a backup
  fjs convert song.musicxml          write song.fjs.musicxml, with FJS accidentals
  fjs check song.mscz                look for forgotten and wrong accidentals
  fjs engrave song.mscz              write song.fjs.pdf, ready to print
  fjs notes song.mscz                list what every note sounds";

pub(crate) fn run() -> ExitCode {
    let arguments = commands::calc::escape_negative_expressions(std::env::args_os());
    let cli = Cli::parse_from(wildcards::expand(arguments, Cli::command));
    let outcome = cli.command.run(cli.quiet, Cli::command);
    interrupt::remove_temp_folder();
    match outcome {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Failure) => ExitCode::FAILURE,
        Err(error) => {
            report::print_error(&error);
            ExitCode::from(if error.is::<UsageError>() { 2 } else { 1 })
        }
    }
}
