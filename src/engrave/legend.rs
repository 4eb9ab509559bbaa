//! Tells performers what each prime in a piece does.

use std::collections::BTreeSet;

use crate::diagnostic::Error;
use crate::engine::{Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::options::Options;
use crate::theory::{Accidental, Dialect, Factor, Pitch, Style};

// MuseScore does not wrap text, so each line is short enough for a small page.
const INTRODUCTION: [&str; 3] = [
    "<b>Functional Just System.</b> Plain notes are tuned in pure fifths.",
    "A bold number moves a note by a comma. It holds for that pitch until the barline.",
    "<b>1</b> cancels it. Numbers multiply: 35 is 5 and 7 together.",
];
const KEYS: [&str; 2] = [
    "A number in the key signature holds for that pitch in every octave,",
    "unless the note has its own. A new key replaces the whole of the old one.",
];
const HALF_SIGNS: &str =
    "A half-sharp raises by 56.8 cents, half of a sharp, and a half-flat lowers by as much.";
const LINES: &str = "A dashed line adds its number to every note under it.";

/// The lines of the legend of a converted score, in MuseScore's markup.
pub(super) fn of(converted: &[u8], options: &Options) -> Result<Vec<String>, Error> {
    let file = ScoreFile::open(converted)?;
    let Parsed { score, .. } = file.parse(options)?;
    let analysis = analyze(&score, options, Purpose::Convert, &mut Vec::new());
    let mut pitches = analysis.parts.iter().flat_map(|part| &part.pitches);
    let notations = || analysis.parts.iter().map(|part| &part.notation);
    let mut marks = notations().flat_map(|notation| &notation.mark_texts);
    let has_stroke = marks.any(|&(_, text)| score.texts[text].content.contains('/'));
    let style = if has_stroke { Style::Stroke } else { Style::Minus };
    let accidentals = pitches.clone().map(Pitch::accidental);
    let mut lines = lines(accidentals, &analysis.declarations.dialect, style);
    if pitches.any(|pitch| !pitch.spelling.alter().is_whole()) {
        lines.push(HALF_SIGNS.to_owned());
    }
    if notations().any(|notation| !notation.keys.changes().is_empty()) {
        lines.extend(KEYS.map(str::to_owned));
    }
    if notations().any(|notation| !notation.lines.all().is_empty()) {
        lines.push(LINES.to_owned());
    }
    Ok(lines)
}

fn lines<'a>(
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
