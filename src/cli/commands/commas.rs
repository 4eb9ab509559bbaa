//! `fjs commas`.

use fjs::Comma;
use schemars::JsonSchema;
use serde::Serialize;

use super::table::{self, Cell, Row, TableFormat};
use crate::cli::dialect::DialectFlags;
use crate::cli::outcome::Outcome;

/// The largest value of `--up-to`. The table is built in memory, and at this bound it has 664,577
/// rows.
const LARGEST_BOUND: u64 = 10_000_000;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs commas                                  the primes below 100
  fjs commas --dialect neutral --up-to 31     those of the Neutral FJS
  fjs commas --up-to 1000 --format csv        for a spreadsheet";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    /// The largest number to try
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(5..=LARGEST_BOUND))]
    up_to: u64,
    /// The form of the table
    #[arg(long, default_value = "text")]
    format: TableFormat,
    #[command(flatten)]
    dialect: DialectFlags,
}

/// A prime and its comma.
#[derive(Serialize, JsonSchema)]
pub(in crate::cli) struct CommaRow {
    /// A prime above 3.
    prime: u64,
    /// The fifths that lead to its note. The Neutral FJS has halves.
    shift: f64,
    /// The comma, such as `80/81`, or `sqrt(242/243)` where the shift is not whole.
    comma: String,
    /// The comma's size; negative if it lowers a note.
    cents: f64,
    /// The name of the prime within the octave, in ASCII.
    interval: String,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Outcome> {
    let dialect = arguments.dialect.or_standard();
    let row = |prime: u64| dialect.comma(prime).map(|comma| CommaRow::of(prime, comma));
    let rows: Vec<CommaRow> = (5..=arguments.up_to).step_by(2).filter_map(row).collect();
    table::print(&rows, arguments.format)?;
    Ok(Outcome::Success)
}

/// A fifth shift as it is usually written: `4` or `-1/2`.
pub(super) fn as_fraction(shift: f64) -> String {
    if shift.fract() == 0.0 { shift.to_string() } else { format!("{}/2", shift * 2.0) }
}

impl CommaRow {
    fn of(prime: u64, comma: Comma) -> Self {
        Self {
            prime,
            shift: comma.fifth_shift(),
            comma: comma.to_string(),
            cents: comma.cents(),
            interval: comma.interval().to_string(),
        }
    }
}

impl Row for CommaRow {
    const HEADINGS: &[&str] = &["prime", "shift", "comma", "cents", "interval"];

    fn cells(&self) -> Vec<Cell> {
        vec![
            Cell::Number(self.prime.to_string()),
            Cell::Number(as_fraction(self.shift)),
            Cell::Text(self.comma.clone()),
            Cell::Number(format!("{:.4}", self.cents)),
            Cell::Text(self.interval.clone()),
        ]
    }
}
