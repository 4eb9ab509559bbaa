//! Edits within a `<note>`: its pitch, its sign and its mark.

use rustc_hash::FxHashMap;

use super::{TAG_REFERENCE, Writer, naturals};
use crate::engine::{PartPlan, PartReading, Plan, Reading};
use crate::options::Marks;
use crate::score::{Meaning, Note, NoteId, Part, Score, SignKind, TAG, TextId};
use crate::theory::{Accidental, Alter, Pitch, Spelling};

/// Holds a note's place in MuseScore's stack of a chord's fingerings.
const SPACER: &str = "•";

impl Writer<'_> {
    pub(super) fn write_pitches(&mut self, part: &Part, pitches: &[Pitch], plan: &PartPlan) {
        for (id, note) in part.notes.iter().enumerate() {
            let tuning = plan.tunings.as_ref().map(|tunings| tunings[id]);
            let drops_decimal = note.decimal_alter.is_some() && !self.only_mends;
            if note.written != pitches[id].spelling || drops_decimal || tuning.is_some() {
                self.write_pitch(note, pitches[id].spelling, tuning);
            }
        }
        let mut endangered = naturals::endangered(part, pitches);
        for &(id, sign) in &plan.signs {
            self.write_sign(&part.notes[id], sign, endangered.remove(&id));
        }
        for note in endangered.into_iter().map(|id| &part.notes[id]) {
            if !self.only_mends && note.sign.is_some_and(|sign| !sign.is_deliberate) {
                self.write_sign(note, Some(Alter::NATURAL), true);
            }
        }
    }

    fn write_pitch(&mut self, note: &Note, spelling: Spelling, tuning: Option<f64>) {
        let (source, spans) = (self.score.source, note.spans);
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

    fn write_sign(&mut self, note: &Note, sign: Option<Alter>, is_editorial: bool) {
        let (source, span) = (self.score.source, note.spans.sign);
        let attribute = if is_editorial { r#" editorial="yes""# } else { "" };
        let element = |name: &str| format!("<accidental{attribute}>{name}</accidental>");
        match (note.sign, sign.and_then(SignKind::name_of)) {
            (None, None) => {}
            (None, Some(name)) => self.edits.insert_element(source, span.start, &element(name)),
            (Some(_), None) => self.edits.remove_element(source, span),
            (Some(_), Some(name)) if is_editorial => self.edits.replace(span, &[&element(name)]),
            (Some(_), Some(name)) => {
                // A `smufl` attribute would go on naming the old glyph.
                let old = source[span.range()].split_inclusive('>').next();
                let start_tag = old.filter(|tag| !tag.contains("smufl") && !tag.ends_with("/>"));
                self.edits
                    .replace(span, &[start_tag.unwrap_or("<accidental>"), name, "</accidental>"]);
            }
        }
    }

    pub(super) fn write_marks(&mut self, reading: &Reading, plan: &Plan) {
        let mut spacers: Vec<Vec<(NoteId, TextId)>> = vec![Vec::new(); plan.parts.len()];
        for (id, text, meaning) in self.score.annotations() {
            if let (Meaning::Spacer, Some(note), Some(part)) =
                (meaning, text.carrier.fingered_note(), text.place.part())
            {
                spacers[part].push((note, id));
            }
        }
        for (index, part) in self.score.parts.iter().enumerate() {
            let marks = &plan.parts[index].marks;
            let mut missing = figures_needed(part, marks);
            if self.only_mends {
                leave_unchanged_chords(
                    part,
                    &reading.parts[index].notation.marks,
                    marks,
                    &spacers[index],
                    &mut missing,
                );
            }
            for &(note, text) in &spacers[index] {
                if marks[note].is_some() || !std::mem::take(&mut missing[note]) {
                    self.texts.remove(text);
                }
            }
            self.keep_right_marks(&reading.parts[index], marks, &mut missing);
            self.add_figures(part, marks, &missing);
        }
    }

    /// Leaves each mark of the input that the plan has too, and removes the rest.
    fn keep_right_marks(
        &mut self,
        read: &PartReading,
        marks: &[Option<Accidental>],
        missing: &mut [bool],
    ) {
        for &(note, id) in &read.notation.mark_texts {
            let Meaning::Figure(figure) = self.score.meaning(&self.score.texts[id]) else {
                continue;
            };
            match figure.accidental.as_ref().ok().filter(|&its| Some(its) == marks[note].as_ref()) {
                Some(accidental) if std::mem::take(&mut missing[note]) => {
                    self.restyle(id, accidental)
                }
                _ => self.texts.remove(id),
            }
        }
    }

    /// Rewrites a mark or a line's words, if they say something else, have the wrong style, or
    /// need a tag to be read again.
    pub(super) fn restyle(&mut self, id: TextId, accidental: &Accidental) {
        let text = &self.score.texts[id];
        let Meaning::Figure(figure) = self.score.meaning(text) else { return };
        let is_misread_untagged =
            self.options.marks == Marks::All || self.options.keep_ratios || self.says_tagged_only;
        let lacks_tag = is_misread_untagged && !self.only_mends && !figure.is_tagged;
        let is_wrong =
            figure.accidental.as_ref() != Ok(accidental) || self.only_mends && !figure.is_reduced;
        let styled = || format!("{TAG}{}", accidental.mark(self.options.style.unwrap_or_default()));
        if lacks_tag || is_wrong || self.options.style.is_some() && text.content != styled() {
            self.texts.rewrite(id, 0..text.content.len(), styled());
        }
    }

    fn add_figures(&mut self, part: &Part, marks: &[Option<Accidental>], missing: &[bool]) {
        let style = self.options.style.unwrap_or_default();
        let mut elements: FxHashMap<(Option<&Accidental>, bool), String> = FxHashMap::default();
        for (id, note) in part.notes.iter().enumerate().filter(|&(id, _)| missing[id]) {
            let element =
                elements.entry((marks[id].as_ref(), note.is_hidden)).or_insert_with(|| {
                    let figure = marks[id]
                        .as_ref()
                        .map_or_else(|| SPACER.to_owned(), |mark| mark.mark(style));
                    fingering(
                        self.score,
                        note,
                        r#" font-weight="bold""#,
                        &format!("{TAG_REFERENCE}{figure}"),
                    )
                });
            self.edits.insert_element(self.score.source, note.spans.notations_end, element);
        }
    }
}

/// A fingering in a `<notations>` of its own, hidden if its note is.
pub(super) fn fingering(score: &Score, note: &Note, attributes: &str, text: &str) -> String {
    let hidden =
        if note.is_hidden && score.can_hide_notations { r#" print-object="no""# } else { "" };
    format!(
        "<notations{hidden}><technical><fingering{attributes}>{text}</fingering></technical></notations>"
    )
}

/// For each note, whether it needs a mark or a spacer.
fn figures_needed(part: &Part, marks: &[Option<Accidental>]) -> Vec<bool> {
    let mut needed = vec![false; marks.len()];
    for chord in part.chords().filter(|chord| marks[chord.clone()].iter().any(Option::is_some)) {
        needed[chord].fill(true);
    }
    needed
}

/// Lets each chord whose marks stay as they were keep just the spacers that it has.
fn leave_unchanged_chords(
    part: &Part,
    old: &[Option<Accidental>],
    new: &[Option<Accidental>],
    spacers: &[(NoteId, TextId)],
    needed: &mut [bool],
) {
    for id in part.chords().filter(|chord| old[chord.clone()] == new[chord.clone()]).flatten() {
        needed[id] =
            new[id].is_some() || spacers.binary_search_by_key(&id, |&(note, _)| note).is_ok();
    }
}

/// An `<alter>` with a tuning in it, to a hundredth of a cent.
fn decimal(alter: Alter, tuning: f64) -> f64 {
    let steps = ((alter.semitones() + tuning) * 1e4).round();
    // A whole or half number would be read back as another sharp or flat.
    let is_misleading = steps % 5e3 == 0.0 && steps != alter.semitones() * 1e4;
    (steps + f64::from(u8::from(is_misleading))) / 1e4
}
