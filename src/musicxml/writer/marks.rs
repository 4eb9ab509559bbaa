//! Adds marks as fingerings, and spacers beside them in chords.
//!
//! MuseScore stacks a chord's fingerings in pitch order. A spacer on each unmarked note keeps the
//! marks in line with their notes.

use rustc_hash::FxHashMap;

use super::state::Writer;
use super::texts::TAG_REFERENCE;
use crate::engine::Analysis;
use crate::score::{Meaning, Note, NoteId, Part, TextId};
use crate::theory::Accidental;

const SPACER: &str = "•";

impl Writer<'_> {
    pub(super) fn write_marks(&mut self, analysis: &Analysis) {
        let mut spacers: Vec<Vec<(NoteId, TextId)>> = vec![Vec::new(); self.score.parts.len()];
        for (id, text, meaning) in self.score.annotations() {
            if let (Meaning::Spacer, Some(note), Some(part)) =
                (meaning, text.kind.fingered_note(), text.place.part())
            {
                spacers[part].push((note, id));
            }
        }
        for (part, spacers) in self.score.parts.iter().zip(&spacers) {
            let old_marks = &analysis.parts[part.index].notation.marks;
            let mut needs_spacer = self.spacers_wanted(part, old_marks, spacers);
            for &(note, text) in spacers {
                if !std::mem::take(&mut needs_spacer[note]) {
                    self.texts.remove(text);
                }
            }
            self.add_figures(part, &needs_spacer);
        }
    }

    /// For each note, whether it should have a spacer. A fix leaves alone the chords whose marks
    /// it does not change.
    fn spacers_wanted(
        &self,
        part: &Part,
        old_marks: &[Option<Accidental>],
        old_spacers: &[(NoteId, TextId)],
    ) -> Vec<bool> {
        let marks = &self.plan.parts[part.index].marks;
        let had_spacer =
            |id: NoteId| old_spacers.binary_search_by_key(&id, |&(note, _)| note).is_ok();
        let mut wanted = vec![false; marks.len()];
        for chord in part.chords() {
            let is_unchanged =
                self.plan.only_fixes && old_marks[chord.clone()] == marks[chord.clone()];
            let has_mark = marks[chord.clone()].iter().any(Option::is_some);
            for id in chord.filter(|&id| marks[id].is_none()) {
                wanted[id] = if is_unchanged { had_spacer(id) } else { has_mark };
            }
        }
        wanted
    }

    fn add_figures(&mut self, part: &Part, needs_spacer: &[bool]) {
        let style = self.options.style.unwrap_or_default();
        let marks = &self.plan.parts[part.index].marks;
        let needs_mark = &self.plan.texts.parts[part.index].needs_mark;
        let mut elements: FxHashMap<(Option<&Accidental>, bool), String> = FxHashMap::default();
        for id in (0..part.notes.len()).filter(|&id| needs_mark[id] || needs_spacer[id]) {
            let (note, mark) = (&part.notes[id], marks[id].as_ref());
            let element = elements.entry((mark, note.is_hidden)).or_insert_with(|| {
                let figure = mark.map_or_else(|| SPACER.to_owned(), |mark| mark.mark(style));
                self.fingering(note, r#" font-weight="bold""#, &format!("{TAG_REFERENCE}{figure}"))
            });
            let offset = self.note_spans(part, id).notations_end;
            self.edits.insert_element(self.source, offset, element);
        }
    }

    /// A fingering in a `<notations>` of its own, hidden if its note is.
    pub(super) fn fingering(&self, note: &Note, attributes: &str, text: &str) -> String {
        let is_hidden = note.is_hidden && self.spans.can_hide_notations;
        let hidden = if is_hidden { r#" print-object="no""# } else { "" };
        format!(
            "<notations{hidden}><technical><fingering{attributes}>{text}</fingering></technical></notations>"
        )
    }
}
