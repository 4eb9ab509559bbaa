//! Reads `<attributes>`: divisions, time and key signatures, clefs and transpositions.

use super::scanner::Scanner;
use crate::diagnostic::Code;
use crate::musicxml::signs;
use crate::score::{OrdinaryKey, Staff, Time, whole_sharps};
use crate::theory::{Alter, Letter, Pythagorean};
use crate::xml::{ReadError, Result, Tag};

/// No key, transposition or `<alter>` comes near this.
const LARGEST_NUMBER: f64 = 1000.0;

/// Reads a decimal number of a sensible size. An empty element counts as 0.
pub(super) fn decimal(text: &str) -> Option<f64> {
    if text.is_empty() {
        return Some(0.0);
    }
    text.parse().ok().filter(|number: &f64| number.abs() <= LARGEST_NUMBER)
}

pub(super) fn letter(text: &str) -> Option<Letter> {
    Letter::named(text.parse().ok()?)
}

/// Rounds semitones to whole sharps or flats, but keeps an exact number of quarter tones.
pub(super) fn nearest_alter(semitones: f64) -> Alter {
    match (semitones * 2.0).fract() {
        0.0 => Alter::half_sharps((semitones * 2.0) as i64),
        _ => Alter::sharps(semitones.round() as i64),
    }
}

impl<'a> Scanner<'a> {
    pub(super) fn attributes(&mut self, attributes: &Tag<'a>) -> Result<()> {
        while let Some(tag) = self.xml.child(attributes)? {
            let staff: Option<Staff> =
                self.xml.attribute(&tag, "number").and_then(|text| text.parse().ok());
            let now = self.now();
            match tag.name {
                "divisions" => {
                    let divisions = self.duration(&tag)?;
                    self.state.divisions = (divisions > Time::ZERO).then_some(divisions);
                }
                "staves" => {
                    let staves = self.xml.text(&tag)?.trim().parse().unwrap_or(1);
                    self.current_part().staves = self.current_part().staves.max(staves);
                }
                "time" => self.time_signature(&tag)?,
                "key" => {
                    let key = self.key(&tag)?;
                    self.current_part().keys.set(staff, now, key);
                }
                "transpose" => {
                    let interval = self.transposition(&tag)?;
                    self.current_part().transpositions.set(staff, now, interval);
                }
                "for-part" => self.for_part(&tag)?,
                "clef" => self.clef(&tag, staff.unwrap_or(1))?,
                _ => self.xml.skip(&tag)?,
            }
        }
        Ok(())
    }

    /// In a score at concert pitch, this says how a part made from it would be transposed. It
    /// never applies to the notes of the file.
    fn for_part(&mut self, element: &Tag<'a>) -> Result<()> {
        while let Some(tag) = self.xml.child(element)? {
            if tag.name != "part-transpose" {
                self.xml.skip(&tag)?;
                continue;
            }
            while let Some(child) = self.xml.child(&tag)? {
                let number = decimal(self.xml.text(&child)?.trim()).unwrap_or_default();
                self.current_part().is_untransposed |=
                    child.name == "chromatic" && number % 12.0 != 0.0;
            }
        }
        Ok(())
    }

    fn clef(&mut self, clef: &Tag<'a>, staff: Staff) -> Result<()> {
        let now = self.now();
        self.current_part().interruptions.set(Some(staff), now, ());
        while let Some(tag) = self.xml.child(clef)? {
            if self.xml.text(&tag)?.trim() == "TAB"
                && !self.current_part().tablature.contains(&staff)
            {
                self.current_part().tablature.push(staff);
            }
        }
        Ok(())
    }

    /// A time signature that cannot be read is not an error, since it is only used to number
    /// the beats and to recognise a bar that is split in two.
    fn time_signature(&mut self, time: &Tag<'a>) -> Result<()> {
        let mut metre: Option<(Time, Time)> = None;
        let mut beats = None;
        while let Some(tag) = self.xml.child(time)? {
            let text = self.xml.text(&tag)?;
            let sum =
                text.split('+').try_fold(Time::ZERO, |sum, term| sum.plus(Time::parse(term)?));
            match (tag.name, sum.filter(|&sum| sum > Time::ZERO)) {
                ("beats", count) => beats = count,
                ("beat-type", Some(lower)) => metre = extended(metre, beats, lower),
                _ => {}
            }
        }
        self.state.metre = metre;
        self.bar().beat = metre.map_or(Time::QUARTER, |(_, beat)| beat);
        Ok(())
    }

