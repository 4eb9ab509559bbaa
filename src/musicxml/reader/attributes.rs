//! Reads `<attributes>`: divisions, time and key signatures, clefs and transpositions.

use super::scanner::Scanner;
use crate::score::{OrdinaryKey, Staff, Time};
use crate::theory::{Alter, Letter, Pythagorean};
use crate::xml::{Result, Tag};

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
                "clef" => self.clef(&tag, staff.unwrap_or(1))?,
                _ => self.xml.skip(&tag)?,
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
                    let alter = nearest_alter(self.xml.value(&tag, "a number", decimal)?);
                    step.into_iter().for_each(|letter| key.set(letter, alter));
                }
                _ => self.xml.skip(&tag)?,
            }
        }
        Ok(fifths.map_or(key, |(fifths, is_minor)| OrdinaryKey::of_fifths(fifths, is_minor)))
    }

    fn transposition(&mut self, transpose: &Tag<'a>) -> Result<Pythagorean> {
        let (mut steps, mut semitones, mut octaves) = (None, 0, 0);
        while let Some(tag) = self.xml.child(transpose)? {
            let mut number = || self.xml.value(&tag, "a number", decimal).map(|n| n.round() as i64);
            match tag.name {
                "diatonic" => steps = Some(number()?),
                "chromatic" => semitones = number()?,
                "octave-change" => octaves = number()?,
                _ => self.xml.skip(&tag)?,
            }
        }
        Ok(Pythagorean::of_transposition(steps, semitones) + Pythagorean::OCTAVE * octaves)
    }
}

/// Adds `beats` over `lower` to a time signature, which may be a sum such as 3/8 + 2/4.
fn extended(metre: Option<(Time, Time)>, beats: Option<Time>, lower: Time) -> Option<(Time, Time)> {
    let beat = Time::new(4, 1).over(lower)?;
    let (length, first_beat) = metre.unwrap_or((Time::ZERO, beat));
    Some((length.plus(beats?.times(beat)?)?, first_beat))
}
