//! What the accidentals of other notations mean, by their names in SMuFL, the standard for music
//! fonts.

use std::fmt;

use super::{Alter, Letter, PitchClass, Ratio};

/// A notation for just intonation that `fjs` can read and turn into the FJS.
///
/// ```
/// let mut options = fjs::Options::default();
/// options.signs = Some(fjs::SignSystem::Johnston);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SignSystem {
    /// The Helmholtz-Ellis notation of Marc Sabat and Wolfgang von Schweinitz, as revised in 2020.
    Heji,
    /// The Sagittal notation of George Secor and David Keenan, up to its Athenian symbols.
    Sagittal,
    /// Ben Johnston's notation, whose plain notes are the just major scale on C.
    Johnston,
}

impl fmt::Display for SignSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Heji => "Helmholtz-Ellis",
            Self::Sagittal => "Sagittal",
            Self::Johnston => "Johnston's",
        })
    }
}

/// One glyph before a note or in a key signature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Glyph {
    /// The sharps or flats that are part of its shape. A glyph for a comma alone has `None`.
    pub(crate) alter: Option<Alter>,
    pub(crate) value: GlyphValue,
}

/// What a glyph adds to its sharps or flats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum GlyphValue {
    /// Nothing: it is an ordinary sign.
    Plain,
    /// A comma of one system.
    Exact(SignSystem, Ratio),
    /// A comma in a score that is in this system, and a tempered quarter tone in any other.
    Shared(SignSystem, Ratio),
    /// No ratio that is known.
    Inexact,
}

type Fraction = (u64, u64);

const SYNTONIC_COMMA: Fraction = (81, 80);
const UNDECIMAL_QUARTER_TONE: Fraction = (33, 32);

/// The ordinary signs, with their sizes in half sharps. Of two with one size, the usual one comes
/// first.
const ORDINARY: [(&str, i8); 14] = [
    ("accidentalNatural", 0),
    ("accidentalSharp", 2),
    ("accidentalFlat", -2),
    ("accidentalDoubleSharp", 4),
    ("accidentalDoubleFlat", -4),
    ("accidentalQuarterToneSharpStein", 1),
    ("accidentalQuarterToneFlatStein", -1),
    ("accidentalThreeQuarterTonesSharpStein", 3),
    ("accidentalThreeQuarterTonesFlatZimmermann", -3),
    ("accidentalTripleSharp", 6),
    ("accidentalTripleFlat", -6),
    ("accidentalSharpSharp", 4),
    ("accidentalNaturalSharp", 2),
    ("accidentalNaturalFlat", -2),
];

/// The words with which the name of a compound glyph gives its sharps.
const SHARPS: [(&str, i64); 5] =
    [("DoubleFlat", -2), ("Flat", -1), ("Natural", 0), ("Sharp", 1), ("DoubleSharp", 2)];

const HEJI_ARROWS: [(&str, i64); 3] = [("OneArrow", 1), ("TwoArrows", 2), ("ThreeArrows", 3)];

/// What follows `Raise` or `Lower` in a name, and the comma by which the glyph does so.
const HEJI_COMMAS: [(&str, Fraction); 13] = [
    ("OneSeptimalComma", (64, 63)),
    ("TwoSeptimalCommas", (4096, 3969)),
    ("OneUndecimalQuartertone", UNDECIMAL_QUARTER_TONE),
    ("OneTridecimalQuartertone", (27, 26)),
    ("17Schisma", (2187, 2176)),
    ("19Schisma", (513, 512)),
    ("23Limit29LimitComma", (736, 729)),
    ("29LimitComma", (261, 256)),
    ("31Schisma", (32, 31)),
    ("37Quartertone", (37, 36)),
    ("41Comma", (82, 81)),
    ("43Comma", (129, 128)),
    ("47Quartertone", (752, 729)),
];

