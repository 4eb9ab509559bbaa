//! Finds the nearest expression that can be read, by trying the slips that people make.

use std::ops::Range;

use crate::theory::{ParseError, Ratio};

/// What people type, and what they mean by it. The first that mends the text wins.
const SLIPS: [(&str, &str); 21] = [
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
/// Each try reads the whole text, and nobody looks for one changed character in a longer one.
const LONGEST_MENDED: usize = 200;

pub(super) fn with_suggestion(
    error: ParseError,
    text: &str,
    can_be_read: impl Fn(&str) -> bool,
) -> ParseError {
    // With its unit cut off, a size in cents would be read as a ratio.
    let size = ["cents", "c", "¢"].iter().find_map(|unit| text.trim_end().strip_suffix(unit));
    let is_in_cents =
        size.is_some_and(|size| size.trim_end().ends_with(|c: char| c.is_ascii_digit()));
    if !(1..=LONGEST_MENDED).contains(&text.len()) || error.exceeds_limit() || is_in_cents {
        return error;
    }
    let mended = |(range, new): (Range<usize>, String)| {
        format!("{}{new}{}", &text[..range.start], &text[range.end..]).trim().to_owned()
    };
    let mut tries = changes(text, error.offset()).into_iter().map(mended);
    error.suggesting(tries.find(|text| can_be_read(text)))
}

/// Changes to the word in which reading failed, the likeliest first.
fn changes(text: &str, at: usize) -> Vec<(Range<usize>, String)> {
    let is_apart = |c: char| c == ' ' || c == '+';
    let start = text[..at].trim_end().rfind(is_apart).map_or(0, |before| before + 1);
    let end = text[at..].find(is_apart).map_or(text.len(), |after| at + after);
    let slips = SLIPS.iter().flat_map(|&(typed, meant)| {
        let found = text[start..end].match_indices(typed);
        found.map(move |(index, _)| (start + index..start + index + typed.len(), meant.to_owned()))
    });
    let characters: Vec<Range<usize>> =
        text[..end].char_indices().map(|(index, c)| index..index + c.len_utf8()).collect();
    let near = characters.iter().rev().filter(|its| its.start == at || its.end == at);
    let closings = [")", ">"].map(|bracket| (end..end, bracket.to_owned()));
    let degrees = ["3", "5"].map(|degree| (at..at, degree.to_owned()));
    let cuts = characters.iter().rev().map(|its| (its.start..end, String::new()));
    odd_part(text, at)
        .into_iter()
        .chain(fraction(&text[start..end]).map(|ratio| (start..end, ratio.to_string())))
        .chain(closings)
        .chain(slips)
        .chain(near.map(|its| (its.clone(), String::new())))
        .chain(degrees)
        .chain(cuts)
        .collect()
}

/// An accidental leaves out octaves, so `^10` is `^5`.
fn odd_part(text: &str, at: usize) -> Option<(Range<usize>, String)> {
    let digits = text[at..].split(|c: char| !c.is_ascii_digit()).next()?;
    let number: u64 = digits.parse().ok().filter(|&number| number > 0)?;
    Some((at..at + digits.len(), (number >> number.trailing_zeros()).to_string()))
}

/// `1.25` is `5/4`.
fn fraction(decimal: &str) -> Option<Ratio> {
    let (units, places) = decimal.split_once('.')?;
    format!("{}/10^{}", format!("{units}{places}").parse::<u64>().ok()?, places.len()).parse().ok()
}
