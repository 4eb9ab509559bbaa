//! Prints rows as aligned text, CSV or JSON.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::cli::terminal::{self, BOLD, align_left, align_right, printable};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum TableFormat {
    Text,
    Json,
    Csv,
}

pub(super) enum Cell {
    /// Aligned to the left. It may come from a score, so it is escaped before it is printed.
    Text(String),
    /// Aligned to the right.
    Number(String),
}

pub(super) trait Row: Serialize {
    const HEADINGS: &[&str];

    fn cells(&self) -> Vec<Cell>;
}

pub(super) fn print<R: Row>(rows: &[R], format: TableFormat) -> anyhow::Result<()> {
    terminal::print(&match format {
        TableFormat::Text => aligned(rows),
        TableFormat::Csv => csv(rows)?,
        TableFormat::Json => {
            let lines: Vec<String> =
                rows.iter().map(terminal::json).collect::<anyhow::Result<_>>()?;
            format!("[\n  {}\n]\n", lines.join(",\n  "))
        }
    })
}

fn aligned<R: Row>(rows: &[R]) -> String {
    /// A cell that is wider than this overflows, and does not widen every other row.
    const MAX_COLUMN_WIDTH: usize = 32;
    let text_and_alignment = |cell: Cell| match cell {
        Cell::Text(words) => (printable(&words), false),
        Cell::Number(number) => (number, true),
    };
    let rows: Vec<Vec<(String, bool)>> =
        rows.iter().map(|row| row.cells().into_iter().map(text_and_alignment).collect()).collect();
    let is_right_aligned = |column: usize| rows.first().is_some_and(|row| row[column].1);
    let headings: Vec<(String, bool)> = R::HEADINGS
        .iter()
        .enumerate()
        .map(|(column, &name)| (name.to_owned(), is_right_aligned(column)))
        .collect();
    let width = |column: usize| {
        rows.iter().chain([&headings]).map(|row| row[column].0.width().min(MAX_COLUMN_WIDTH)).max()
    };
    let widths: Vec<usize> = (0..headings.len()).filter_map(width).collect();
    let line = |row: &[(String, bool)]| {
        let padded = |((text, is_right), &width): (&(String, bool), &usize)| {
            if *is_right { align_right(text, width) } else { align_left(text, width) }
        };
        row.iter()
            .zip(&widths)
            .map(padded)
            .collect::<Vec<String>>()
            .join("  ")
            .trim_end()
            .to_owned()
    };
    let body: String = rows.iter().map(|row| line(row) + "\n").collect();
    format!("{BOLD}{}{BOLD:#}\n{body}", line(&headings))
}

fn csv<R: Row>(rows: &[R]) -> anyhow::Result<String> {
    let field = |cell: Cell| match cell {
        // A spreadsheet would run this text as a formula; a leading apostrophe prevents that.
        Cell::Text(words) if words.trim_start().starts_with(['=', '+', '-', '@']) => {
            format!("'{}", printable(&words))
        }
        Cell::Text(words) => printable(&words),
        Cell::Number(number) => number,
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(R::HEADINGS)?;
    rows.iter().try_for_each(|row| writer.write_record(row.cells().into_iter().map(field)))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}
