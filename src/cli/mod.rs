//! The command line: arguments, files and folders, progress and reports. It uses only the
//! library's public face.

mod batch;
mod commands;
mod dialect;
mod files;
mod flags;
mod inputs;
mod interrupt;
mod musescore;
mod outputs;
mod report;
#[cfg(test)]
mod schemas;
mod terminal;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use commands::Command;

/// Turns MusicXML scores with just-intonation ratios into the Functional Just System (FJS).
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
  fjs convert song.musicxml        write song.fjs.musicxml, with FJS accidentals
  fjs check song.fjs.musicxml      look for forgotten and wrong accidentals
  fjs engrave song.mscz            write song.fjs.pdf, ready to print
  fjs notes song.fjs.musicxml      list what every note sounds";

/// Arguments that make no sense together.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// Whether every score was sound, and was read and written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Done,
    Failed,
}

pub(crate) fn run() -> ExitCode {
    let cli = Cli::parse_from(commands::calc::shielded(std::env::args_os()));
    let outcome = cli.command.run(cli.quiet);
    interrupt::remove_scratch_folder();
    match outcome {
        Ok(Verdict::Done) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::FAILURE,
        Err(error) if error.is::<report::Refusal>() => {
            terminal::tell(&error.to_string());
            ExitCode::FAILURE
        }
        Err(error) => {
            let (style, message) = (terminal::ERROR, terminal::printable(&format!("{error:#}")));
            // There is nowhere left to say that this failed.
            let _ = writeln!(anstream::stderr(), "{style}error{style:#}: {message}");
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}
