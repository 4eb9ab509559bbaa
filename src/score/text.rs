//! A text in a score, and what it may mean.

use std::borrow::Cow;
use std::ops::Range;

use super::{NoteId, Place, Time};
use crate::theory::ratio_text::Item;
use crate::theory::{Accidental, Dialect, KeySignature, ParseError, Pitch};

/// WORD JOINER, which starts each mark that `fjs` writes. It is invisible and MuseScore keeps it,
/// so it tells a mark 5 from a pianist's fifth finger.
pub(crate) const TAG: char = '\u{2060}';
/// INVISIBLE SEPARATOR, which starts the texts that engraving adds only to be looked at, such as
/// the legend. No meaning is read into them.
pub(crate) const DRAWN: char = '\u{2063}';

#[derive(Clone, Debug)]
pub(crate) struct Text<'a> {
    pub(crate) content: Cow<'a, str>,
    pub(crate) kind: TextKind,
    pub(crate) place: Place,
    /// An index into the score's meanings.
    pub(crate) meaning: u32,
}

/// What sort of text it is, and what it is attached to. The index of the note is `None` on a rest
/// or an unpitched note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextKind {
    Fingering(Option<u32>),
    /// Any other text that belongs to one note.
    NoteText(Option<u32>),
    Lyric {
        chord: u32,
        verse: u32,
        on_grace: bool,
    },
    /// Staff text.
    Words {
        voice: Option<u32>,
        /// Where in its bar the text is anchored. Its place differs if the file shifts it in time.
        unshifted: Time,
        /// A dashed or solid line starts with these words.
        labels_line: bool,
    },
    /// A rehearsal mark, or a text on the title page or between systems.
    Heading,
}

impl TextKind {
    /// The pitched note that this is a fingering of.
    pub(crate) fn fingered_note(self) -> Option<NoteId> {
        match self {
            Self::Fingering(note) => note.map(|note| note as NoteId),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Meaning {
    /// Nothing that bears on pitch.
    #[default]
    Ordinary,
    Ratios(Vec<Item>),
    /// Ratios in a place where the caller said not to look.
    ExcludedRatios,
    /// Almost a ratio, and so probably a typing error.
    NearMiss(ParseError),
    Figure(Figure),
    /// An untagged fingering that no accidental could be, such as 2.
    RealFingering,
    /// A tagged dot that keeps the fingerings of a chord in line with their notes.
    Spacer,
    /// Added by engraving, only to be looked at.
    Drawn,
    /// Accidentals of another just notation, typed as text in a music font or loose on the staff.
    TypedSigns,
    /// The word that ends a transposition line.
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
    /// It has no letter, and no digit above 5.
    pub(crate) could_be_fingering: bool,
    /// It is `1` or `5`.
    pub(crate) is_bare_finger: bool,
    /// Its numbers above and below share no factor.
    pub(crate) is_reduced: bool,
    pub(crate) accidental: Result<Accidental, ParseError>,
}

/// A declaration within a text.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// The range of the text's content that a new statement would replace.
    pub(crate) range: Range<usize>,
    pub(crate) declared: Declared,
}

#[derive(Clone, Debug)]
pub(crate) enum Declared {
    /// `1/1 = D`. `has_frequency` is true if a frequency follows, as in `1/1 = D4 = 288 Hz`.
    Tonic {
        pitch: Result<Pitch, ParseError>,
        has_frequency: bool,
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