/// Each comma's name alone, its name after a sharp or flat, and its size.
const SAGITTAL_COMMAS: [(&str, &str, Fraction); 13] = [
    ("5v7Kleisma", "5v7k", (5120, 5103)),
    ("7v11Kleisma", "7v11k", (896, 891)),
    ("17Comma", "17C", (4131, 4096)),
    ("5Comma", "5C", SYNTONIC_COMMA),
    ("7Comma", "7C", (64, 63)),
    ("55Comma", "55C", (55, 54)),
    ("7v11Comma", "7v11C", (45927, 45056)),
    ("5v11SmallDiesis", "5v11S", (45, 44)),
    ("25SmallDiesis", "25S", (6561, 6400)),
    ("35MediumDiesis", "35M", (36, 35)),
    ("11MediumDiesis", "11M", UNDECIMAL_QUARTER_TONE),
    ("11LargeDiesis", "11L", (729, 704)),
    ("35LargeDiesis", "35L", (8505, 8192)),
];

/// The glyph that raises, the one that lowers, and their comma.
const JOHNSTON_COMMAS: [(&str, &str, Fraction); 4] = [
    ("Plus", "Minus", SYNTONIC_COMMA),
    ("El", "Seven", (36, 35)),
    ("Up", "Down", UNDECIMAL_QUARTER_TONE),
    ("13", "31", (65, 64)),
];

/// Gould's quarter-tone signs, which look like HEJI's signs with one arrow. Each has its sharps,
/// and the direction of its arrow.
const GOULD_ARROWS: [(&str, i64, i64); 10] = [
    ("FiveQuarterTonesFlatArrowDown", -2, -1),
    ("ThreeQuarterTonesFlatArrowUp", -2, 1),
    ("ThreeQuarterTonesFlatArrowDown", -1, -1),
    ("QuarterToneFlatArrowUp", -1, 1),
    ("QuarterToneFlatNaturalArrowDown", 0, -1),
    ("QuarterToneSharpNaturalArrowUp", 0, 1),
    ("QuarterToneSharpArrowDown", 1, -1),
    ("ThreeQuarterTonesSharpArrowUp", 1, 1),
    ("ThreeQuarterTonesSharpArrowDown", 2, -1),
    ("FiveQuarterTonesSharpArrowUp", 2, 1),
];

impl Glyph {
    pub(crate) fn named(name: &str) -> Self {
        if let Some(size) = Self::half_sharps(name) {
            return Self { alter: Some(Alter::half_sharps(size.into())), value: GlyphValue::Plain };
        }
        // Some real files have accidentals with no name, which say nothing.
        if name.is_empty() {
            return Self { alter: None, value: GlyphValue::Plain };
        }
        let known = match name.strip_prefix("accidental") {
            Some(name) => heji_arrows(name)
                .or_else(|| heji_comma(name))
                .or_else(|| johnston(name))
                .or_else(|| shared_arrow(name)),
            None => name.strip_prefix("accSagittal").and_then(sagittal),
        };
        known.unwrap_or(Self { alter: None, value: GlyphValue::Inexact })
    }

    /// The size of an ordinary sign in half sharps. `None` for any other glyph.
    pub(crate) fn half_sharps(name: &str) -> Option<i8> {
        ORDINARY.iter().find(|&&(known, _)| known == name).map(|&(_, size)| size)
    }

    /// The name of the ordinary sign for an alteration.
    pub(crate) fn ordinary_name(alter: Alter) -> Option<&'static str> {
        let has_size = |&&(_, size): &&(&str, i8)| Alter::half_sharps(size.into()) == alter;
        ORDINARY.iter().find(has_size).map(|&(name, _)| name)
    }

    /// Whether a glyph changes a pitch, unlike a bracket around an accidental or any other symbol.
    pub(crate) fn is_accidental(name: &str) -> bool {
        (name.starts_with("accidental") || name.starts_with("accSagittal"))
            && !["Parens", "Bracket", "CurlyBrace"].iter().any(|word| name.contains(word))
    }

    fn exact(system: SignSystem, sharps: Option<i64>, comma: Ratio) -> Self {
        Self { alter: sharps.map(Alter::sharps), value: GlyphValue::Exact(system, comma) }
    }
}

impl SignSystem {
    /// How far this system's note with no special sign lies from the Pythagorean note of the same
    /// name. `None` if the system has no such note.
    pub(crate) fn comma_of_plain_note(self, class: PitchClass) -> Option<Ratio> {
        if self != Self::Johnston {
            return Some(Ratio::UNISON);
        }
        // His A, E and B are just thirds above F, C and G. His sharp, 25/24, is two commas less
        // than the Pythagorean one.
        let is_third = matches!(class.letter(), Letter::A | Letter::E | Letter::B);
        let commas = i64::from(is_third) + (2.0 * class.alter().semitones()) as i64;
        class.alter().is_whole().then(|| power(SYNTONIC_COMMA, -commas))
    }

