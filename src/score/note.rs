//! A pitched note.

use std::num::NonZeroU32;

use super::{Moment, Span, Staff, Time};
use crate::theory::{Alter, Spelling};

#[derive(Clone, Debug, Default)]
pub(crate) struct Note {
    pub(crate) written: Spelling,
    pub(crate) moment: Moment,
    /// Where in its bar the note ends.
    pub(crate) end: Time,
    /// 0 for a main note. Grace notes count up to it: −2, −1.
    pub(crate) grace: i32,
    pub(crate) staff: Staff,
    /// An index into the score's voices.
    pub(crate) voice: u32,
    /// The offset of the chord's first element, which also tells one chord from another.
    pub(crate) chord: u32,
    pub(crate) is_hidden: bool,
    /// A cue note is read like any other, but is silent.
    pub(crate) is_cue: bool,
    pub(crate) has_hidden_fingering: bool,
    pub(crate) starts_tie: bool,
    pub(crate) stops_tie: bool,
    /// Its tie holds only on some repeats, or may be drawn to no note at all.
    pub(crate) has_partial_tie: bool,
    /// Nothing follows in this voice and bar.
    pub(crate) ends_voice: bool,
    /// The printed `<accidental>`.
    pub(crate) sign: Option<Sign>,
    /// Another system's sign, on this note or carried to it in the bar, as a hash of its text.
    pub(crate) foreign_sign: Option<NonZeroU32>,
    /// An `<alter>` that is not whole, and so holds a tuning or a quarter tone.
    pub(crate) decimal_alter: Option<f32>,
    pub(crate) spans: NoteSpans,
}

impl Note {
    /// Notes start together exactly when this is equal.
    pub(crate) fn onset(&self) -> (Moment, i32) {
        (self.moment, self.grace)
    }
}

/// An ordinary accidental, as printed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sign {
    /// Its size in half sharps, unless it is foreign.
    halves: Option<i8>,
    /// Cautionary, editorial or bracketed: the editor wants it even where it is not needed.
    pub(crate) is_deliberate: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SignKind {
    Ordinary(Alter),
    Foreign,
}

/// MusicXML's names, the usual one first, and their sizes in half sharps.
const SIGN_NAMES: [(&str, i8); 14] = [
    ("natural", 0),
    ("sharp", 2),
    ("flat", -2),
    ("double-sharp", 4),
    ("flat-flat", -4),
    ("quarter-sharp", 1),
    ("quarter-flat", -1),
    ("three-quarters-sharp", 3),
    ("three-quarters-flat", -3),
    ("triple-sharp", 6),
    ("triple-flat", -6),
    ("sharp-sharp", 4),
    ("natural-sharp", 2),
    ("natural-flat", -2),
];

impl Sign {
    pub(crate) fn named(name: &str, is_deliberate: bool) -> Self {
        let known = SIGN_NAMES.iter().find(|&&(its, _)| its == name);
        Self { halves: known.map(|&(_, halves)| halves), is_deliberate }
    }

    pub(crate) fn kind(self) -> SignKind {
        self.halves.map_or(SignKind::Foreign, |halves| {
            SignKind::Ordinary(Alter::half_sharps(halves.into()))
        })
    }
}

impl SignKind {
    pub(crate) fn name_of(alter: Alter) -> Option<&'static str> {
        let known =
            SIGN_NAMES.iter().find(|&&(_, halves)| Alter::half_sharps(halves.into()) == alter);
        known.map(|&(name, _)| name)
    }
}

/// The places in a `<note>` that the writer may change. An empty span is where a missing
/// element would go.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NoteSpans {
    pub(crate) element: Span,
    /// The content of `<step>`.
    pub(crate) step: Span,
    /// The whole `<alter>`.
    pub(crate) alter: Span,
    /// The content of `<octave>`.
    pub(crate) octave: Span,
    /// The whole `<accidental>`.
    pub(crate) sign: Span,
    /// After the last `<notations>`.
    pub(crate) notations_end: u32,
    /// After the last `<lyric>`.
    pub(crate) lyrics_end: u32,
}
