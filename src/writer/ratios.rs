//! Takes ratios out of a score, and puts them in.

use super::Writer;
use super::notes::fingering;
use crate::engine::{PartPlan, RatioLabel};
use crate::score::{Meaning, Part};

impl Writer<'_> {
    pub(super) fn remove_ratios(&mut self) {
        for (id, text, meaning) in self.score.annotations() {
            let is_pitched =
                text.place.part().is_some_and(|part| !self.score.parts[part].notes.is_empty());
            if is_pitched && matches!(meaning, Meaning::Ratios(_)) {
                self.texts.remove(id);
            }
        }
    }

    pub(super) fn add_ratios(&mut self, part: &Part, plan: &PartPlan) {
        for RatioLabel { note, text, verse } in &plan.ratios {
            let note = &part.notes[*note];
            let (offset, element) = match verse {
                Some(verse) => (
                    note.spans.lyrics_end,
                    format!(
                        r#"<lyric number="{verse}"><syllabic>single</syllabic><text>{text}</text></lyric>"#
                    ),
                ),
                None => (note.spans.notations_end, fingering(self.score, note, "", text)),
            };
            self.edits.insert_element(self.score.source, offset, &element);
        }
    }
}
