//! Changes the pitch of a `<note>`, and its sharp or flat.

use quick_xml::events::Event;

use super::naturals;
use super::state::Writer;
use crate::musicxml::signs;
use crate::score::{NoteId, OrdinaryKey, Part, Semitones};
use crate::theory::{Alter, Letter, Pitch, Spelling};
use crate::xml::{Span, Xml, attribute_range, tokens};

impl Writer<'_> {
    pub(super) fn write_pitches(&mut self, part: &Part, pitches: &[Pitch]) {
        let plan = &self.plan.parts[part.index];
        for (id, note) in part.notes.iter().enumerate() {
            let tuning = plan.tunings.as_ref().map(|tunings| tunings[id]);
            let drops_decimal = note.decimal_alter.is_some() && !self.plan.only_fixes;
            let is_changed = note.written != pitches[id].spelling || note.foreign_sign.is_some();
            let lacks_quarter_tone =
                !note.written.alter().is_whole() && note.decimal_alter.is_none();
            if is_changed || drops_decimal || lacks_quarter_tone || tuning.is_some() {
                self.write_pitch(part, id, pitches[id].spelling, tuning);
            }
        }
        for (content, key) in &self.spans.parts[part.index].foreign_keys {
            self.edits.replace(*content, &[&ordinary_key(key)]);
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
        let (source, note) = (self.source, &part.notes[id]);
        let Some(spans) = PitchSpans::of(self.xml.of_element(self.note_spans(part, id).pitch))
        else {
            return self.edits.fail();
        };
        if spelling.letter() != note.written.letter() {
            self.edits.replace(spans.step, &[&spelling.letter().name().to_string()]);
        }
        if spelling.octave() != note.written.octave() {
            self.edits.replace(spans.octave, &[&spelling.octave().to_string()]);
        }
        let semitones =
            tuning.map_or(spelling.alter().semitones(), |tuning| decimal(spelling.alter(), tuning));
        let element = format!("<alter>{semitones}</alter>");
        // Under another system's sign, the file may not have the sharps that the sign shows.
        let is_in_file = note.foreign_sign.is_none()
            && semitones as f32
                == note
                    .decimal_alter
                    .map_or(note.written.alter().semitones().trunc() as f32, Semitones::get);
        match (spans.alter.is_empty(), semitones == 0.0) {
            _ if is_in_file => {}
            (true, true) => {}
            (true, false) => self.edits.insert_element(source, spans.alter.start, &element),
            (false, true) => self.edits.remove_element(source, spans.alter),
            (false, false) => self.edits.replace(spans.alter, &[&element]),
        }
    }

    fn write_sign(&mut self, part: &Part, id: NoteId, sign: Option<Alter>, is_editorial: bool) {
        let (source, span) = (self.source, self.note_spans(part, id).sign);
        let extra = &self.spans.parts[part.index].extra_signs;
        let from_this_note = &extra[extra.partition_point(|&(note, _)| note < id)..];
        for &(_, element) in from_this_note.iter().take_while(|&&(note, _)| note == id) {
            self.edits.remove_element(source, element);
        }
        let attribute = if is_editorial { r#" editorial="yes""# } else { "" };
        let element = |name: &str| format!("<accidental{attribute}>{name}</accidental>");
        match (!span.is_empty(), sign.and_then(signs::name_of)) {
            (false, None) => {}
            (false, Some(name)) => self.edits.insert_element(source, span.start, &element(name)),
            (true, None) => self.edits.remove_element(source, span),
            (true, Some(name)) if is_editorial => self.edits.replace(span, &[&element(name)]),
            (true, Some(name)) => {
                let start_tag = reusable_start_tag(&source[span.range()]);
                self.edits
                    .replace(span, &[start_tag.unwrap_or("<accidental>"), name, "</accidental>"]);
            }
        }
    }
}

/// The places in a `<pitch>`.
#[derive(Default)]
struct PitchSpans {
    /// The content of `<step>`.
    step: Span,
    /// The whole `<alter>`, or an empty span where it would go.
    alter: Span,
    /// The content of `<octave>`.
    octave: Span,
}

impl PitchSpans {
    fn of(mut xml: Xml) -> Option<Self> {
        let mut spans = Self::default();
        let root = xml.root().ok()??;
        while let Some(tag) = xml.child(&root).ok()? {
            xml.skip(&tag).ok()?;
            match tag.name {
                "step" => spans.step = xml.content_span(&tag)?,
                "alter" => spans.alter = xml.element_span(&tag),
                "octave" => spans.octave = xml.content_span(&tag)?,
                _ => {}
            }
            if tag.name == "step" && spans.alter.is_empty() {
                spans.alter = Span::empty_at(xml.position());
            }
        }
        Some(spans)
    }
}

/// The content of a `<key>` with the sharps and flats of `key`, and none of its foreign signs.
fn ordinary_key(key: &OrdinaryKey) -> String {
    if let Some(fifths) = key.fifths() {
        return format!("<fifths>{fifths}</fifths>");
    }
    let is_sharp = |letter: &Letter| key.alter(*letter).semitones() > 0.0;
    let is_flat = |letter: &Letter| key.alter(*letter).semitones() < 0.0;
    let in_fifths = || "FCGDAEB".chars().filter_map(Letter::named);
    let entry = |letter: Letter| {
        let semitones = key.alter(letter).semitones();
        format!("<key-step>{}</key-step><key-alter>{semitones}</key-alter>", letter.name())
    };
    in_fifths().rev().filter(is_flat).chain(in_fifths().filter(is_sharp)).map(entry).collect()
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
