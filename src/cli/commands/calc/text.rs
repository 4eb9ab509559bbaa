//! Formats a calculation as text: its result, its working, or its error.

use std::fmt::Display;

use fjs::{Calculation, Dialect, Factor, Interval, ParseError, Pitch, Ratio};
use unicode_width::UnicodeWidthStr;

use crate::cli::commands::commas::as_fraction;
use crate::cli::terminal::{BOLD, ERROR, INFO, align_left, printable};

/// How many characters of an invalid expression are shown on either side of the caret.
const CONTEXT: usize = 60;

pub(super) struct TextFormatter<'a> {
    pub(super) dialect: &'a Dialect,
    pub(super) tonic: &'a Pitch,
    pub(super) shows_working: bool,
    /// Whether names are printed with superscripts, subscripts, ♯ and ♭ instead of in ASCII.
    pub(super) uses_unicode: bool,
}

/// A label and the text beside it.
type Line = (String, String);

impl TextFormatter<'_> {
    pub(super) fn render(&self, input: &str, results: &[Calculation]) -> String {
        let block = |result: &Calculation| {
            let working = if self.shows_working { self.working(result) } else { Vec::new() };
            let lines = working.into_iter().chain(self.results(result));
            let line = |(label, text): Line| format!("  {} {text}\n", align_left(&label, 9));
            let body: String = lines.map(line).collect();
            format!("{BOLD}{}{BOLD:#}{}\n{body}", printable(input), ambiguous_terms(result))
        };
        results.iter().map(block).collect::<Vec<String>>().join("\n")
    }

    fn display(&self, name: &impl Display) -> String {
        if self.uses_unicode { format!("{name:#}") } else { name.to_string() }
    }

    fn results(&self, Calculation { interval, note, ratio, cents, .. }: &Calculation) -> [Line; 5] {
        let no_ratio = || "none: part of a fifth is left over".to_owned();
        [
            ("ratio", ratio.as_ref().map_or_else(no_ratio, |ratio| self.display(ratio))),
            ("interval", self.display(interval)),
            ("note", format!("{} (1/1 = {})", self.display(note), self.display(self.tonic))),
            ("cents", format!("{cents:.3}")),
            ("spoken", format!("{}; {}", interval.spoken(), note.spoken())),
        ]
        .map(|(label, text)| (label.to_owned(), text))
    }

    fn working(&self, result: &Calculation) -> Vec<Line> {
        let factors = result.ratio.iter().map(|ratio| ("factors".to_owned(), self.factors(ratio)));
        let commas = result.interval.accidental().factors().map(|(factor, count)| {
            (format!("comma {}", self.display(&factor)), self.comma(factor, count))
        });
        let rest = ("rest".to_owned(), self.rest(&result.interval.pythagorean_part()));
        factors.chain(commas).chain([rest]).collect()
    }

    fn factors(&self, ratio: &Ratio) -> String {
        let power = |(factor, exponent): (Factor, i64)| match exponent {
            1 => self.display(&factor),
            _ => format!("{}^{exponent}", self.display(&factor)),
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
                    self.display(&comma),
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

/// Says how each term that could be a note or an interval was read: ` (A4 as a note)`.
fn ambiguous_terms(result: &Calculation) -> String {
    let taken = |(name, is_note): &(String, bool)| {
        format!("{} as {}", printable(name), if *is_note { "a note" } else { "an interval" })
    };
    let terms: Vec<String> = result.taken_as_notes.iter().map(taken).collect();
    if terms.is_empty() { String::new() } else { format!(" ({})", terms.join(", ")) }
}

/// Renders an error: its cause, the expression with a caret under the error, and the nearest valid
/// expression.
pub(super) fn render_error(input: &str, error: &ParseError) -> String {
    let (before, after) = input.split_at_checked(error.offset()).unwrap_or((input, ""));
    let skipped = before.chars().count().saturating_sub(CONTEXT);
    let before = printable(&before.chars().skip(skipped).collect::<String>());
    let after = printable(&after.chars().take(CONTEXT).collect::<String>());
    let help = match error.suggestion() {
        Some(nearest) => format!("the nearest that can be read is `{}`", printable(nearest)),
        None => "write ratios like 5/4, intervals like M3^5 and notes like Eb4_5".to_owned(),
    };
    let (cause, indent) = (printable(&error.to_string()), " ".repeat(before.width()));
    format!(
        "{ERROR}error{ERROR:#}{BOLD}: {cause}{BOLD:#}\n  {before}{after}\n  {indent}{ERROR}^{ERROR:#}\n  {INFO}help:{INFO:#} {help}\n"
    )
}
