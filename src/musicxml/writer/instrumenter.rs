//! Adds labels to MusicXML before MuseScore imports it. Engraving uses them to find each note and
//! key again in the imported score.

use super::texts::TextEdits;
use crate::musicxml::spans::Spans;
use crate::score::{NoteId, Staff, TextId};
use crate::xml::{Edits, Span, child_markup};

pub(crate) struct Instrumenter<'a> {
    source: &'a str,
    spans: &'a Spans,
    edits: Edits,
}

impl<'a> Instrumenter<'a> {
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

    /// Adds staff text at the same moment as `beside`. It goes after that text, since words before
    /// a line would be taken for its label.
    pub(crate) fn add_words(&mut self, beside: TextId, staff: Staff, text: &str) {
        let mut direction = &self.spans.elements[self.spans.texts[beside].start as usize];
        while let Some(parent) = direction.parent() {
            direction = &self.spans.elements[parent];
        }
        let offset =
            child_markup(&self.source[direction.span.range()], "offset").unwrap_or_default();
        let xml = format!(
            "<direction><direction-type><words>{text}</words></direction-type>{offset}<staff>{staff}</staff></direction>"
        );
        self.edits.replace(Span::empty_at(direction.span.end), &[&xml]);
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
