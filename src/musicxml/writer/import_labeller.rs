//! Adds labels to MusicXML before MuseScore imports it. Engraving uses them to find each note
//! again in the imported score.

use super::texts::TextEdits;
use crate::musicxml::spans::Spans;
use crate::score::{NoteId, TextId};
use crate::xml::{Edits, Span};

pub(crate) struct ImportLabeller<'a> {
    source: &'a str,
    spans: &'a Spans,
    edits: Edits,
}

impl<'a> ImportLabeller<'a> {
    /// Starts by removing `texts`, with any element that this empties.
    pub(crate) fn new(
        source: &'a str,
        spans: &'a Spans,
        texts: impl Iterator<Item = TextId>,
    ) -> Self {
        let (mut edits, mut removals) = (Edits::default(), TextEdits::new(source, spans));
        texts.for_each(|text| removals.remove(text));
        removals.finish(&mut edits);
        Self { source, spans, edits }
    }

    pub(crate) fn add_fingering(&mut self, part: usize, note: NoteId, text: &str) {
        let xml =
            format!("<notations><technical><fingering>{text}</fingering></technical></notations>");
        self.edits
            .replace(Span::empty_at(self.spans.parts[part].notes[note].notations_end), &[&xml]);
    }

    /// Adds a dashed bracket to a line that the score writes only as a label and a "loco".
    pub(crate) fn add_dashes(&mut self, label: TextId, loco: Option<TextId>) {
        const ENDS: [&str; 2] = [
            r#"<direction-type><bracket type="start" number="6" line-end="none" line-type="dashed"/></direction-type>"#,
            r#"<direction-type><bracket type="stop" number="6" line-end="down"/></direction-type>"#,
        ];
        for (text, end) in [label].into_iter().chain(loco).zip(ENDS) {
            if let Some(group) = self.spans.elements[self.spans.texts[text].start as usize].parent()
            {
                self.edits.replace(Span::empty_at(self.spans.elements[group].span.end), &[end]);
            }
        }
    }

    /// The changed document. `None` if two changes overlap.
    pub(crate) fn finish(self) -> Option<String> {
        self.edits.apply(self.source.to_owned())
    }
}
