//! Reads time signatures, key signatures, clefs and barlines.

use std::num::NonZeroU16;

use super::state::{Metre, Reader, absurd_length};
use crate::mscx::pitch::{half_sharps, letter_of_step, top_line};
use crate::mscx::spans::KeySignSpans;
use crate::score::{OrdinaryKey, Time};
use crate::theory::{Alter, Glyph, Letter};
use crate::xml::{Result, Span, Tag};

impl<'a> Reader<'a, '_> {
    pub(super) fn time_signature(&mut self, element: &Tag<'a>) -> Result<()> {
        const NAMES: [&str; 4] = ["sigN", "sigD", "stretchN", "stretchD"];
        let (mut numbers, mut is_courtesy) = ([4, 4, 1, 1], self.at.moment.time > Time::ZERO);
        while let Some(tag) = self.xml.child(element)? {
            match NAMES.iter().position(|&name| name == tag.name) {
                Some(index) => numbers[index] = self.number::<NonZeroU16>(&tag)?.get(),
                None if tag.name == "isCourtesy" => is_courtesy |= self.flag(&tag)?,
                None => self.skip(&tag)?,
            }
        }
        let [beats, lower, stretch_above, stretch_below] =
            numbers.map(|number| Time::new(number.into(), 1));
        let metre = || {
            let stretch = stretch_above.over(stretch_below)?;
            let beat = Time::new(4, 1).over(lower)?.over(stretch)?;
            Some(Metre { bar: beats.times(beat)?, beat, stretch })
        };
        if !is_courtesy {
            self.at.metre = metre().ok_or_else(|| absurd_length(element))?;
        }
        Ok(())
    }

    pub(super) fn key_signature(&mut self, element: &Tag<'a>) -> Result<()> {
        let (mut fifths, mut shown_fifths, mut is_minor, mut is_courtesy) =
            (0_i8, None, false, false);
        let mut custom = Vec::new();
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "accidental" | "concertKey" => fifths = self.number(&tag)?,
                "actualKey" => shown_fifths = Some(self.number(&tag)?),
                "mode" => is_minor = self.xml.text(&tag)?.trim() == "minor",
                "isCourtesy" => is_courtesy = self.flag(&tag)?,
                "KeySym" | "CustDef" => custom.extend(self.custom_sign(&tag)?),
                _ => self.skip(&tag)?,
            }
        }
        let mut key = OrdinaryKey::of_fifths(shown_fifths.unwrap_or(fifths).into(), is_minor);
        self.set_custom_signs(&mut key, &custom);
        if !is_courtesy {
            self.out.keys.push((self.at.part, self.at.staff, self.at.moment, key));
        }
        Ok(())
    }

    /// Of several ordinary signs on one letter the last counts, but foreign ones multiply.
    fn set_custom_signs(&mut self, key: &mut OrdinaryKey, glyphs: &[(Letter, String)]) {
        for letter in Letter::all() {
            let names = || glyphs.iter().filter(|glyph| glyph.0 == letter).map(|(_, name)| name);
            if names().any(|name| half_sharps(name).is_none()) {
                let signs = &mut self.out.score.foreign_signs;
                let id = signs.add(names().cloned().collect(), Glyph::named);
                key.set_foreign(letter, signs.get(id).alter().unwrap_or(Alter::NATURAL), id);
            } else if let Some(alter) =
                names().next_back().and_then(|name| Glyph::named(name).alter)
            {
                key.set(letter, alter);
            }
        }
    }

    /// Reads one glyph of a custom key signature. `None` if it is no accidental.
    /// MuseScore 4 gives its letter, and MuseScore 3 its distance below the top line in spaces.
    fn custom_sign(&mut self, element: &Tag<'a>) -> Result<Option<(Letter, String)>> {
        let moment = self.at.moment;
        let top = self.staff_spans().and_then(|staff| *staff.top_lines.at(moment)?);
        let (mut name, mut name_span, mut step) = (String::new(), Span::default(), None);
        while let Some(tag) = self.xml.child(element)? {
            let number = |name: &str| self.xml.attribute(&tag, name)?.parse::<f32>().ok();
            match tag.name {
                "def" => step = number("degree").map(|degree| degree as i32),
                "pos" => {
                    step =
                        number("y").zip(top).map(|(y, top)| (top as f32 - 2.0 * y).round() as i32)
                }
                _ => {}
            }
            let text = self.xml.text(&tag)?;
            if tag.name == "sym" {
                (name, name_span) = (text.trim().to_owned(), self.xml.element_span(&tag));
            }
        }
        let letter = step.and_then(|step| letter_of_step(step.into()));
        let (Some(letter), true) = (letter, Glyph::is_accidental(&name)) else { return Ok(None) };
        if half_sharps(&name).is_none() {
            let (element, alter) = (self.xml.element_span(element), Glyph::named(&name).alter);
            self.out.spans.foreign_key_signs.push(KeySignSpans { element, name: name_span, alter });
        }
        Ok(Some((letter, name)))
    }

    pub(super) fn clef(&mut self, element: &Tag<'a>) -> Result<()> {
        let shown =
            if self.out.spans.is_concert_pitch { "concertClefType" } else { "transposingClefType" };
        let (name, staff, moment) =
            (self.child_text(element, shown)?, self.at.staff, self.at.moment);
        self.part().interruptions.set(Some(staff), moment, ());
        if let Some(staff) = self.staff_spans() {
            staff.top_lines.set(moment, top_line(&name));
        }
        Ok(())
    }

    pub(super) fn barline(&mut self, element: &Tag<'a>) -> Result<()> {
        let (mut is_double, mut is_visible) = (false, true);
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "subtype" => is_double = matches!(self.xml.text(&tag)?.trim(), "double" | "end"),
                "visible" => is_visible = self.flag(&tag)?,
                _ => self.skip(&tag)?,
            }
        }
        // A barline inside the bar is followed by more notes. One at its end interrupts nothing.
        let moment = self.at.moment;
        if moment.time > Time::ZERO {
            self.at.next_markers.new_section |= is_double;
            self.at.next_markers.hidden_barline = !is_visible;
            let staff = self.at.staff;
            self.part().interruptions.set(Some(staff), moment, ());
        }
        Ok(())
    }
}
