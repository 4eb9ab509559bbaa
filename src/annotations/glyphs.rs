//! Music symbols inside a text, as in "B♭".

use std::ops::RangeInclusive;

use crate::theory::{Glyph, GlyphValue};

/// Where music fonts have the accidentals of Johnston's, Helmholtz-Ellis and Sagittal notation.
const JUST_SIGNS: [RangeInclusive<char>; 2] = ['\u{e2b0}'..='\u{e41f}', '\u{ee50}'..='\u{ee5f}'];

/// Whether a text has such an accidental, and nothing else but ordinary ones and cents.
pub(crate) fn is_only_just_signs(text: &str) -> bool {
    let is_just = |c: char| JUST_SIGNS.iter().any(|range| range.contains(&c));
    let is_ordinary =
        |c: char| c.is_whitespace() || matches!(c, '♭'..='♯' | '\u{e260}'..='\u{e264}');
    let is_in_cents = |c: char| c.is_ascii_digit() || "+-−–.()¢c".contains(c);
    text.chars().all(|c| is_just(c) || is_ordinary(c) || is_in_cents(c)) && text.contains(is_just)
}

/// The character for a SMuFL glyph's name.
pub(crate) fn glyph_as_text(name: &str) -> &'static str {
    match name.trim() {
        "accidentalFlat" | "csymAccidentalFlat" => "♭",
        "accidentalNatural" | "csymAccidentalNatural" => "♮",
        "accidentalSharp" | "csymAccidentalSharp" => "♯",
        "accidentalDoubleFlat" => "♭♭",
        "accidentalDoubleSharp" => "♯♯",
        "space" => " ",
        // These are never read from a text, so one character can stand for them all.
        name if matches!(Glyph::named(name).value, GlyphValue::Exact(..)) => "\u{e2c2}",
        _ => "\u{fffc}",
    }
}
