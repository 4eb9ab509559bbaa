//! Reads a 1/1 or a pitch standard.

use std::ops::Range;

use super::MOST_IN_ONE_TEXT;
use super::names::{name_after, name_before, pitch, qualifier};
use crate::score::{Declared, Statement};
use crate::theory::{ParseError, Spelling};

const UNISONS: [&str; 4] = ["1/1", "1⁄1", "1:1", "¹⁄₁"];

pub(super) fn find(text: &str) -> Vec<Statement> {
    let signs = || text.match_indices(['=', ':', '→']).take(MOST_IN_ONE_TEXT);
    let tonics: Vec<Range<usize>> =
        signs().filter_map(|(at, sign)| tonic_name(text, at, sign)).collect();
    let has_tonic = !tonics.is_empty();
    let equations = signs()
        .filter(|&(_, sign)| sign == "=")
        .filter_map(|(at, _)| equation(text, at, has_tonic));
    let units = text.match_indices(['H', 'h']).filter(|&(at, _)| starts_with_hertz(&text[at..]));
    let mentions = units.take(MOST_IN_ONE_TEXT).filter_map(|(at, _)| mention(text, at, has_tonic));
    let standards: Vec<Statement> = equations.chain(mentions).collect();
    let tonic = |name: Range<usize>| {
        let tunes = standards.iter().any(|standard| standard.range == name);
        tonic(text, name, tunes)
    };
    let tonics: Vec<Statement> = tonics.into_iter().map(tonic).collect();
    [tonics, standards].concat()
}

/// The name in `1/1 = D`, whatever it is; in `1/1: D` or `D = 1/1`, only if it is surely a note's.
fn tonic_name(text: &str, at: usize, sign: &str) -> Option<Range<usize>> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (before, after) = (text[..at].trim_end(), text[at + sign.len()..].trim_start());
    let follows =
        |unison| before.strip_suffix(unison).is_some_and(|rest| !rest.ends_with(is_digit));
    let precedes =
        |unison| after.strip_prefix(unison).is_some_and(|rest| !rest.starts_with(is_digit));
    let name = if UNISONS.into_iter().any(follows) {
        let name = name_after(text, at + sign.len());
        if sign == "=" {
            return Some(name);
        }
        name
    } else {
        (sign == "=" && UNISONS.into_iter().any(precedes)).then(|| name_before(text, at))??
    };
    is_surely_a_note(&text[name.clone()]).then_some(name)
}

/// In prose, a small "a" is a word.
fn is_surely_a_note(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && pitch(name).is_ok()
}

fn tonic(text: &str, mut range: Range<usize>, tunes: bool) -> Statement {
    let mut pitch = pitch(&text[range.clone()]).map(|(pitch, _)| pitch);
    if let Some(length) = qualifier(&text[range.end..]).filter(|_| pitch.is_ok() && !tunes) {
        pitch = Err(ParseError::new(range.len(), "what follows the name cannot be read"));
        range.end += length;
    }
    Statement { range, declared: Declared::Tonic { pitch, tunes } }
}

/// `A4 = 442 Hz`, or with no unit `A = 442` and `1/1 = D = 293`.
fn equation(text: &str, equals: usize, has_tonic: bool) -> Option<Statement> {
    let range = name_before(text, equals)?;
    let rest = text[equals + 1..].trim_start();
    let (number, unit) = rest.split_at(
        rest.find(|c: char| c.is_whitespace() || "Hh=)".contains(c)).unwrap_or(rest.len()),
    );
    let counts = starts_with_hertz(unit.trim_start())
        || is_concert_a(&text[range.clone()], number)
        || has_tonic && is_surely_a_note(&text[range.clone()]) && number.parse::<f64>().is_ok();
    counts.then(|| standard(text, range, number))?
}

/// A frequency with no equals sign: `D4 (288 Hz)`, `A 442 Hz`, `1/1 = C at 256 Hz`.
fn mention(text: &str, unit: usize, has_tonic: bool) -> Option<Statement> {
    let with_number = text[..unit].trim_end();
    let before = with_number.trim_end_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
    let number = with_number[before.len()..].trim_start_matches(',');
    let before = before.trim_end_matches(|c: char| c.is_whitespace() || ",:@(≈".contains(c));
    let range = name_before(text, before.strip_suffix(" at").unwrap_or(before).len())?;
    let name = &text[range.clone()];
    let is_meant = has_tonic || pitch(name).ok()?.1 || is_concert_a(name, number);
    (!number.is_empty() && is_surely_a_note(name) && is_meant)
        .then(|| standard(text, range, number))?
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
    text.get(..2).is_some_and(|unit| unit.eq_ignore_ascii_case("hz"))
}
