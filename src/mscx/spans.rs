//! Where each note and text stands in a MuseScore file. The reader fills this table, and only the
//! code of this format looks into it.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::version::Version;
use crate::score::{FilePosition, Moment, Score, Staff, TextId, Time, Timeline};
use crate::theory::Alter;
use crate::xml::Span;

#[derive(Debug, Default)]
pub(crate) struct Spans<'a> {
    pub(super) version: Version,
    pub(super) main: ScoreSpans,
    pub(super) copies: Vec<ScoreCopy<'a>>,
    pub(super) links: Links,
}

/// A player's part, or the linked staves of the main score, as a score of its own.
#[derive(Debug)]
pub(super) struct ScoreCopy<'a> {
    /// What messages call it: "the part `Viola`".
    pub(super) name: String,
    /// It is a part, with pages of its own, and not linked staves in the main score.
    pub(super) is_part: bool,
    pub(super) score: Score<'a>,
    pub(super) spans: ScoreSpans,
}

#[derive(Debug, Default)]
pub(super) struct ScoreSpans {
    /// The index of the document that the spans lie in.
    pub(super) document: usize,
    pub(super) is_concert_pitch: bool,
    /// It is a part that shows only some voices of its staves.
    pub(super) omits_voices: bool,
    pub(super) parts: Vec<PartSpans>,
    /// Indexed by the number that the notes of a chord share.
    pub(super) chords: Vec<ChordSpans>,
    pub(super) texts: Vec<TextSpans>,
    /// A multi-bar rest repeats the texts of its first bar. These are the repeats, each with the
    /// text that it repeats.
    pub(super) repeated_texts: Vec<(TextId, TextSpans)>,
    /// By the position of their note.
    pub(super) foreign_signs: FxHashMap<FilePosition, ForeignSignSpans>,
    pub(super) foreign_key_signs: Vec<KeySignSpans>,
}

/// What a note with a foreign sign of its own has, besides its `<Accidental>`.
#[derive(Debug, Default)]
pub(super) struct ForeignSignSpans {
    /// Each `<Symbol>` that is an accidental.
    pub(super) symbols: Vec<Span>,
    /// The cents that its `<Accidental>` adds in versions that play signs. NaN if that is not known.
    pub(super) played_cents: f32,
}

/// A glyph of another system in a custom key signature.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeySignSpans {
    /// The whole `<KeySym>` or `<CustDef>`.
    pub(super) element: Span,
    /// Its `<sym>`.
    pub(super) name: Span,
    /// The sharps or flats that are part of the glyph.
    pub(super) alter: Option<Alter>,
}

#[derive(Debug, Default)]
pub(super) struct PartSpans {
    /// The part of the main score that this is, or is a copy of. `None` if it is linked to none.
    pub(super) original: Option<usize>,
    pub(super) staves: Vec<StaffSpans>,
    pub(super) notes: Vec<NoteSpans>,
    /// The `<Spanner>` of each end of a line.
    pub(super) line_ends: Vec<Span>,
}

