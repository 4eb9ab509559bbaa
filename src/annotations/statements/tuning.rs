//! Reads a 1/1 or a pitch standard.

use std::ops::Range;

use super::names::{name_after, name_before, pitch, qualifier};
use super::scan::{MOST_IN_ONE_TEXT, without_prefix};
use crate::score::{Declared, Statement};
use crate::theory::{ParseError, Spelling};

const UNISONS: [&str; 4] = ["1/1", "1⁄1", "1:1", "¹⁄₁"];

pub(super) fn find(text: &str) -> Vec<Statement> {
    let signs = || text.match_indices(['=', ':', '→']).take(MOST_IN_ONE_TEXT);
    let tonics: Vec<Range<usize>> =
        signs().filter_map(|(at, sign)| tonic_name(text, at, sign)).collect();
    let equals = signs().filter(|&(_, sign)| sign == "=");
    let mut standards: Vec<Statement> = equals.filter_map(|(at, _)| equation(text, at)).collect();
    let units = text.match_indices(['H', 'h']).filter(|&(at, _)| starts_with_hertz(&text[at..]));
    let units: Vec<usize> = units.take(MOST_IN_ONE_TEXT).map(|(at, _)| at).collect();
    standards.extend(units.iter().filter_map(|&at| frequency_without_equals(text, at, &tonics)));
    for (at, _) in signs().filter(|&(_, sign)| sign == ":") {
        let is_new = |new: &Statement| standards.iter().all(|known| known.range != new.range);
        standards.extend(frequency_after_colon(text, at).filter(is_new));
    }
    if standards.is_empty() {
        standards.extend(tonics.iter().find_map(|name| unread_frequency(text, name, &units)));
    }
    let tonic = |name: Range<usize>| {
        let has_frequency = standards.iter().any(|standard| standard.range == name);
        tonic(text, name, has_frequency)
    };
    let tonics: Vec<Statement> = tonics.into_iter().map(tonic).collect();
    [tonics, standards].concat()
}

/// The range of the name in `1/1 = D`, even if it is not a valid note. The forms `1/1: D` and
/// `D = 1/1` count only on a line of their own, since a title such as "Psalm 1:1: A song" looks
/// like them.
fn tonic_name(text: &str, at: usize, sign: &str) -> Option<Range<usize>> {
    let (before, after) = (text[..at].trim_end(), text[at + sign.len()..].trim_start());
    let stands_alone = |before: &str, name: &Range<usize>, after: &str| {
        before.rsplit('\n').next().is_some_and(|start| start.trim().is_empty())
            && !after.trim_start_matches(' ').starts_with(char::is_alphanumeric)
            && is_surely_a_note(&text[name.clone()])
    };
    if let Some(earlier) = UNISONS.iter().find_map(|unison| before.strip_suffix(unison)) {
        let name = name_after(text, at + sign.len());
        // A text such as "Swing 1:1 = straight" declares no 1/1.
        let is_prose =
            before.ends_with("1:1") && name.len() > 3 && pitch(&text[name.clone()]).is_err();
        let is_equation =
            sign == "=" && !earlier.ends_with(|c: char| c.is_ascii_digit()) && !is_prose;
        return (is_equation || stands_alone(earlier, &name, &text[name.end..])).then_some(name);
    }
    let later = UNISONS.iter().find_map(|unison| after.strip_prefix(unison))?;
    name_before(text, at)
        .filter(|name| sign == "=" && stands_alone(&text[..name.start], name, later))
}

/// Requires a capital letter, since a small "a" may be a word.
fn is_surely_a_note(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && pitch(name).is_ok()
}

fn tonic(text: &str, mut range: Range<usize>, has_frequency: bool) -> Statement {
    let mut pitch = pitch(&text[range.clone()]).map(|(pitch, _)| pitch);
    if pitch.is_ok()
        && !has_frequency
        && let Some(length) = qualifier(&text[range.end..])
    {
        pitch = Err(ParseError::new(range.len(), "what follows the name cannot be read"));
        range.end += length;
    }
    Statement { range, declared: Declared::Tonic { pitch, has_frequency } }
}

/// Reads a pitch standard with an equals sign: `A4 = 442 Hz`, or just `A = 442`.
fn equation(text: &str, equals: usize) -> Option<Statement> {
    let range = name_before(text, equals)?;
    let rest = text[equals + 1..].trim_start();
    let (number, unit) = rest.split_at(
        rest.find(|c: char| c.is_whitespace() || "Hh=)".contains(c)).unwrap_or(rest.len()),
    );
    let counts = starts_with_hertz(unit.trim_start()) || is_concert_a(&text[range.clone()], number);
    counts.then(|| standard(text, range, number))?
}

