//! Adds ratios as lyrics and fingerings.

use super::state::Writer;
use crate::engine::RatioLabel;
use crate::score::Part;

impl Writer<'_> {
    pub(super) fn add_ratios(&mut self, part: &Part) {
        for RatioLabel { note, text, verse } in &self.plan.parts[part.index].ratios {
            let (note, spans) = (&part.notes[*note], self.note_spans(part, *note));
            let (offset, element) = match verse {
                Some(verse) => (
                    spans.lyrics_end,
                    format!(
                        r#"<lyric number="{verse}"><syllabic>single</syllabic><text>{text}</text></lyric>"#
                    ),
                ),
                None => (spans.notations_end, self.fingering(note, "", text)),
            };
            self.edits.insert_element(self.source, offset, &element);
        }
    }
}