    fn key(&mut self, element: &Tag<'a>) -> Result<OrdinaryKey> {
        let (mut key, mut fifths, mut step) = (OrdinaryKey::default(), None, None);
        let (mut semitones, mut glyphs) = (0.0, Vec::new());
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "fifths" => {
                    fifths = Some((self.xml.value(&tag, "a number", decimal)? as i64, false))
                }
                "mode" => {
                    let is_minor = self.xml.text(&tag)?.trim() == "minor";
                    fifths = fifths.map(|(fifths, _)| (fifths, is_minor));
                }
                "key-step" => step = Some(self.xml.value(&tag, "a letter from A to G", letter)?),
                "key-alter" => {
                    semitones = self.xml.value(&tag, "a number", decimal)?;
                    step.into_iter().for_each(|letter| key.set(letter, nearest_alter(semitones)));
                }
                "key-accidental" => {
                    let name = self.sign_name(&tag)?.into_owned();
                    glyphs.extend(step.map(|letter| (letter, semitones, name)));
                }
                _ => self.xml.skip(&tag)?,
            }
        }
        if let Some((fifths, is_minor)) = fifths {
            return Ok(OrdinaryKey::of_fifths(fifths, is_minor));
        }
        if self.set_foreign_signs(&mut key, &glyphs) {
            let content = self.xml.content_span(element).unwrap_or_default();
            self.current_spans().foreign_keys.push((content, key));
        }
        Ok(key)
    }

    /// `glyphs` has each `<key-accidental>` with its letter and its `<key-alter>`. Returns whether
    /// any is of another system.
    fn set_foreign_signs(
        &mut self,
        key: &mut OrdinaryKey,
        glyphs: &[(Letter, f64, String)],
    ) -> bool {
        let mut has_any = false;
        for letter in Letter::all() {
            let on_letter = || glyphs.iter().filter(|glyph| glyph.0 == letter);
            let Some(&(_, semitones, _)) =
                on_letter().find(|(.., name)| signs::half_sharps(name).is_none())
            else {
                continue;
            };
            let names = on_letter().map(|(.., name)| name.clone()).collect();
            let id = self.score.foreign_signs.add(names, signs::glyph);
            let sign = self.score.foreign_signs.get(id);
            let alter = sign.alter().unwrap_or_else(|| match sign.comma_semitones() {
                Some(comma) => whole_sharps(semitones, comma),
                None => Alter::sharps(semitones as i64),
            });
            key.set_foreign(letter, alter, id);
            has_any = true;
        }
        has_any
    }

    fn transposition(&mut self, transpose: &Tag<'a>) -> Result<Pythagorean> {
        let (mut steps, mut semitones, mut octaves) = (None, 0, 0);
        while let Some(tag) = self.xml.child(transpose)? {
            let mut number = || self.xml.value(&tag, "a number", decimal);
            match tag.name {
                "diatonic" => steps = Some(number()?.round() as i64),
                "chromatic" => semitones = whole_semitones(number()?, &tag)?,
                "octave-change" => octaves = number()?.round() as i64,
                _ => self.xml.skip(&tag)?,
            }
        }
        Ok(Pythagorean::of_transposition(steps, semitones) + Pythagorean::OCTAVE * octaves)
    }
}

fn whole_semitones(semitones: f64, chromatic: &Tag) -> Result<i64> {
    if semitones.fract() == 0.0 {
        return Ok(semitones as i64);
    }
    let message =
        format!("this instrument transposes by {semitones} semitones, which is no exact interval");
    let help = "set its transposition to whole semitones, and give its notes ratios for the rest";
    Err(ReadError::new(Code::FractionalTransposition, message, help).at(chromatic.span.start))
}

/// Adds `beats` over `lower` to a time signature, which may be a sum such as 3/8 + 2/4.
fn extended(metre: Option<(Time, Time)>, beats: Option<Time>, lower: Time) -> Option<(Time, Time)> {
    let beat = Time::new(4, 1).over(lower)?;
    let (length, first_beat) = metre.unwrap_or((Time::ZERO, beat));
    Some((length.plus(beats?.times(beat)?)?, first_beat))
}
