//! The texts that carry FJS notation: marks, names, keys and 1/1.

use super::{Name, Pitch, Ratio};

/// The invisible character that starts a mark.
pub(crate) const TAG: char = '\u{2060}';

/// One entry of an FJS key.
#[derive(Clone, Debug)]
pub(crate) struct KeyEntry {
    pub(crate) letter: char,
    /// `None` means that the ordinary key decides.
    pub(crate) alter: Option<i32>,
    pub(crate) accidental: Ratio,
}

/// Reads `5`, `−5`, `7−5`, `7/5`, `/35`, `5,17`, `^7_5` and the like.
pub(crate) fn accidental(text: &str) -> Option<Ratio> {
    let product = |list: &str| {
        list.split(',').try_fold(Ratio::ONE, |product, item| {
            let odd = item.parse().ok().filter(|number| number % 2 == 1)?;
            Some(product * &Ratio::whole(odd))
        })
    };
    let text = text.trim_start_matches(['^', '+']);
    match text.split_once(['−', '–', '-', '/', '_']) {
        None => product(text),
        Some(("", denominator)) => Some(product(denominator)?.pow(-1)),
        Some((numerator, denominator)) => Some(product(numerator)? / &product(denominator)?),
    }
}

/// Reads `5/4`, and `3^30*5/(2^47*7)`.
pub(crate) fn ratio(text: &str) -> Option<Ratio> {
    let product = |side: &str| {
        side.trim_matches(['(', ')']).split('*').try_fold(Ratio::ONE, |product, power| {
            let (base, exponent) = power.split_once('^').unwrap_or((power, "1"));
            let base = base.parse().ok().filter(|base| *base > 0)?;
            Some(product * &Ratio::whole(base).pow(exponent.parse().ok()?))
        })
    };
    let (numerator, denominator) = text.split_once('/')?;
    Some(product(numerator)? / &product(denominator)?)
}

/// Reads a tagged fingering. The spacer is tagged too, but is no mark.
pub(crate) fn mark(text: &str) -> Option<Ratio> {
    let text = text.trim().strip_prefix(TAG).filter(|text| *text != "•")?;
    Some(accidental(text).unwrap_or_else(|| panic!("the mark {text:?} is unreadable")))
}

/// Reads `D`, `Bb3`, `E^5` or `Gb4^7_5`.
pub(crate) fn name(text: &str) -> Option<Name> {
    let (letter, alter, rest) = spelling(text)?;
    let (octave, rest) = rest.split_at(rest.find(['^', '_']).unwrap_or(rest.len()));
    let octave = if octave.is_empty() { "4" } else { octave };
    Some(Name {
        pitch: Pitch::new(letter, alter.unwrap_or(0), octave.parse().ok()?),
        accidental: accidental(if rest.is_empty() { "1" } else { rest })?,
    })
}

/// Reads `1/1 = D`, and ignores any frequency after it.
pub(crate) fn tonic(text: &str) -> Option<Name> {
    let mut sides = text.split('=').map(str::trim);
    sides.next().filter(|left| *left == "1/1")?;
    name(sides.next()?)
}

/// Reads `FJS key: F♯5 B♭−5`. `FJS key: 1`, which cancels a key, has no entries.
pub(crate) fn key(text: &str) -> Option<Vec<KeyEntry>> {
    let entry = |word| {
        let (letter, alter, rest) = spelling(word)?;
        Some(KeyEntry { letter, alter, accidental: accidental(rest)? })
    };
    let words = text.trim().strip_prefix("FJS key:")?.split_whitespace();
    let entries = words
        .filter(|word| *word != "1")
        .map(|word| entry(word).unwrap_or_else(|| panic!("the key {text:?} is unreadable")));
    Some(entries.collect())
}

/// Splits a letter and its sharps, flats or natural from what follows them.
fn spelling(text: &str) -> Option<(char, Option<i32>, &str)> {
    let sign = |character| match character {
        '#' | '♯' => Some(1),
        'b' | '♭' => Some(-1),
        'x' | '𝄪' => Some(2),
        '𝄫' => Some(-2),
        'n' | '♮' | '(' | ')' => Some(0),
        _ => None,
    };
    let letter = text.chars().next().filter(|c| ('A'..='G').contains(c))?;
    let alter = text[1..].chars().map_while(sign).reduce(|a, b| a + b);
    let rest = text[1..].trim_start_matches(|c| sign(c).is_some());
    Some((letter, alter, rest))
}
