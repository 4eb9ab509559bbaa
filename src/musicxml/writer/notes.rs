//! Changes the pitch of a `<note>`, and its sharp or flat.

use quick_xml::events::Event;

use super::naturals;
use super::state::Writer;
use crate::musicxml::signs;
use crate::score::{NoteId, Part};
use crate::theory::{Alter, Pitch, Spelling};
use crate::xml::{attribute_range, tokens};

impl Writer<'_> {
    pub(super) fn write_pitches(&mut self, part: &Part, pitches: &[Pitch]) {
        let plan = &self.plan.parts[part.index];
        for (id, note) in part.notes.iter().enumerate() {
            let tuning = plan.tunings.as_ref().map(|tunings| tunings[id]);
            let drops_decimal = note.decimal_alter.is_some() && !self.plan.only_fixes;
            if note.written != pitches[id].spelling || drops_decimal || tuning.is_some() {
                self.write_pitch(part, id, pitches[id].spelling, tuning);
            }
        }
        let mut needs_editorial = naturals::dropped_by_musescore(part, pitches);
        for &(id, sign) in &plan.signs {
            self.write_sign(part, id, sign, needs_editorial.remove(&id));
        }
        for id in needs_editorial {
            if !self.plan.only_fixes && part.notes[id].sign.is_some_and(|sign| !sign.is_deliberate)
            {
                self.write_sign(part, id, Some(Alter::NATURAL), true);
            }
        }
    }

    fn write_pitch(&mut self, part: &Part, id: NoteId, spelling: Spelling, tuning: Option<f64>) {
        let (source, note, spans) = (self.source, &part.notes[id], self.note_spans(part, id));
        if spelling.letter() != note.written.letter() {
            self.edits.replace(spans.step, &[&spelling.letter().name().to_string()]);
        }
        if spelling.octave() != note.written.octave() {
            self.edits.replace(spans.octave, &[&spelling.octave().to_string()]);
        }
        let semitones =
            tuning.map_or(spelling.alter().semitones(), |tuning| decimal(spelling.alter(), tuning));
        let element = format!("<alter>{semitones}</alter>");
        match (spans.alter.is_empty(), semitones == 0.0) {
            _ if semitones as f32
                == note.decimal_alter.unwrap_or(note.written.alter().semitones() as f32) => {}
            (true, _) => self.edits.insert_element(source, spans.alter.start, &element),
            (false, true) => self.edits.remove_element(source, spans.alter),
            (false, false) => self.edits.replace(spans.alter, &[&element]),
        }
    }

    fn write_sign(&mut self, part: &Part, id: NoteId, sign: Option<Alter>, is_editorial: bool) {
        let (source, note, span) = (self.source, &part.notes[id], self.note_spans(part, id).sign);
        let attribute = if is_editorial { r#" editorial="yes""# } else { "" };
        let element = |name: &str| format!("<accidental{attribute}>{name}</accidental>");
        match (note.sign, sign.and_then(signs::name_of)) {
            (None, None) => {}
            (None, Some(name)) => self.edits.insert_element(source, span.start, &element(name)),
            (Some(_), None) => self.edits.remove_element(source, span),
            (Some(_), Some(name)) if is_editorial => self.edits.replace(span, &[&element(name)]),
            (Some(_), Some(name)) => {
                let start_tag = reusable_start_tag(&source[span.range()]);
                self.edits
                    .replace(span, &[start_tag.unwrap_or("<accidental>"), name, "</accidental>"]);
            }
        }
    }
}

/// The start tag of an `<accidental>`, if it can stay when the sign changes. One with a `smufl`
/// attribute cannot, because that would still name the old glyph.
fn reusable_start_tag(element: &str) -> Option<&str> {
    let first = tokens(element).next()?;
    let Event::Start(tag) = &first.event else { return None };
    attribute_range(tag, "smufl").is_none().then_some(first.raw)
}

/// An `<alter>` with a tuning in it, to a hundredth of a cent.
fn decimal(alter: Alter, tuning: f64) -> f64 {
    let steps = ((alter.semitones() + tuning) * 1e4).round();
    // A whole or half number would be read back as another sharp or flat.
    let is_misleading = steps % 5e3 == 0.0 && steps != alter.semitones() * 1e4;
    (steps + f64::from(u8::from(is_misleading))) / 1e4
}
