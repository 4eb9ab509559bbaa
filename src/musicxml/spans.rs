//! Where each note and text of a score stands in its MusicXML. The reader fills this table, and
//! only the writer looks into it.

use std::ops::Range;

use crate::xml::Span;

#[derive(Debug, Default)]
pub(crate) struct Spans {
    pub(super) parts: Vec<PartSpans>,
    /// For each text of the score, a range of `elements`. Those in it that hold text make up
    /// this one.
    pub(super) texts: Vec<Range<u32>>,
    /// The elements that hold texts and the ends of lines, and the elements around those.
    pub(super) elements: Vec<Element>,
    pub(super) is_timewise: bool,
    /// The file is MusicXML 3.0 or later, where `<notations>` can have `print-object`.
    pub(super) can_hide_notations: bool,
}

#[derive(Debug, Default)]
pub(super) struct PartSpans {
    pub(super) notes: Vec<NoteSpans>,
    /// For each bar, the offset at which a direction for its start goes. `None` in `<measure/>`.
    pub(super) bar_openings: Vec<Option<u32>>,
    /// For each end of a line, its index in `elements`.
    pub(super) line_ends: Vec<usize>,
}

/// The places in a `<note>` that the writer may change. For an element that is missing, the span
/// is empty and stands where the element would go.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NoteSpans {
    /// The offset of the first `<note>` of its chord.
    pub(super) chord_start: u32,
    /// The offset after `</note>`.
    pub(super) end: u32,
    /// The content of `<step>`.
    pub(super) step: Span,
    /// The whole `<alter>`.
    pub(super) alter: Span,
    /// The content of `<octave>`.
    pub(super) octave: Span,
    /// The whole `<accidental>`.
    pub(super) sign: Span,
    /// The offset after the last `<notations>`.
    pub(super) notations_end: u32,
    /// The offset after the last `<lyric>`.
    pub(super) lyrics_end: u32,
}

/// An element that the writer may remove or rewrite.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Element {
    pub(super) span: Span,
    /// The default, where no content can lie, stands for none.
    content: Span,
    /// Counted from 1, and 0 for none.
    parent: u32,
    /// How many children must go before this is empty. 0 in an element that holds text.
    pub(super) children: u32,
    /// A `<direction>` that also holds playback, and so must stay.
    pub(super) is_pinned: bool,
    pub(super) holds_text: bool,
}

impl Element {
    pub(super) fn open(start_tag: Span, parent: Option<usize>) -> Self {
        Self {
            span: start_tag,
            parent: parent.map_or(0, |index| index as u32 + 1),
            ..Self::default()
        }
    }

    pub(super) fn close(&mut self, span: Span, content: Option<Span>) {
        (self.span, self.content) = (span, content.unwrap_or_default());
    }

    /// One record for this piece and a wrapper that holds nothing else.
    pub(super) fn merged_with(self, wrapper: Self) -> Self {
        Self { span: wrapper.span, parent: wrapper.parent, ..self }
    }

    /// Between its tags. `None` if it has only one.
    pub(super) fn content(self) -> Option<Span> {
        Some(self.content).filter(|&span| span != Span::default())
    }

    pub(super) fn parent(self) -> Option<usize> {
        (self.parent as usize).checked_sub(1)
    }
}