/// Reads a pitch standard as the Xen Tuner plugin writes it: `C4: 256`. It must have a line of its
/// own and be near the usual frequency of its note, since a label such as "A2: 12" looks like it.
fn frequency_after_colon(text: &str, colon: usize) -> Option<Statement> {
    const FARTHEST_IN_CENTS: f64 = 400.0;
    let range = name_before(text, colon)?;
    let before = text[..range.start].rsplit('\n').next()?;
    let value = text[colon + 1..].lines().next()?.trim();
    let (number, unit) = value.split_at(value.find([' ', 'H', 'h']).unwrap_or(value.len()));
    let statement = standard(text, range.clone(), number)?;
    let Declared::Standard { pitch, has_octave: true, hertz: Some(hertz) } = &statement.declared
    else {
        return None;
    };
    let cents = 1200.0 * (hertz / 440.0).log2() - (pitch.spelling - Spelling::A4).tempered_cents();
    let stands_alone =
        before.trim().is_empty() && (unit.is_empty() || starts_with_hertz(unit.trim_start()));
    (stands_alone && is_surely_a_note(&text[range]) && cents.abs() <= FARTHEST_IN_CENTS)
        .then_some(statement)
}

/// Reads a pitch standard with no equals sign: `1/1 = D (288 Hz)` or `A 442 Hz`. Only 1/1 and
/// concert A count, since a frequency for another note may be a remark, such as "Drone on G2 (100
/// Hz)".
fn frequency_without_equals(text: &str, unit: usize, tonics: &[Range<usize>]) -> Option<Statement> {
    let with_number = text[..unit].trim_end();
    let before = with_number.trim_end_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
    let number = with_number[before.len()..].trim_start_matches(',');
    let before = before.trim_end_matches(|c: char| " \u{a0},:@(≈".contains(c));
    let before =
        [" at", " -", " –"].iter().find_map(|link| before.strip_suffix(link)).unwrap_or(before);
    let range = name_before(text, before.len())?;
    let name = &text[range.clone()];
    // When the caller changes 1/1, `fjs` keeps the old note with its frequency, as in `1/1 = C, D
    // (288 Hz)`.
    let is_tonic =
        |tonic: &Range<usize>| *tonic == range || text.get(tonic.end..range.start) == Some(", ");
    let is_meant =
        tonics.iter().any(is_tonic) || is_surely_a_note(name) && is_concert_a(name, number);
    (!number.is_empty() && is_meant).then(|| standard(text, range, number))?
}

/// If a 1/1 is followed on its line by a frequency in an unknown form, returns a pitch standard
/// with no value, so that it is reported and not ignored.
fn unread_frequency(text: &str, name: &Range<usize>, units: &[usize]) -> Option<Statement> {
    let line = text[name.end..].lines().next()?;
    let goes_on = line.trim_start().strip_prefix('=').map(str::trim_start);
    let has_number = goes_on.is_some_and(|rest| {
        rest.split_whitespace().next().is_some_and(|word| word.parse::<f64>().is_ok())
    });
    let follows_number = |at: usize| text[..at].trim_end().ends_with(|c: char| c.is_ascii_digit());
    let has_unit = units
        .iter()
        .any(|&at| (name.end..name.end + line.len()).contains(&at) && follows_number(at));
    (has_number || has_unit).then(|| standard(text, name.clone(), ""))?
}

fn standard(text: &str, range: Range<usize>, number: &str) -> Option<Statement> {
    let (pitch, has_octave) = pitch(&text[range.clone()]).ok()?;
    let hertz = number.replace(',', ".").parse().ok().filter(|hertz| (1.0..1e5).contains(hertz));
    Some(Statement { range, declared: Declared::Standard { pitch, has_octave, hertz } })
}

fn is_concert_a(name: &str, number: &str) -> bool {
    pitch(name).is_ok_and(|(pitch, _)| pitch.spelling == Spelling::A4)
        && number.parse().is_ok_and(|hertz: f64| (380.0..500.0).contains(&hertz))
}

fn starts_with_hertz(text: &str) -> bool {
    ["hz", "hertz"].iter().any(|unit| without_prefix(text, unit).is_some())
}
