//! The rules that give a note its accidental: from its own mark, or else a tie, an earlier mark in
//! the bar, or the key, and then from any line. Reading, writing and checking all use this one
//! implementation.

use rustc_hash::FxHashMap;

use super::written::{Key, Lines, Notation};
use crate::score::{NoteId, Part, Staff, Tie, Timeline};
use crate::sort::SharedSort;
use crate::theory::{Accidental, Spelling};

/// Everything, apart from the marks themselves, that decides the accidentals of a part's notes.
#[derive(Clone, Copy)]
pub(crate) struct PartContext<'a> {
    pub(crate) part: &'a Part,
    pub(crate) spellings: &'a [Spelling],
    pub(crate) ties: &'a [Option<Tie>],
    pub(crate) keys: &'a Timeline<Key>,
    pub(crate) lines: &'a Lines,
    pub(crate) trial_key: Option<TrialKey<'a>>,
}

/// An imaginary key, used in place of the real ones to count how many marks a key could save.
#[derive(Clone, Copy)]
pub(crate) enum TrialKey<'a> {
    /// Gives each note its own accidental, indexed by note.
    Each(&'a [Accidental]),
    /// Gives every note the same accidental.
    All(&'a Accidental),
}

/// A written pitch in one octave on one staff. A mark holds for later notes in the bar that share
/// all of these.
pub(in crate::engine) type StaffPitch = (Staff, Spelling);

impl PartContext<'_> {
    pub(in crate::engine) fn staff_pitch(&self, id: NoteId) -> StaffPitch {
        (self.part.notes[id].staff, self.spellings[id])
    }

    fn key_entry(&self, id: NoteId) -> Option<&Accidental> {
        match self.trial_key {
            Some(TrialKey::Each(entries)) => Some(&entries[id]),
            Some(TrialKey::All(entry)) => Some(entry),
            None => {
                self.keys.at(self.part.notes[id].moment)?.entries.get(&self.spellings[id].class())
            }
        }
    }

    pub(crate) fn line(&self, id: NoteId) -> &Accidental {
        let note = &self.part.notes[id];
        self.lines.over(note.staff, note.moment)
    }

    /// Visits each unison in time order. A unison is all the notes that start together with the
    /// same staff and written pitch, and is usually just one note.
    pub(in crate::engine) fn for_each_unison(&self, mut visit: impl FnMut(&[NoteId])) {
        let mut sorted: Vec<NoteId> = Vec::new();
        for together in self.part.notes_by_onset() {
            sorted.clear();
            sorted.extend(together);
            sorted.shared_sort_by_key(|&id| {
                (self.staff_pitch(id).0, self.spellings[id].step(), self.spellings[id].class())
            });
            sorted
                .chunk_by(|&a, &b| self.staff_pitch(a) == self.staff_pitch(b))
                .for_each(&mut visit);
        }
    }
}

/// The accidental that a note sounds with, including any line over it, and its [`Origin`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Resolved {
    pub(crate) accidental: Accidental,
    origin: StoredOrigin,
}

/// An [`Origin`] with 32-bit note indices, to save memory, since every note has one.
#[derive(Clone, Copy, Debug, Default)]
enum StoredOrigin {
    Mark(u32),
    Tie(u32),
    Key,
    #[default]
    Nothing,
}

impl Resolved {
    pub(crate) fn origin(&self) -> Origin {
        match self.origin {
            StoredOrigin::Mark(id) => Origin::Mark(id as NoteId),
            StoredOrigin::Tie(id) => Origin::Tie(id as NoteId),
            StoredOrigin::Key => Origin::Key,
            StoredOrigin::Nothing => Origin::Nothing,
        }
    }
}

/// Where a note gets its accidental from, before any line is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The mark on the given note, which is the note itself or an earlier one in the bar.
    Mark(NoteId),
    /// A tie from the given note.
    Tie(NoteId),
    Key,
    Nothing,
}

/// The latest marked notes on one staff and written pitch.
#[derive(Clone, Copy, Default)]
struct LatestMarks {
    visible: Option<NoteId>,
    any: Option<NoteId>,
}

