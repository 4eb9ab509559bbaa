//! `fjs notes`.

use std::path::{Path, PathBuf};

use fjs::{NoteList, NoteRow, PitchRow, PitchSummary};

use super::table::{self, Cell, Row, TableFormat};
use crate::cli::flags::ReadingFlags;
use crate::cli::outcome::Outcome;
use crate::cli::report::{FileReport, ReportFormat, Reporter};
use crate::cli::terminal;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs notes song.mscz                            a table of every note
  fjs notes song.mxl --format csv > song.csv     the same for a spreadsheet
  fjs notes song.mxl --format scl > song.scl     its pitches as a scale for a synthesiser";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    /// A ratio score or an FJS score, or - for standard input
    input: PathBuf,
    /// The form of the list
    #[arg(long, default_value = "text")]
    format: Format,
    /// List each distinct pitch once, with its count, and give the prime limit
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
    /// The distinct pitches as a Scala scale
    Scl,
}

pub(super) fn run(arguments: &Arguments, quiet: bool) -> anyhow::Result<Outcome> {
    let options = arguments.reading.options()?;
    let input = arguments.reading.musescore.open(&arguments.input, quiet);
    let list = input.read().and_then(|bytes| fjs::notes(&bytes, &options));
    let diagnostics = list.as_ref().map_or_else(fjs::Error::diagnostics, |list| &list.diagnostics);
    let mut reporter = Reporter::new(ReportFormat::Text, quiet);
    reporter.add(&FileReport::of(&input, diagnostics.to_vec()));
    if let Ok(list) = list {
        print(&list, arguments)?;
    }
    Ok(reporter.finish()?.outcome())
}

fn print(list: &NoteList, arguments: &Arguments) -> anyhow::Result<()> {
    let summary = &list.summary;
    match (arguments.format, arguments.summary) {
        (Format::Text, false) => table::print(&list.notes, TableFormat::Text),
        (Format::Json, false) => table::print(&list.notes, TableFormat::Json),
        (Format::Csv, false) => table::print(&list.notes, TableFormat::Csv),
        (Format::Text, true) => {
            table::print(&summary.pitches, TableFormat::Text)?;
            terminal::print(&format!(
                "1/1 is {}; the prime limit is {}\n",
                summary.tonic, summary.prime_limit
            ))
        }
        (Format::Json, true) => terminal::print(&(terminal::json(summary)? + "\n")),
        (Format::Csv, true) => table::print(&summary.pitches, TableFormat::Csv),
        (Format::Scl, _) => terminal::print(&scala(summary, &arguments.input)),
    }
}

/// The pitches as a Scala file. That format leaves out 1/1, ends with the octave, and needs cents
/// for any degree that is not a plain fraction.
fn scala(summary: &PitchSummary, input: &Path) -> String {
    let degree = |pitch: &PitchRow| {
        let fraction = pitch
            .ratio
            .clone()
            .filter(|ratio| ratio.chars().all(|c| c.is_ascii_digit() || c == '/'));
        format!(" {} {}\n", fraction.unwrap_or_else(|| format!("{:.6}", pitch.cents)), pitch.name)
    };
    let degrees: Vec<String> = summary
        .pitches
        .iter()
        .filter(|pitch| pitch.ratio.as_deref() != Some("1/1"))
        .map(degree)
        .collect();
    let name = terminal::printable(&input.file_stem().unwrap_or_default().to_string_lossy());
    let PitchSummary { tonic, tonic_hz, .. } = summary;
    format!(
        "! {name}.scl\nThe pitches of {name}; 1/1 is {tonic} at {tonic_hz:.3} Hz\n {}\n{} 2/1\n",
        degrees.len() + 1,
        degrees.concat()
    )
}

impl Row for PitchRow {
    const HEADINGS: &[&str] = &["ratio", "name", "cents", "count"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::Text(self.ratio.clone().unwrap_or_default()),
            Cell::Text(self.name.clone()),
            Cell::Number(format!("{:.3}", self.cents)),
            Cell::Number(self.count.to_string()),
        ]
    }
}

impl Row for NoteRow {
    const HEADINGS: &[&str] =
        &["part", "measure", "beat", "staff", "voice", "name", "ratio", "cents", "hz"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::Text(self.part.clone()),
            Cell::Text(self.measure.clone()),
            Cell::Text(((self.beat * 1000.0).round() / 1000.0).to_string()),
            Cell::Number(self.staff.to_string()),
            Cell::Text(self.voice.clone()),
            Cell::Text(self.name.clone()),
            Cell::Text(self.ratio.clone().unwrap_or_default()),
            Cell::Number(format!("{:.3}", self.cents)),
            Cell::Number(format!("{:.3}", self.hz)),
        ]
    }
}
