//! The ratios in a score, each with the notes that it could be meant for.

use super::fit::Degree;
use crate::score::{Meaning, Moment, NoteId, Part, Score, Text, TextId, TextKind};
use crate::theory::ratio_text::Item;
use crate::theory::{Dialect, Interval};

/// The ratios of each distinct text, named once.
pub(crate) struct Catalogue(Vec<Vec<Entry>>);

pub(super) enum Entry {
    Single(Degree),
    /// Each term's interval above the first.
    Chord(Vec<Interval>),
}

impl Catalogue {
    pub(crate) fn of(score: &Score, dialect: &Dialect) -> Self {
        let entry = |item: &Item| match item {
            Item::Single(ratio) => Entry::Single(Degree::new(dialect.interval(ratio), dialect)),
            Item::Chord(terms) => Entry::Chord(
                terms.iter().map(|term| dialect.interval(&(term / &terms[0]))).collect(),
            ),
        };
        let entries = |meaning: &Meaning| match meaning {
            Meaning::Ratios(items) => items.iter().map(entry).collect(),
            _ => Vec::new(),
        };
        Self(score.meanings.iter().map(entries).collect())
    }

    pub(super) fn entries(&self, text: &Text) -> &[Entry] {
        &self.0[text.meaning as usize]
    }

    /// The single ratios among `texts`, all of one part.
    pub(super) fn requests<'a>(
        &'a self,
        score: &'a Score,
        part: &'a Part,
        texts: &'a [TextId],
    ) -> impl Iterator<Item = Request<'a>> {
        texts.iter().flat_map(move |&id| {
            let text = &score.texts[id];
            let entries = self.entries(text);
            entries.iter().filter_map(move |entry| match entry {
                Entry::Single(degree) => Some(Request {
                    degree,
                    text: id,
                    scope: Scope::of(text, part, entries.len() == 1),
                }),
                Entry::Chord(_) => None,
            })
        })
    }
}

/// A ratio in search of its note.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) degree: &'a Degree,
    pub(super) text: TextId,
    pub(super) scope: Scope,
}

/// Which notes a text can belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scope {
    pub(super) moment: Moment,
    pub(super) reach: Reach,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reach {
    Nothing,
    Note(NoteId),
    Chord(u32),
    /// A lyric: its own chord first, then the other main notes on its staff.
    ChordThenStaff {
        chord: u32,
        staff: u16,
    },
    /// Staff text: its voice first, if it names one.
    Staff {
        staff: u16,
        voice: Option<u32>,
    },
}

impl Scope {
    pub(super) fn of(text: &Text, part: &Part, is_alone: bool) -> Self {
        let (mut moment, staff) = (text.place.moment, text.place.staff);
        let reach = match text.kind {
            TextKind::Fingering(Some(note)) | TextKind::NoteText(Some(note)) if is_alone => {
                Reach::Note(note as NoteId)
            }
            TextKind::Fingering(Some(note)) | TextKind::NoteText(Some(note)) => {
                Reach::Chord(part.notes[note as NoteId].chord)
            }
            TextKind::Lyric { chord, on_grace: true, .. } => Reach::Chord(chord),
            TextKind::Lyric { chord, .. } => Reach::ChordThenStaff { chord, staff },
            TextKind::Words { voice, unshifted, .. } => {
                // An offset that leads to no note only says that the text was dragged.
                if !part.notes_at(moment).iter().any(|&id| part.notes[id].staff == staff) {
                    moment.time = unshifted;
                }
                Reach::Staff { staff, voice }
            }
            TextKind::Fingering(None) | TextKind::NoteText(None) | TextKind::Heading => {
                Reach::Nothing
            }
        };
        Self { moment, reach }
    }

    /// The notes in scope, each with whether it is in the chord or voice that carries the text.
    pub(super) fn notes<'p>(
        self,
        part: &'p Part,
        at_moment: &'p [NoteId],
    ) -> impl Iterator<Item = (NoteId, bool)> + 'p {
        let (own, others) = match self.reach {
            Reach::Note(id) => (Some((id, true)), &[][..]),
            _ => (None, at_moment),
        };
        own.into_iter().chain(others.iter().filter_map(move |&id| {
            let note = &part.notes[id];
            match self.reach {
                Reach::Chord(chord) | Reach::ChordThenStaff { chord, .. }
                    if chord == note.chord =>
                {
                    Some((id, true))
                }
                Reach::ChordThenStaff { staff, .. } if staff == note.staff && note.grace == 0 => {
                    Some((id, false))
                }
                Reach::Staff { staff, voice } if staff == note.staff => {
                    Some((id, voice == Some(note.voice)))
                }
                _ => None,
            }
        }))
    }
}
