//! Suggests a correction for an expression that cannot be read, by trying common typing mistakes.

use std::ops::Range;

use crate::theory::{ParseError, Ratio};

/// What people type, and what they mean by it. The first replacement that makes the text readable
/// is suggested.
const COMMON_MISTAKES: [(&str, &str); 21] = [
    ("maj", "M"),
    ("min", "m"),
    ("aug", "A"),
    ("dim", "d"),
    ("P", "M"),
    ("M", "P"),
    ("m", "P"),
    ("n", "P"),
    ("p", "P"),
    ("N", "n"),
    ("H", "B"),
    ("h", "B"),
    ("s", "#"),
    ("S", "s"),
    ("B", "b"),
    ("0", "1"),
    ("M0", "P1"),
    ("m0", "P1"),
    ("\\", "/"),
    ("]", ">"),
    (" ", " + "),
];
/// Longer texts get no suggestion: each attempt parses the whole text again, and a reader would not
/// spot one changed character in it.
const LONGEST_CORRECTED: usize = 200;

pub(super) fn with_suggestion(
    error: ParseError,
    text: &str,
    can_be_read: impl Fn(&str) -> bool,
) -> ParseError {
    // A size in cents gets no suggestion, because dropping the unit would turn `700c` into the
    // ratio 700/1.
    let size = ["cents", "c", "¢"].iter().find_map(|unit| text.trim_end().strip_suffix(unit));
    let is_in_cents =
        size.is_some_and(|size| size.trim_end().ends_with(|c: char| c.is_ascii_digit()));
    if !(1..=LONGEST_CORRECTED).contains(&text.len()) || error.exceeds_limit() || is_in_cents {
        return error;
    }
    let corrected = |(range, new): (Range<usize>, String)| {
        format!("{}{new}{}", &text[..range.start], &text[range.end..]).trim().to_owned()
    };
    let mut candidates = changes(text, error.offset()).into_iter().map(corrected);
    error.suggesting(candidates.find(|text| can_be_read(text)))
}

/// Changes to the word in which reading failed, the likeliest first.
fn changes(text: &str, at: usize) -> Vec<(Range<usize>, String)> {
    let is_separator = |c: char| c == ' ' || c == '+';
    let start = text[..at].trim_end().rfind(is_separator).map_or(0, |before| before + 1);
    let end = text[at..].find(is_separator).map_or(text.len(), |after| at + after);
    let replacements = COMMON_MISTAKES.iter().flat_map(|&(typed, meant)| {
        let found = text[start..end].match_indices(typed);
        found.map(move |(index, _)| (start + index..start + index + typed.len(), meant.to_owned()))
    });
    let characters: Vec<Range<usize>> =
        text[..end].char_indices().map(|(index, c)| index..index + c.len_utf8()).collect();
    let near =
        characters.iter().rev().filter(|character| character.start == at || character.end == at);
    let closings = [")", ">"].map(|bracket| (end..end, bracket.to_owned()));
    let degrees = ["3", "5"].map(|degree| (at..at, degree.to_owned()));
    let cuts = characters.iter().rev().map(|character| (character.start..end, String::new()));
    odd_part(text, at)
        .into_iter()
        .chain(fraction(&text[start..end]).map(|ratio| (start..end, ratio.to_string())))
        .chain(closings)
        .chain(replacements)
        .chain(near.map(|character| (character.clone(), String::new())))
        .chain(degrees)
        .chain(cuts)
        .collect()
}

/// Divides the factors of 2 out of the number at `at`. An accidental has no octaves, so `^10`
/// should be `^5`.
fn odd_part(text: &str, at: usize) -> Option<(Range<usize>, String)> {
    let digits = text[at..].split(|c: char| !c.is_ascii_digit()).next()?;
    let number: u64 = digits.parse().ok().filter(|&number| number > 0)?;
    Some((at..at + digits.len(), (number >> number.trailing_zeros()).to_string()))
}

/// The fraction that a decimal stands for: `5/4` for `1.25`.
fn fraction(decimal: &str) -> Option<Ratio> {
    let (units, places) = decimal.split_once('.')?;
    format!("{}/10^{}", format!("{units}{places}").parse::<u64>().ok()?, places.len()).parse().ok()
}
