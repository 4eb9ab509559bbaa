//! Sets out a calculation for people: its result, its working, or why it was refused.

use std::fmt::Display;

use fjs::{Calculation, Dialect, Factor, Interval, ParseError, Pitch, Ratio};

use crate::cli::commands::commas::as_fraction;
use crate::cli::terminal::{ASIDE, BOLD, ERROR, printable};

/// How many characters of a refused expression are shown on either side of the caret.
const CONTEXT: usize = 60;

pub(super) struct Sheet<'a> {
    pub(super) dialect: &'a Dialect,
    pub(super) tonic: &'a Pitch,
    pub(super) explains: bool,
    /// Names have raised and lowered figures, and real sharps and flats.
    pub(super) is_pretty: bool,
}

/// A label, and what it labels.
type Line = (String, String);

impl Sheet<'_> {
    pub(super) fn of(&self, input: &str, readings: &[Calculation]) -> String {
        let block = |result: &Calculation| {
            let working = if self.explains { self.working(result) } else { Vec::new() };
            let lines = working.into_iter().chain(self.results(result));
            let body: String = lines.map(|(label, text)| format!("  {label:9} {text}\n")).collect();
            format!("{BOLD}{}{BOLD:#}{}\n{body}", printable(input), reading(result))
        };
        readings.iter().map(block).collect::<Vec<String>>().join("\n")
    }

    fn shown(&self, name: &impl Display) -> String {
        if self.is_pretty { format!("{name:#}") } else { name.to_string() }
    }

    fn results(&self, Calculation { interval, note, ratio, cents, .. }: &Calculation) -> [Line; 5] {
        let no_ratio = || "none: part of a fifth is left over".to_owned();
        [
            ("ratio", ratio.as_ref().map_or_else(no_ratio, |ratio| self.shown(ratio))),
            ("interval", self.shown(interval)),
            ("note", format!("{} (1/1 = {})", self.shown(note), self.shown(self.tonic))),
            ("cents", format!("{cents:.3}")),
            ("spoken", format!("{}; {}", interval.spoken(), note.spoken())),
        ]
        .map(|(label, text)| (label.to_owned(), text))
    }

    fn working(&self, result: &Calculation) -> Vec<Line> {
        let factors = result.ratio.iter().map(|ratio| ("factors".to_owned(), self.factors(ratio)));
        let commas = result.interval.accidental().factors().map(|(factor, count)| {
            (format!("comma {}", self.shown(&factor)), self.comma(factor, count))
        });
        let rest = ("rest".to_owned(), self.rest(&result.interval.pythagorean_part()));
        factors.chain(commas).chain([rest]).collect()
    }

    fn factors(&self, ratio: &Ratio) -> String {
        let power = |(factor, exponent): (Factor, i64)| match exponent {
            1 => self.shown(&factor),
            _ => format!("{}^{exponent}", self.shown(&factor)),
        };
        let powers: Vec<String> = ratio.factors().map(power).collect();
        if powers.is_empty() { "none".to_owned() } else { powers.join(" * ") }
    }

    fn comma(&self, factor: Factor, count: i64) -> String {
        let times = match count.abs() {
            1 => "once".to_owned(),
            2 => "twice".to_owned(),
            times => format!("{times} times"),
        };
        let comma =
            self.dialect.comma(factor).map_or("the Pythagorean comma".to_owned(), |comma| {
                let shift = as_fraction(comma.fifth_shift());
                format!(
                    "fifth shift {shift}, so {} ({:.3} cents)",
                    self.shown(&comma),
                    comma.cents()
                )
            });
        format!("{comma}; {} {times}", if count > 0 { "added" } else { "taken away" })
    }

    fn rest(&self, rest: &Interval) -> String {
        let ratio = self.dialect.ratio(rest).map(|ratio| format!(" = {ratio}"));
        let cents = self.dialect.cents(rest);
        format!("the Pythagorean {rest}{} ({cents:.3} cents)", ratio.unwrap_or_default())
    }
}

/// ` (A4 as a note)`, where a term could have been either.
fn reading(result: &Calculation) -> String {
    let taken = |(name, is_note): &(String, bool)| {
        format!("{} as {}", printable(name), if *is_note { "a note" } else { "an interval" })
    };
    let terms: Vec<String> = result.taken_as_notes.iter().map(taken).collect();
    if terms.is_empty() { String::new() } else { format!(" ({})", terms.join(", ")) }
}

/// The cause, a caret under the place, and the nearest expression that can be read.
pub(super) fn refusal(input: &str, error: &ParseError) -> String {
    let (before, after) = input.split_at_checked(error.offset()).unwrap_or((input, ""));
    let skipped = before.chars().count().saturating_sub(CONTEXT);
    let before = printable(&before.chars().skip(skipped).collect::<String>());
    let after = printable(&after.chars().take(CONTEXT).collect::<String>());
    let help = match error.suggestion() {
        Some(nearest) => format!("the nearest that can be read is `{}`", printable(nearest)),
        None => "write ratios like 5/4, intervals like M3^5 and notes like Eb4_5".to_owned(),
    };
    let (cause, indent) = (printable(&error.to_string()), " ".repeat(before.chars().count()));
    format!(
        "{ERROR}error{ERROR:#}{BOLD}: {cause}{BOLD:#}\n  {before}{after}\n  {indent}{ERROR}^{ERROR:#}\n  {ASIDE}help:{ASIDE:#} {help}\n"
    )
}
