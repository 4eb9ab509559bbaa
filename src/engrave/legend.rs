//! Tells performers what each prime in a piece does.

use std::collections::BTreeSet;

use crate::theory::{Accidental, Dialect, Factor, Pitch, Style};

const INTRODUCTION: [&str; 2] = [
    "Functional Just System: plain notes are tuned in pure fifths, and a bold number moves a note by a comma.",
    "It holds for that pitch until the barline, and 1 cancels it. Numbers multiply: 35 is 5 and 7 together.",
];

/// For a score with an FJS key, and for one with a transposition line.
pub(super) const KEYS: &str = "A number in the key signature holds for that pitch in every octave, unless the note has its own.\n\
    A new key replaces the whole of the old one.";
pub(super) const HALF_SIGNS: &str =
    "A half-sharp raises by 56.8 cents, half of a sharp, and a half-flat lowers by as much.";
pub(super) const LINES: &str = "A dashed line adds its number to every note under it.";

/// The lines of the legend, in MuseScore's markup.
pub(super) fn lines<'a>(
    accidentals: impl Iterator<Item = &'a Accidental>,
    dialect: &Dialect,
    style: Style,
) -> Vec<String> {
    let factors: BTreeSet<Factor> =
        accidentals.flat_map(Accidental::factors).map(|(factor, _)| factor).collect();
    let accidentals = factors.iter().filter_map(|factor| factor.to_string().parse().ok());
    let entries = accidentals.map(|accidental| entry(&accidental, dialect, style));
    INTRODUCTION.into_iter().map(str::to_owned).chain(entries).collect()
}

fn entry(accidental: &Accidental, dialect: &Dialect, style: Style) -> String {
    let plain = Pitch::default();
    let comma = &Pitch { accidental: accidental.clone(), ..plain.clone() } - &plain;
    let cents = dialect.cents(&comma);
    let (verb, opposite) = if cents < 0.0 { ("lowers", "raises") } else { ("raises", "lowers") };
    let half = || Some(format!(" (half of {:#})", dialect.ratio(&(&comma + &comma))?));
    let ratio = dialect
        .ratio(&comma)
        .map(|ratio| format!(" ({ratio:#})"))
        .or_else(half)
        .unwrap_or_default();
    format!(
        "<b>{}</b> {verb} by {:.1} cents{ratio}, and <b>{}</b> {opposite} by as much.",
        accidental.mark(style),
        cents.abs(),
        accidental.inverse().mark(style),
    )
}

#[test]
fn each_prime_is_explained_once() {
    let accidentals: Vec<Accidental> = ["55", "-5"].map(|text| text.parse().unwrap()).into();
    assert_eq!(
        lines(accidentals.iter(), &Dialect::default(), Style::Minus)[INTRODUCTION.len()..],
        [
            "<b>5</b> lowers by 21.5 cents (80/81), and <b>−5</b> raises by as much.",
            "<b>11</b> raises by 53.3 cents (33/32), and <b>−11</b> lowers by as much.",
        ]
    );
}

#[test]
fn a_comma_that_is_no_ratio_is_given_as_half_of_one() {
    let line = entry(&"11".parse().unwrap(), &"neutral".parse().unwrap(), Style::Minus);
    assert!(line.starts_with("<b>11</b> lowers by 3.6 cents (half of 242/243)"), "{line}");
}
