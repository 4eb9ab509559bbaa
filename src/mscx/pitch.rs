//! How MuseScore stores pitches, sharps and flats, and clefs.

use std::ops::RangeInclusive;

use crate::theory::{Alter, Glyph, GlyphValue, Letter, PitchClass, SignSystem, Spelling};

/// A tonal pitch class, or `tpc`, is a spelling counted in fifths. This is C.
const TPC_OF_C: i64 = 14;
/// From F double flat to B double sharp, which every version of MuseScore reads.
pub(super) const USUAL_TPCS: RangeInclusive<i64> = -1..=33;
const MIDI_A4: i64 = 69;

/// How the names of clefs start, and the note on each one's top line in steps above middle C.
/// A longer name comes before any that it starts with.
const CLEFS: [(&str, i64); 12] = [
    ("G15", 10),
    ("G1", 12),
    ("G", 10),
    ("F3", 0),
    ("F5", -4),
    ("F", -2),
    ("C1", 8),
    ("C2", 6),
    ("C3", 4),
    ("C4", 2),
    ("C5", 0),
    ("C_19C", 3),
];

pub(super) fn class_of_tpc(tpc: i64) -> PitchClass {
    PitchClass::fifths_above_c(tpc - TPC_OF_C)
}

/// `spelling` must have a whole number of sharps or flats.
pub(super) fn tpc(spelling: Spelling) -> i64 {
    (spelling - PitchClass::fifths_above_c(0).in_octave(4)).fifths() + TPC_OF_C
}

/// The MIDI number of a spelling with a whole number of sharps or flats.
pub(super) fn midi(spelling: Spelling) -> i64 {
    MIDI_A4 + ((spelling - Spelling::A4).tempered_cents() / 100.0).round() as i64
}

/// The note of a class that lies nearest to a MIDI number. Where the two disagree, MuseScore
/// believes the spelling.
pub(super) fn nearest(class: PitchClass, midi_number: i64) -> Spelling {
    class.in_octave(4 + (midi_number - midi(class.in_octave(4)) + 6).div_euclid(12))
}

/// The size of a sign in half sharps. `None` for a sign of another microtonal system.
pub(super) fn half_sharps(name: &str) -> Option<i8> {
    Glyph::half_sharps(name)
}

pub(super) fn sign_name(alter: Alter) -> Option<&'static str> {
    Glyph::ordinary_name(alter)
}

/// The cents that MuseScore 4.2 and later add in playback for an accidental of another system. NaN
/// if that is not known, or differs between versions.
pub(super) fn played_cents(name: &str) -> f32 {
    /// The combining signs play with the values that they had in HEJI before 2020.
    const COMBINING: [(&str, f32); 4] =
        [("17Schisma", 6.8), ("19Schisma", 3.4), ("23Limit29LimitComma", 16.5), ("31Schisma", 1.7)];
    let glyph = Glyph::named(name);
    match (&glyph.value, COMBINING.iter().find(|(end, _)| name.ends_with(end))) {
        (_, Some(&(_, cents))) if name.contains("Lower") => -cents,
        (_, Some(&(_, cents))) => cents,
        (GlyphValue::Exact(SignSystem::Heji, _), _) => 0.0,
        (GlyphValue::Exact(SignSystem::Sagittal, comma), _) => {
            let natural = Spelling::A4;
            let sharps = natural.with_alter(glyph.alter.unwrap_or(Alter::NATURAL)) - natural;
            (sharps.cents() + comma.cents()) as f32
        }
        _ if ["Tempered", "Mucenneb", "Bakiye"].iter().any(|word| name.contains(word)) => 0.0,
        _ => f32::NAN,
    }
}

/// The letter so many steps above C.
pub(super) fn letter_of_step(step: i64) -> Option<Letter> {
    Letter::all().find(|letter| letter.index() as i64 == step.rem_euclid(7))
}

/// The note on the top line of the staff, in steps above middle C. `None` for the clefs of
/// percussion and tablature.
pub(super) fn top_line(clef: &str) -> Option<i64> {
    let clef = clef.trim();
    let &(_, step) = CLEFS.iter().find(|(start, _)| clef.starts_with(start))?;
    let shifts = [("8va", 1), ("8vb", -1), ("8VB", -1), ("15ma", 2), ("15mb", -2)];
    let octaves = shifts.iter().find(|(name, _)| clef.contains(name)).map_or(0, |&(_, by)| by);
    Some(step + 7 * octaves)
}

#[test]
fn the_octave_follows_the_letter() {
    assert_eq!(nearest(class_of_tpc(26), 60).to_string(), "B#3");
    assert_eq!(nearest(class_of_tpc(7), 59).to_string(), "Cb4");
    for number in USUAL_TPCS {
        let spelling = class_of_tpc(number).in_octave(2);
        assert_eq!(nearest(class_of_tpc(tpc(spelling)), midi(spelling)), spelling);
    }
}
