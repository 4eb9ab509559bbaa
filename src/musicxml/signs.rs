//! MusicXML's names for sharps, flats, naturals and the accidentals of other systems.

use crate::theory::{Alter, Glyph, GlyphValue};

/// Each name with its size in half sharps. Of two names with one size, the usual one comes first.
const NAMES: [(&str, i8); 14] = [
    ("natural", 0),
    ("sharp", 2),
    ("flat", -2),
    ("double-sharp", 4),
    ("flat-flat", -4),
    ("quarter-sharp", 1),
    ("quarter-flat", -1),
    ("three-quarters-sharp", 3),
    ("three-quarters-flat", -3),
    ("triple-sharp", 6),
    ("triple-flat", -6),
    ("sharp-sharp", 4),
    ("natural-sharp", 2),
    ("natural-flat", -2),
];

/// The names of the signs with arrows, each with the name of its glyph in SMuFL.
const ARROWS: [(&str, &str); 12] = [
    ("flat-flat-down", "accidentalFiveQuarterTonesFlatArrowDown"),
    ("flat-flat-up", "accidentalThreeQuarterTonesFlatArrowUp"),
    ("flat-down", "accidentalThreeQuarterTonesFlatArrowDown"),
    ("flat-up", "accidentalQuarterToneFlatArrowUp"),
    ("natural-down", "accidentalQuarterToneFlatNaturalArrowDown"),
    ("natural-up", "accidentalQuarterToneSharpNaturalArrowUp"),
    ("sharp-down", "accidentalQuarterToneSharpArrowDown"),
    ("sharp-up", "accidentalThreeQuarterTonesSharpArrowUp"),
    ("double-sharp-down", "accidentalThreeQuarterTonesSharpArrowDown"),
    ("double-sharp-up", "accidentalFiveQuarterTonesSharpArrowUp"),
    ("arrow-down", "accidentalArrowDown"),
    ("arrow-up", "accidentalArrowUp"),
];

/// The name that says what a sign means: the content of its element, or its `smufl` attribute.
/// On an ordinary sign that attribute often only chooses among shapes with the same meaning.
pub(super) fn deciding_name<'n>(content: &'n str, smufl: Option<&'n str>) -> &'n str {
    let has_own_meaning = |smufl: &str| match Glyph::named(smufl).value {
        GlyphValue::Exact(..) => true,
        // An arrow may be a shape of a quarter-tone sign, but not of a sharp, flat or natural.
        GlyphValue::Shared(..) => half_sharps(content).is_some_and(|halves| halves % 2 == 0),
        _ => smufl.contains("Tempered"),
    };
    match smufl {
        Some(smufl) if half_sharps(content).is_none() || has_own_meaning(smufl) => smufl,
        _ => content,
    }
}

/// The glyph with a name from MusicXML or from SMuFL.
pub(super) fn glyph(name: &str) -> Glyph {
    let ordinary = half_sharps(name).map(|size| Alter::half_sharps(size.into()));
    let arrow = || ARROWS.iter().find(|&&(known, _)| known == name).map(|&(_, smufl)| smufl);
    Glyph::named(ordinary.and_then(Glyph::ordinary_name).or_else(arrow).unwrap_or(name))
}

/// `None` for a sign of another microtonal system.
pub(super) fn half_sharps(name: &str) -> Option<i8> {
    let size = NAMES.iter().find(|&&(known, _)| known == name).map(|&(_, size)| size);
    size.or_else(|| Glyph::half_sharps(name))
}

pub(super) fn name_of(alter: Alter) -> Option<&'static str> {
    NAMES.iter().find(|&&(_, size)| Alter::half_sharps(size.into()) == alter).map(|&(name, _)| name)
}