#[derive(Debug, Default)]
pub(super) struct StaffSpans {
    /// In a copy, this is the number of the original staff.
    pub(super) number: Staff,
    /// The offset of the first chord or rest at each moment of the first voice that is not empty.
    pub(super) anchors: Vec<(Moment, u32)>,
    /// For each bar that has such a voice, the offset after its last element, and the time there.
    pub(super) voice_ends: Vec<(Moment, u32)>,
    /// The note on the top line, in steps above middle C. `None` on tablature and percussion.
    pub(super) top_lines: Timeline<Option<i64>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ChordSpans {
    /// The staff whose XML holds the chord. Its notes have another if it crosses staves.
    pub(super) home_staff: Staff,
    /// From 0. A part with only some voices moves them up, and this is the voice in the main score.
    pub(super) original_voice: u8,
    /// For a grace note, this is the moment of its main chord, even if it is played after that.
    pub(super) moment: Moment,
    /// The offset of its first `<Note>`, before which lyrics go.
    pub(super) notes_start: u32,
    /// The offset after its end tag.
    pub(super) end: u32,
    /// `None` if the direction of the stem is left to MuseScore.
    pub(super) is_stem_up: Option<bool>,
    pub(super) look: ChordLook,
}

/// What decides how a chord is drawn, as far as placing marks beside it needs to know.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ChordLook {
    /// Its note value without dots, as a power of two: 0 for a quarter, 1 for a half, −1 for an eighth.
    pub(super) value: i8,
    pub(super) dots: u8,
    /// It has an offset of its own, or is a grace note that follows its main chord.
    pub(super) is_fixed: bool,
    /// Its voice in this score, from 0.
    pub(super) voice: u8,
    /// Its bar has another voice on its staff.
    pub(super) shares_staff: bool,
    /// The direction that the last `<Beam>` in its voice and bar gives, which may be its own.
    pub(super) is_beam_up: Option<bool>,
    /// Through how many staves its arpeggio line runs, or 0 if it has none. From MuseScore 4.2 the
    /// file counts voices instead, so this may be too many.
    pub(super) arpeggio_staves: u8,
    /// The offset after the last property of its arpeggio line, if that has no offset of its own.
    pub(super) arpeggio_end: Option<NonZeroU32>,
}

/// What a `<Note>` stores, and where. For an element that is missing, the span is empty and stands
/// where the element would go.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NoteSpans {
    pub(super) stored: StoredPitch,
    /// By how many octaves an 8va line moves the note. The stored pitch leaves that out.
    pub(super) octave_shift: i8,
    /// The cents in its `<tuning>`.
    pub(super) cents: f32,
    /// The cents in its `<centOffset>`, which playback adds for its sign.
    pub(super) sign_cents: Option<f32>,
    pub(super) pitch: Span,
    pub(super) tpc: Span,
    pub(super) tpc2: Span,
    pub(super) tuning: Span,
    pub(super) sign: Span,
    /// The offset at which a new `<Fingering>` goes.
    pub(super) fingerings_end: u32,
    pub(super) has_fret: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StoredPitch {
    /// The MIDI number at concert pitch.
    pub(super) midi: i16,
    /// The spelling at concert pitch.
    pub(super) tpc: i8,
    /// The spelling as a transposing instrument reads it.
    pub(super) tpc2: i8,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TextSpans {
    /// The whole `<Lyrics>`, `<Fingering>`, `<StaffText>`, `<TextLine>` or the like.
    pub(super) element: Span,
    /// It is a tempo mark or a change of instrument, which must stay even if its words go.
    pub(super) affects_playback: bool,
    /// It has a style, a position or a size of its own.
    pub(super) is_positioned: bool,
}

/// What ties each element of a copy to its original, so that MuseScore edits them together.
#[derive(Debug, Default)]
pub(super) struct Links {
    /// Up to format 4.50: every `<linkedMain/>` and `<linked>`, in the order of reading.
    pub(super) counted: Vec<CountedLink>,
    /// From format 4.60: the `<eid>` of each text, line and sign.
    pub(super) ids: Vec<DocumentSpan>,
    /// From format 4.60: the `<linkedTo>` of each text, line and sign.
    pub(super) id_links: Vec<DocumentSpan>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct DocumentSpan {
    pub(super) document: u32,
    pub(super) span: Span,
}

/// These links have no names. MuseScore counts them at each place, and joins the n-th `<linked>`
/// to the n-th `<linkedMain/>`.
#[derive(Clone, Copy, Debug)]
pub(super) struct CountedLink {
    pub(super) element: DocumentSpan,
    /// Where the original is.
    pub(super) place: LinkPlace,
    /// The score that holds the original: 0 for the main one, and from 1 for the parts.
    pub(super) score: u32,
    /// `None` on an original. On a copy, the `<indexDiff>` that is added to its count.
    pub(super) index_diff: Option<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LinkPlace {
    pub(super) staff: i32,
    pub(super) voice: i32,
    /// From the start of the score.
    pub(super) time: Time,
}
