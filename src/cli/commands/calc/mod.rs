//! `fjs calc`.

mod text;

use std::ffi::OsString;
use std::io::{self, BufRead, IsTerminal, Read};

use anyhow::Context;
use fjs::{Calculation, Pitch};
use schemars::JsonSchema;
use serde::Serialize;

use crate::cli::dialect::DialectFlags;
use crate::cli::outcome::{Outcome, UsageError};
use crate::cli::report::ReportFormat;
use crate::cli::terminal;
use text::TextFormatter;

/// The most bytes that are read from one line. This is far more than an expression may have, so a
/// line that is cut short here is then rejected as too long.
const LONGEST_LINE: u64 = 1 << 16;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs calc 7/5 'Eb4_5' --tonic C             name a ratio, and find the ratio of a name
  fjs calc 'M3^5 + m3_5' 'D4 + 7/4'          add intervals, or an interval to a note
  fjs calc 11/9 --dialect neutral --explain  show the working";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    /// Ratios, monzos, intervals or notes, alone or joined by + and - [default: each line of
    /// standard input]
    #[arg(value_name = "EXPRESSION")]
    expressions: Vec<String>,
    /// The note that is 1/1
    #[arg(long, value_name = "NOTE", default_value = "C4")]
    tonic: Pitch,
    /// Show the working: the factors, their commas, and the Pythagorean rest
    #[arg(long)]
    explain: bool,
    /// The form of the results
    #[arg(long, default_value = "text")]
    format: ReportFormat,
    #[command(flatten)]
    dialect: DialectFlags,
}

/// The value of one expression. A name that is both an interval and a note, such as `A4`, is
/// taken for the interval where that makes sense.
#[derive(Serialize, JsonSchema)]
pub(in crate::cli) struct Answer {
    /// The expression, as it was given.
    input: String,
    /// The ratio above 1/1. A name with part of a fifth left over has none.
    ratio: Option<String>,
    /// The FJS interval, in ASCII.
    interval: String,
    /// The note so far above 1/1, in ASCII.
    note: String,
    /// The size of the interval.
    cents: f64,
    /// The interval as it is said.
    spoken_interval: String,
    /// The note as it is said.
    spoken_note: String,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Outcome> {
    let is_json = arguments.format == ReportFormat::Json;
    if is_json && arguments.explain {
        return Err(UsageError("`--explain` is text; leave out `--format json`".to_owned()).into());
    }
    let (dialect, tonic) = (arguments.dialect.or_standard(), &arguments.tonic);
    let formatter = TextFormatter {
        dialect: &dialect,
        tonic,
        shows_working: arguments.explain,
        uses_unicode: io::stdout().is_terminal(),
    };
    let (mut answered, mut outcome) = (0, Outcome::Success);
    for expression in expressions(&arguments.expressions) {
        let expression = expression.context("cannot read standard input")?;
        let input = expression.trim();
        let text = match dialect.calculate(input, tonic) {
            Ok(results) if is_json => {
                let prefix = if answered == 0 { "[" } else { "," };
                format!("{prefix}\n  {}", terminal::json(&Answer::of(input, &results[0]))?)
            }
            Ok(results) => {
                (if answered == 0 { "" } else { "\n" }).to_owned()
                    + &formatter.render(input, &results)
            }
            Err(error) => {
                terminal::eprint(&text::render_error(input, &error));
                outcome = Outcome::Failure;
                continue;
            }
        };
        answered += 1;
        if !terminal::print_if_open(&text)? {
            return Ok(outcome);
        }
    }
    if is_json {
        terminal::print(if answered == 0 { "[]\n" } else { "\n]\n" })?;
    }
    Ok(outcome)
}

fn expressions(arguments: &[String]) -> Box<dyn Iterator<Item = io::Result<String>>> {
    if !arguments.is_empty() {
        return Box::new(joined(arguments).into_iter().map(Ok));
    }
    if io::stdin().is_terminal() {
        terminal::eprint("Type a ratio, a name or a sum on each line, such as 7/4. Ctrl-D ends.\n");
    }
    let lines = std::iter::from_fn(|| next_line().transpose());
    Box::new(lines.filter(|line| !line.as_ref().is_ok_and(|line| line.trim().is_empty())))
}

fn next_line() -> io::Result<Option<String>> {
    let (mut input, mut line) = (io::stdin().lock(), Vec::new());
    input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)?;
    if line.len() as u64 == LONGEST_LINE && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).replace('\u{feff}', "")))
}

/// Rejoins an unquoted sum that the shell split into words: `M3^5 + m3_5` is one expression.
fn joined(arguments: &[String]) -> Vec<String> {
    let is_operator = |argument: &str| matches!(argument, "+" | "-" | "−");
    let sums = arguments.chunk_by(|one, next| is_operator(one) || is_operator(next));
    sums.map(|words| words.join(" ")).collect()
}

/// Puts a space before an expression such as `-M3^5`, so that clap does not parse it as flags.
pub(in crate::cli) fn escape_negative_expressions(
    arguments: impl Iterator<Item = OsString>,
) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = arguments.collect();
    let command = arguments.iter().skip(1).find(|word| !word.as_encoded_bytes().starts_with(b"-"));
    if command.is_some_and(|command| command == "calc") {
        for argument in &mut arguments {
            if matches!(argument.as_encoded_bytes(), [b'-', next, ..] if !b"-qhV".contains(next)) {
                *argument = [" ".as_ref(), argument.as_os_str()].into_iter().collect();
            }
        }
    }
    arguments
}

impl Answer {
    fn of(input: &str, result: &Calculation) -> Self {
        Self {
            input: input.to_owned(),
            ratio: result.ratio.as_ref().map(ToString::to_string),
            interval: result.interval.to_string(),
            note: result.note.to_string(),
            cents: result.cents,
            spoken_interval: result.interval.spoken(),
            spoken_note: result.note.spoken(),
        }
    }
}
