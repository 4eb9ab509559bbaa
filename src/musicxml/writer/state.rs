//! The writer's state. Its methods are spread over the modules named for what they write.

use super::texts::TextEdits;
use crate::engine::Plan;
use crate::musicxml::spans::{NoteSpans, Spans};
use crate::options::Options;
use crate::score::{NoteId, Part, Score};
use crate::xml::{Edits, Xml};

pub(super) struct Writer<'a> {
    pub(super) source: &'a str,
    /// For reading an element of the source again.
    pub(super) xml: Xml<'a>,
    pub(super) score: &'a Score<'a>,
    pub(super) spans: &'a Spans,
    pub(super) plan: &'a Plan,
    pub(super) options: &'a Options,
    pub(super) edits: Edits,
    pub(super) texts: TextEdits<'a>,
}

impl Writer<'_> {
    pub(super) fn note_spans(&self, part: &Part, note: NoteId) -> NoteSpans {
        self.spans.parts[part.index].notes[note]
    }
}
