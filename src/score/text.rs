//! Text in a score, and what it may say.

use std::borrow::Cow;
use std::ops::Range;

use super::{NoteId, Place, Span, Time};
use crate::theory::ratio_text::Item;
use crate::theory::{Accidental, Dialect, KeySignature, ParseError, Pitch};

/// WORD JOINER. It is invisible, survives MuseScore, and tells our 5 from a fifth finger.
pub(crate) const TAG: char = '\u{2060}';
/// INVISIBLE SEPARATOR. It starts the texts that engraving adds for the eye alone.
pub(crate) const DRAWN: char = '\u{2063}';

#[derive(Clone, Debug)]
pub(crate) struct Text<'a> {
    pub(crate) content: Cow<'a, str>,
    pub(crate) carrier: Carrier,
    pub(crate) place: Place,
    /// Indices into the score's elements. Those among them that hold text make up this one.
    pub(crate) elements: Range<u32>,
    /// An index into the score's meanings.
    pub(crate) meaning: u32,
}

/// What a text rides on. The note is `None` on a rest or an unpitched note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    Fingering(Option<u32>),
    /// `<other-technical>`, `<other-notation>` or `<notehead-text>`.
    NoteText(Option<u32>),
    Lyric {
        chord: u32,
        verse: u32,
        on_grace: bool,
    },
    /// Staff text. `unshifted` is where in its bar it would be without its `<offset>`.
    Words {
        voice: Option<u32>,
        unshifted: Time,
        labels_line: bool,
    },
    /// A rehearsal mark, or a credit on the title page.
    Heading,
}

impl Carrier {
    /// The pitched note that this is a fingering of.
    pub(crate) fn fingered_note(self) -> Option<NoteId> {
        match self {
            Self::Fingering(note) => note.map(|note| note as NoteId),
            _ => None,
        }
    }
}

/// An element that the writer may remove or rewrite.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Element {
    pub(crate) span: Span,
    /// The default, where no content can lie, stands for none.
    content: Span,
    /// Counted from 1, and 0 for none.
    parent: u32,
    /// How many children must go before this is empty. 0 in an element that holds text.
    pub(crate) children: u32,
    /// A `<direction>` that also holds playback, and so must stay.
    pub(crate) is_pinned: bool,
    pub(crate) holds_text: bool,
}

impl Element {
    pub(crate) fn open(start_tag: Span, parent: Option<usize>) -> Self {
        Self {
            span: start_tag,
            parent: parent.map_or(0, |index| index as u32 + 1),
            ..Self::default()
        }
    }

    pub(crate) fn close(&mut self, span: Span, content: Option<Span>) {
        (self.span, self.content) = (span, content.unwrap_or_default());
    }

    /// One record for this piece and a wrapper that holds nothing else.
    pub(crate) fn merged_with(self, wrapper: Self) -> Self {
        Self { span: wrapper.span, parent: wrapper.parent, ..self }
    }

    /// Between its tags. `None` if it has only one.
    pub(crate) fn content(self) -> Option<Span> {
        Some(self.content).filter(|&span| span != Span::default())
    }

    pub(crate) fn parent(self) -> Option<usize> {
        (self.parent as usize).checked_sub(1)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Meaning {
    #[default]
    Ordinary,
    Ratios(Vec<Item>),
    /// Ratios in a place where the caller said not to look.
    ExcludedRatios,
    NearMiss(ParseError),
    Figure(Figure),
    /// An untagged fingering that no accidental could be, such as 2.
    RealFingering,
    Spacer,
    /// Added by engraving, for the eye alone.
    Drawn,
    Loco,
    Statements(Vec<Statement>),
}

impl Meaning {
    pub(crate) fn is_tagged(&self) -> bool {
        matches!(self, Self::Figure(figure) if figure.is_tagged)
    }

    pub(crate) fn statements(&self) -> &[Statement] {
        match self {
            Self::Statements(statements) => statements,
            _ => &[],
        }
    }
}

/// A fingering or staff text that is, or may be, an FJS accidental.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub(crate) is_tagged: bool,
    /// It has no digit above 5.
    pub(crate) could_be_fingering: bool,
    /// It is `1` or `5`.
    pub(crate) is_bare_finger: bool,
    /// Its two sides share no factor.
    pub(crate) is_reduced: bool,
    pub(crate) accidental: Result<Accidental, ParseError>,
}

/// A declaration within a text.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// The bytes of the text's content that a new statement would replace.
    pub(crate) range: Range<usize>,
    pub(crate) declared: Declared,
}

#[derive(Clone, Debug)]
pub(crate) enum Declared {
    /// `1/1 = D`. `tunes` is set if a frequency follows.
    Tonic {
        pitch: Result<Pitch, ParseError>,
        tunes: bool,
    },
    /// `A4 = 442 Hz`.
    Standard {
        pitch: Pitch,
        has_octave: bool,
        hertz: Option<f64>,
    },
    Key(Result<KeySignature, ParseError>),
    Dialect(Result<Dialect, ParseError>),
    /// `FJS marks: tagged`, which says that untagged figures are fingerings.
    OnlyTaggedMarks,
}
