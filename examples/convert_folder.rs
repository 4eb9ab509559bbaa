//! Converts each MusicXML score in a folder to the FJS, and writes the results to another folder.
//! It never replaces a file. A score that fails is reported, and the others are still converted.
//!
//! `cargo run --example convert_folder -- samples converted`

use std::error::Error;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fjs::Options;

fn convert(input: &Path, output: &Path) -> Result<(), Box<dyn Error>> {
    let file = fs::read(input)?;
    let conversion = fjs::convert(&file, &Options::default())?;
    for diagnostic in &conversion.diagnostics {
        eprintln!("{}: {diagnostic}", input.display());
    }
    File::create_new(output)
        .and_then(|mut file| file.write_all(&conversion.bytes))
        .map_err(|error| format!("cannot write {}: {error}", output.display()))?;
    println!("{}: {} marks", output.display(), conversion.summary.marks);
    Ok(())
}

fn run() -> Result<(), Box<dyn Error>> {
    let folders: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [from, to] = folders.as_slice() else {
        return Err("usage: convert_folder FROM TO".into());
    };
    let entries = fs::read_dir(from).map_err(|error| format!("{}: {error}", from.display()))?;
    fs::create_dir_all(to).map_err(|error| format!("{}: {error}", to.display()))?;
    let mut failures = 0;
    for entry in entries {
        let entry = entry?;
        let input = entry.path();
        let extension = input.extension().unwrap_or_default().to_ascii_lowercase();
        if ["musicxml", "mxl", "xml"].iter().any(|&known| extension == known)
            && let Err(error) = convert(&input, &to.join(entry.file_name()))
        {
            eprintln!("{}: {error}", input.display());
            failures += 1;
        }
    }
    if failures == 0 { Ok(()) } else { Err(format!("{failures} of the scores failed").into()) }
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
