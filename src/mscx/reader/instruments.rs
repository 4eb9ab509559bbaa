//! Reads a `<Part>`, which declares an instrument and its staves, and later changes of instrument.

use super::state::{Instrument, Reader, StaffDeclaration};
use crate::mscx::text::escaped_words;
use crate::score::Moment;
use crate::theory::Pythagorean;
use crate::xml::{Result, Tag};

impl<'a> Reader<'a, '_> {
    pub(super) fn instrument_and_staves(&mut self, part: &Tag<'a>) -> Result<()> {
        let (mut instrument, mut track_name) = (Instrument::default(), String::new());
        while let Some(tag) = self.xml.child(part)? {
            match tag.name {
                "Staff" => self.staff_declaration(&tag)?,
                "trackName" => track_name = self.name(tag)?,
                "Instrument" => instrument = self.instrument(&tag)?,
                _ => self.xml.skip(&tag)?,
            }
        }
        if instrument.name.is_empty() {
            instrument.name = track_name;
        }
        if instrument.name.is_empty() {
            instrument.name = format!("Part {}", self.instruments.len() + 1);
        }
        self.instruments.push(instrument);
        Ok(())
    }

    /// Reads the `<Instrument>` of an `<InstrumentChange>`. It holds for all staves of the part.
    pub(super) fn new_instrument(&mut self, element: &Tag<'a>) -> Result<()> {
        let new = self.instrument(element)?;
        if !self.at.is_in_multi_bar_rest {
            let interval = new.transpositions.at(Moment::START).copied().unwrap_or_default();
            let index = self.staves[self.at.staff_index].instrument;
            self.instruments[index].transpositions.set(self.at.moment, interval);
            self.at.is_unpitched = new.is_drum_kit;
        }
        Ok(())
    }

    fn instrument(&mut self, element: &Tag<'a>) -> Result<Instrument> {
        let (mut instrument, mut steps, mut semitones) = (Instrument::default(), 0_i8, 0_i8);
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "longName" => instrument.name = self.name(tag)?,
                "transposeDiatonic" => steps = self.number(&tag)?,
                "transposeChromatic" => semitones = self.number(&tag)?,
                "useDrumset" => instrument.is_drum_kit = self.flag(&tag)?,
                _ => self.xml.skip(&tag)?,
            }
        }
        let interval = Pythagorean::of_transposition(Some(steps.into()), semitones.into());
        instrument.transpositions.set(Moment::START, interval);
        Ok(instrument)
    }

    fn name(&mut self, tag: Tag<'a>) -> Result<String> {
        Ok(escaped_words(self.xml, tag)?.split_whitespace().collect::<Vec<&str>>().join(" "))
    }

    fn staff_declaration(&mut self, element: &Tag<'a>) -> Result<()> {
        let mut staff =
            StaffDeclaration { instrument: self.instruments.len(), ..StaffDeclaration::default() };
        while let Some(tag) = self.xml.child(element)? {
            if tag.name == "StaffType" {
                staff.is_percussion = self.xml.has(&tag, "group", "percussion");
                staff.is_tablature = self.xml.has(&tag, "group", "tablature");
            }
            let text = self.xml.text(&tag)?;
            match tag.name {
                "eid" => staff.id = Some(text),
                "linkedTo" => staff.linked_to.push(text),
                "defaultClef" => staff.clefs = [Some(text.clone()), Some(text)],
                "defaultConcertClef" => staff.clefs[0] = Some(text),
                "defaultTransposingClef" => staff.clefs[1] = Some(text),
                "voicesVisibility" => self.out.spans.omits_voices = true,
                _ => {}
            }
        }
        self.staves.push(staff);
        Ok(())
    }
}
