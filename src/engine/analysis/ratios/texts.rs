//! The ratios in a score, each with the notes that it could be meant for.

use super::fit::Degree;
use super::note_index::{Group, NoteIndex};
use crate::score::{Meaning, Moment, NoteId, Part, Score, Text, TextId, TextKind};
use crate::theory::ratio_text::Item;
use crate::theory::{Dialect, Interval};

/// The ratios of each distinct text, converted to FJS intervals once and indexed like the score's
/// meanings.
pub(crate) struct RatioTable(Vec<Vec<ParsedRatio>>);

pub(super) enum ParsedRatio {
    Single(Degree),
    /// Each term's interval above the first.
    Chord(Vec<Interval>),
}

impl RatioTable {
    pub(crate) fn of(score: &Score, dialect: &Dialect) -> Self {
        let entry = |item: &Item| match item {
            Item::Single(ratio) => {
                ParsedRatio::Single(Degree::new(dialect.interval(ratio), dialect))
            }
            Item::Chord(terms) => ParsedRatio::Chord(
                terms.iter().map(|term| dialect.interval(&(term / &terms[0]))).collect(),
            ),
        };
        let entries = |meaning: &Meaning| match meaning {
            Meaning::Ratios(items) => items.iter().map(entry).collect(),
            _ => Vec::new(),
        };
        Self(score.meanings.iter().map(entries).collect())
    }

    pub(super) fn entries(&self, text: &Text) -> &[ParsedRatio] {
        &self.0[text.meaning as usize]
    }

    /// The single ratios among `texts`, all of one part.
    pub(super) fn single_ratios<'a>(
        &'a self,
        score: &'a Score,
        part: &'a Part,
        index: &'a NoteIndex,
        texts: &'a [TextId],
    ) -> impl Iterator<Item = PlacedRatio<'a>> {
        texts.iter().flat_map(move |&id| {
            let text = &score.texts[id];
            let entries = self.entries(text);
            entries.iter().filter_map(move |entry| match entry {
                ParsedRatio::Single(degree) => Some(PlacedRatio {
                    degree,
                    text: id,
                    scope: Scope::of(text, part, index, entries.len() == 1),
                }),
                ParsedRatio::Chord(_) => None,
            })
        })
    }
}

/// One ratio in the score, with the notes that it may belong to.
#[derive(Clone, Copy)]
pub(super) struct PlacedRatio<'a> {
    pub(super) degree: &'a Degree,
    pub(super) text: TextId,
    pub(super) scope: Scope,
}

/// Which notes a text can belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scope {
    pub(super) moment: Moment,
    pub(super) target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Nothing,
    Note(NoteId),
    Chord(u32),
    /// For a lyric: its own chord is preferred, then the other notes on its staff, except grace
    /// notes.
    ChordThenStaff {
        chord: u32,
        staff: u16,
    },
    /// For staff text: the notes on its staff. Those in its voice are preferred, if it has one.
    Staff {
        staff: u16,
        voice: Option<u32>,
    },
}

impl Target {
    /// The chord or voice that the text is attached to, and the staff where it may look further.
    pub(super) fn groups(self) -> [Option<Group>; 2] {
        match self {
            Self::Nothing | Self::Note(_) => [None, None],
            Self::Chord(chord) => [Some(Group::Chord(chord)), None],
            Self::ChordThenStaff { chord, staff } => {
                [Some(Group::Chord(chord)), Some(Group::Staff(staff))]
            }
            Self::Staff { staff, voice } => {
                [voice.map(|voice| Group::Voice(staff, voice)), Some(Group::Staff(staff))]
            }
        }
    }
}

impl Scope {
    pub(super) fn of(text: &Text, part: &Part, index: &NoteIndex, is_alone: bool) -> Self {
        let (mut moment, staff) = (text.place.moment, text.place.staff);
        let target = match text.kind {
            TextKind::Fingering(Some(note)) | TextKind::NoteText(Some(note)) if is_alone => {
                Target::Note(note as NoteId)
            }
            TextKind::Fingering(Some(note)) | TextKind::NoteText(Some(note)) => {
                Target::Chord(part.notes[note as NoteId].chord)
            }
            TextKind::Lyric { chord, on_grace: true, .. } => Target::Chord(chord),
            TextKind::Lyric { chord, .. } => Target::ChordThenStaff { chord, staff },
            TextKind::Words { voice, unshifted, .. } => {
                // If no note starts at the text's offset, the text was only dragged sideways, so
                // the offset is ignored.
                let notes = index.get(part.notes_at(moment), Some(Group::Staff(staff)));
                if !notes.iter().any(|&id| part.notes[id].staff == staff) {
                    moment.time = unshifted;
                }
                Target::Staff { staff, voice }
            }
            TextKind::Fingering(None) | TextKind::NoteText(None) | TextKind::Heading => {
                Target::Nothing
            }
        };
        Self { moment, target }
    }

    /// Those of `at_moment` that are in scope, each with whether it is in the chord or voice that
    /// the text is attached to.
    pub(super) fn notes<'p>(
        self,
        part: &'p Part,
        at_moment: &'p [NoteId],
    ) -> impl Iterator<Item = (NoteId, bool)> + 'p {
        let (own, others) = match self.target {
            Target::Note(id) => (Some((id, true)), &[][..]),
            _ => (None, at_moment),
        };
        own.into_iter().chain(others.iter().filter_map(move |&id| {
            let note = &part.notes[id];
            match self.target {
                Target::Chord(chord) | Target::ChordThenStaff { chord, .. }
                    if chord == note.chord =>
                {
                    Some((id, true))
                }
                Target::ChordThenStaff { staff, .. } if staff == note.staff && note.grace == 0 => {
                    Some((id, false))
                }
                Target::Staff { staff, voice } if staff == note.staff => {
                    Some((id, voice == Some(note.voice)))
                }
                _ => None,
            }
        }))
    }
}
