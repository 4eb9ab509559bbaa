//! Where each note and text of a score stands in its MusicXML. The reader fills this table, and
//! only the writer looks into it.

use std::num::NonZeroU32;
use std::ops::Range;

use crate::score::{NoteId, OrdinaryKey};
use crate::xml::Span;

#[derive(Debug, Default)]
pub(crate) struct Spans {
    pub(super) parts: Vec<PartSpans>,
    /// For each text of the score, a range of `elements`. The text is made of those elements in
    /// the range that hold text.
    pub(super) texts: Vec<Range<u32>>,
    /// The elements that hold texts and the ends of lines, and the elements around those.
    pub(super) elements: Vec<Element>,
    /// In a timewise file, the index of the part that each `<part>` element belongs to, in the
    /// order of the file. `None` in a partwise file.
    pub(super) timewise_parts: Option<Vec<usize>>,
    /// The file is MusicXML 3.0 or later, where `<notations>` can have `print-object`.
    pub(super) can_hide_notations: bool,
}

#[derive(Debug, Default)]
pub(super) struct PartSpans {
    pub(super) notes: Vec<NoteSpans>,
    /// For each bar, where to insert a direction at its start. `None` if the bar has no room for
    /// one, because it is written `<measure/>` or a timewise file leaves it out.
    pub(super) bar_openings: Vec<Option<u32>>,
    /// For each end of a line, its index in `elements`.
    pub(super) line_ends: Vec<usize>,
    /// The elements of each note that has more signs than one `<accidental>`, in the order of the
    /// notes. The one in the note's own spans is left out.
    pub(super) extra_signs: Vec<(NoteId, Span)>,
    /// The content of each `<key>` that has another system's accidentals.
    pub(super) foreign_keys: Vec<(Span, OrdinaryKey)>,
}

/// The places in a `<note>` that the writer may change. For an element that is missing, the span
/// is empty and stands where the element would go.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NoteSpans {
    /// The offset of the first `<note>` of its chord.
    pub(super) chord_start: u32,
    /// The offset after `</note>`.
    pub(super) end: u32,
    /// The whole `<pitch>`. Few notes are respelled, so the writer finds its children again.
    pub(super) pitch: Span,
    /// The whole `<accidental>`.
    pub(super) sign: Span,
    /// The offset after the last `<notations>`.
    pub(super) notations_end: u32,
    /// The offset after the last `<lyric>`.
    pub(super) lyrics_end: u32,
}

/// An element that the writer may remove or rewrite.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) span: Span,
    /// The offsets at which its content starts and ends. A start tag comes first, so the start is
    /// never 0, and the `Option` takes no room.
    content: Option<(NonZeroU32, u32)>,
    /// One more than the index of its parent.
    parent: Option<NonZeroU32>,
    /// How many children must be removed before it is empty.
    pub(super) children: u32,
    pub(super) kind: ElementKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ElementKind {
    /// It holds a text, or a piece of one.
    Text,
    /// It holds the name of a glyph that is a piece of a text, so words cannot be put in it.
    Symbol,
    /// A `<direction>` that also holds playback, and so stays when its last text is removed.
    DirectionWithPlayback,
    /// The end of a line, or an element around others.
    Other,
}

impl Element {
    pub(super) fn open(start_tag: Span, parent: Option<usize>) -> Self {
        let parent = parent.and_then(|index| NonZeroU32::new(index as u32 + 1));
        Self { span: start_tag, content: None, parent, children: 0, kind: ElementKind::Other }
    }

    pub(super) fn close(&mut self, span: Span, content: Option<Span>) {
        self.span = span;
        self.content = content.and_then(|span| Some((NonZeroU32::new(span.start)?, span.end)));
    }

    /// One record that stands for both this element and `wrapper`, which holds nothing else.
    pub(super) fn merged_with(self, wrapper: Self) -> Self {
        Self { span: wrapper.span, parent: wrapper.parent, ..self }
    }

    /// The span between its tags. `None` if it is written as one tag, like `<words/>`.
    pub(super) fn content(self) -> Option<Span> {
        self.content.map(|(start, end)| Span { start: start.get(), end })
    }

    pub(super) fn parent(self) -> Option<usize> {
        self.parent.map(|number| number.get() as usize - 1)
    }

    pub(super) fn holds_text(self) -> bool {
        matches!(self.kind, ElementKind::Text | ElementKind::Symbol)
    }
}