pub(in crate::engine) struct AccidentalResolver<'a> {
    context: PartContext<'a>,
    latest: FxHashMap<StaffPitch, LatestMarks>,
    resolved: Vec<Resolved>,
}

impl<'a> AccidentalResolver<'a> {
    pub(in crate::engine) fn new(context: PartContext<'a>) -> Self {
        Self {
            context,
            latest: FxHashMap::default(),
            resolved: vec![Resolved::default(); context.spellings.len()],
        }
    }

    /// The last marked note, in any bar, with the same staff and written pitch as this one.
    pub(in crate::engine) fn last_marked(&self, id: NoteId, hidden_too: bool) -> Option<NoteId> {
        let latest = self.latest.get(&self.context.staff_pitch(id))?;
        if hidden_too { latest.any } else { latest.visible }
    }

    /// The note in this bar whose mark holds for this one. A mark on a hidden note holds only for
    /// other hidden notes, since a player cannot see it.
    pub(in crate::engine) fn mark_in_force(&self, id: NoteId) -> Option<NoteId> {
        let notes = &self.context.part.notes;
        self.last_marked(id, notes[id].is_hidden)
            .filter(|&marked| notes[marked].moment.bar() == notes[id].moment.bar())
    }

    /// The accidental that a note would get from the bar, the key and the lines, if it had no mark
    /// and no tie.
    pub(in crate::engine) fn without_mark_or_tie(
        &self,
        id: NoteId,
        marks: &[Option<Accidental>],
    ) -> Resolved {
        let from_bar = self.mark_in_force(id).and_then(|mark_in_force| {
            Some((marks[mark_in_force].as_ref()?, StoredOrigin::Mark(mark_in_force as u32)))
        });
        let from_key = || Some((self.context.key_entry(id)?, StoredOrigin::Key));
        match from_bar.or_else(from_key) {
            Some((written, origin)) => {
                Resolved { accidental: written * self.context.line(id), origin }
            }
            None => Resolved {
                accidental: self.context.line(id).clone(),
                origin: StoredOrigin::Nothing,
            },
        }
    }

    /// The accidental that a note would have without a mark of its own.
    pub(in crate::engine) fn unmarked(&self, id: NoteId, marks: &[Option<Accidental>]) -> Resolved {
        match self.context.ties[id].map(Tie::start) {
            Some(start) => Resolved {
                accidental: self.resolved[start].accidental.clone(),
                origin: StoredOrigin::Tie(start as u32),
            },
            None => self.without_mark_or_tie(id, marks),
        }
    }

    /// Resolves the next unison in time. A mark on one of its notes holds for the others too.
    pub(in crate::engine) fn resolve(&mut self, unison: &[NoteId], marks: &[Option<Accidental>]) {
        for &id in unison.iter().filter(|&&id| marks[id].is_some()) {
            let latest = self.latest.entry(self.context.staff_pitch(id)).or_default();
            latest.any = Some(id);
            if !self.context.part.notes[id].is_hidden {
                latest.visible = Some(id);
            }
        }
        for &id in unison {
            self.resolved[id] = match &marks[id] {
                Some(mark) => Resolved {
                    accidental: mark * self.context.line(id),
                    origin: StoredOrigin::Mark(id as u32),
                },
                None => self.unmarked(id, marks),
            };
        }
    }

    pub(in crate::engine) fn finish(self) -> Vec<Resolved> {
        self.resolved
    }
}

/// The accidental that `notation` gives each note of a part, with the notes spelled as in the
/// input.
pub(crate) fn resolve(part: &Part, notation: &Notation) -> Vec<Resolved> {
    let spellings: Vec<Spelling> = part.notes.iter().map(|note| note.written).collect();
    let context = PartContext {
        part,
        spellings: &spellings,
        ties: &part.ties,
        keys: &notation.keys,
        lines: &notation.lines,
        trial_key: None,
    };
    let mut resolver = AccidentalResolver::new(context);
    context.for_each_unison(|unison| resolver.resolve(unison, &notation.marks));
    resolver.finish()
}
