//! `fjs notes`.

use std::path::PathBuf;

use fjs::NoteRow;

use super::table::{self, Cell, Row, TableFormat};
use crate::cli::flags::{ReadingFlags, ReportFormat};
use crate::cli::report::{FileReport, Reporter};
use crate::cli::{Verdict, files};

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs notes song.fjs.musicxml                    a table of every note
  fjs notes song.mxl --format csv > song.csv     the same for a spreadsheet";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    /// A ratio score or an FJS score, or - for standard input
    input: PathBuf,
    /// The form of the list
    #[arg(long, default_value = "text")]
    format: TableFormat,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(arguments: &Arguments, quiet: bool) -> anyhow::Result<Verdict> {
    let list = files::read(&arguments.input)
        .and_then(|bytes| fjs::notes(&bytes, &arguments.reading.options()));
    let diagnostics = list.as_ref().map_or_else(fjs::Error::diagnostics, |list| &list.diagnostics);
    let mut reporter = Reporter::new(ReportFormat::Text, quiet);
    reporter.add(&FileReport::new(&arguments.input, diagnostics.to_vec()));
    if let Ok(list) = list {
        table::print(&list.notes, arguments.format)?;
    }
    Ok(reporter.finish()?.verdict())
}

impl Row for NoteRow {
    const HEADINGS: &[&str] =
        &["part", "measure", "beat", "staff", "voice", "name", "ratio", "cents", "hz"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::Words(self.part.clone()),
            Cell::Words(self.measure.clone()),
            Cell::Words(((self.beat * 1000.0).round() / 1000.0).to_string()),
            Cell::Number(self.staff.to_string()),
            Cell::Words(self.voice.clone()),
            Cell::Words(self.name.clone()),
            Cell::Words(self.ratio.clone().unwrap_or_default()),
            Cell::Number(format!("{:.3}", self.cents)),
            Cell::Number(format!("{:.3}", self.hz)),
        ]
    }
}
