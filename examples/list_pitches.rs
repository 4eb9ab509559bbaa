//! Lists the distinct concert pitches of a score, from low to high.
//!
//! `cargo run --example list_pitches -- samples/chorale.musicxml`

use std::error::Error;
use std::io::Write;
use std::process::ExitCode;

use fjs::Options;

fn run() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: list_pitches SCORE")?;
    let file = std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
    let score =
        fjs::pitches(&file, &Options::default()).map_err(|error| format!("{path}: {error}"))?;
    let mut output = std::io::stdout().lock();
    writeln!(output, "1/1 is {}, and the dialect is {}", score.tonic, score.dialect)?;

    let mut notes = score.notes;
    notes.sort_by(|a, b| a.hz.total_cmp(&b.hz));
    notes.dedup_by(|a, b| a.concert == b.concert);
    for note in notes {
        let ratio = note.ratio.map(|ratio| ratio.to_string()).unwrap_or_default();
        writeln!(output, "{:<10} {ratio:>9} {:>9.2} Hz", note.concert, note.hz)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