    /// Reads a half-sharp or half-flat as the HEJI sign for 11, which it looks like. Returns the
    /// whole sharps or flats that are left, and the comma.
    pub(crate) fn quarter_tone_in_heji(alter: Alter) -> (Alter, Ratio) {
        let semitones = alter.semitones();
        (Alter::sharps(semitones as i64), power(UNDECIMAL_QUARTER_TONE, semitones.signum() as i64))
    }
}

fn power((numerator, denominator): Fraction, exponent: i64) -> Ratio {
    let ratio = Ratio::new(numerator, denominator).ok();
    ratio.and_then(|ratio| ratio.checked_pow(exponent)).unwrap_or_default()
}

/// Splits the sharps or flats off the start of a name.
fn split_sharps(name: &str) -> Option<(i64, &str)> {
    SHARPS.iter().find_map(|&(word, sharps)| Some((sharps, name.strip_prefix(word)?)))
}

/// Splits `Up` or `Down` off the end of a name, as 1 or −1.
fn split_direction(name: &str) -> Option<(&str, i64)> {
    [("Up", 1), ("Down", -1)]
        .iter()
        .find_map(|&(word, direction)| Some((name.strip_suffix(word)?, direction)))
}

fn heji_arrows(name: &str) -> Option<Glyph> {
    let (sharps, rest) = split_sharps(name)?;
    let (arrows, direction) = split_direction(rest)?;
    let &(_, count) = HEJI_ARROWS.iter().find(|&&(known, _)| known == arrows)?;
    Some(Glyph::exact(SignSystem::Heji, Some(sharps), power(SYNTONIC_COMMA, count * direction)))
}

fn heji_comma(name: &str) -> Option<Glyph> {
    let name = name.strip_prefix("Combining").unwrap_or(name);
    let (direction, rest) = [("Raise", 1), ("Lower", -1)]
        .iter()
        .find_map(|&(word, direction)| Some((direction, name.strip_prefix(word)?)))?;
    let &(_, comma) = HEJI_COMMAS.iter().find(|&&(known, _)| known == rest)?;
    Some(Glyph::exact(SignSystem::Heji, None, power(comma, direction)))
}

fn sagittal(name: &str) -> Option<Glyph> {
    let (sharps, rest) =
        split_sharps(name).map_or((None, name), |(sharps, rest)| (Some(sharps), rest));
    if sharps.is_some() && rest.is_empty() {
        return Some(Glyph::exact(SignSystem::Sagittal, sharps, Ratio::UNISON));
    }
    let (comma_name, direction) = split_direction(rest)?;
    let &(.., comma) = SAGITTAL_COMMAS
        .iter()
        .find(|&&(alone, short, _)| comma_name == if sharps.is_some() { short } else { alone })?;
    Some(Glyph::exact(SignSystem::Sagittal, sharps, power(comma, direction)))
}

fn johnston(name: &str) -> Option<Glyph> {
    let name = name.strip_prefix("Johnston")?;
    let &(up, _, comma) =
        JOHNSTON_COMMAS.iter().find(|&&(up, down, _)| name == up || name == down)?;
    Some(Glyph::exact(SignSystem::Johnston, None, power(comma, if name == up { 1 } else { -1 })))
}

fn shared_arrow(name: &str) -> Option<Glyph> {
    if let Some(("Arrow", direction)) = split_direction(name) {
        let comma = power(UNDECIMAL_QUARTER_TONE, direction);
        return Some(Glyph { alter: None, value: GlyphValue::Shared(SignSystem::Johnston, comma) });
    }
    let &(_, sharps, direction) = GOULD_ARROWS.iter().find(|&&(known, ..)| known == name)?;
    let value = GlyphValue::Shared(SignSystem::Heji, power(SYNTONIC_COMMA, direction));
    Some(Glyph { alter: Some(Alter::sharps(sharps)), value })
}
