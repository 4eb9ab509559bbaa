//! The rules by which a note gets its accidental: tie, bar, key, line. Reading, writing and
//! checking all go through this one state machine.

use rustc_hash::FxHashMap;

use super::written::{Key, Lines, Notation};
use crate::score::{NoteId, Part, Staff, Tie, Timeline};
use crate::theory::{Accidental, Spelling};

/// All that decides what a part's marks mean.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(crate) part: &'a Part,
    pub(crate) spellings: &'a [Spelling],
    pub(crate) ties: &'a [Option<Tie>],
    pub(crate) keys: &'a Timeline<Key>,
    pub(crate) lines: &'a Lines,
    pub(crate) trial_key: Option<TrialKey<'a>>,
}

/// Stands in for the keys while they are being chosen.
#[derive(Clone, Copy)]
pub(crate) enum TrialKey<'a> {
    /// What it gives each note.
    Each(&'a [Accidental]),
    All(&'a Accidental),
}

/// A Pythagorean pitch in one octave on one staff: what a mark holds for.
pub(in crate::engine) type Slot = (Staff, Spelling);

impl Frame<'_> {
    pub(in crate::engine) fn slot(&self, id: NoteId) -> Slot {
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

    /// Visits, in time order, each set of notes that start together in one slot.
    pub(in crate::engine) fn for_each_unison(&self, mut visit: impl FnMut(&[NoteId])) {
        let mut sorted: Vec<NoteId> = Vec::new();
        for together in self.part.notes_by_onset() {
            sorted.clear();
            sorted.extend(together);
            sorted.sort_by_key(|&id| {
                (self.slot(id).0, self.spellings[id].step(), self.spellings[id].class())
            });
            sorted.chunk_by(|&a, &b| self.slot(a) == self.slot(b)).for_each(&mut visit);
        }
    }
}

/// A note's whole accidental, and what gave it that before any line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resolved {
    pub(crate) accidental: Accidental,
    origin: StoredOrigin,
}

/// [`Origin`] in half the room.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The mark on this note, which may be the note itself.
    Mark(NoteId),
    /// The start of its tie.
    Tie(NoteId),
    Key,
    Nothing,
}

/// The latest marked notes in a slot.
#[derive(Clone, Copy, Default)]
struct Latest {
    visible: Option<NoteId>,
    any: Option<NoteId>,
}

pub(in crate::engine) struct AccidentalResolver<'a> {
    frame: Frame<'a>,
    latest: FxHashMap<Slot, Latest>,
    resolved: Vec<Resolved>,
}

impl<'a> AccidentalResolver<'a> {
    pub(in crate::engine) fn new(frame: Frame<'a>) -> Self {
        Self {
            frame,
            latest: FxHashMap::default(),
            resolved: vec![Resolved::default(); frame.spellings.len()],
        }
    }

    /// The last note in this note's slot, in any bar, that has a mark.
    pub(in crate::engine) fn last_marked(&self, id: NoteId, hidden_too: bool) -> Option<NoteId> {
        let latest = self.latest.get(&self.frame.slot(id))?;
        if hidden_too { latest.any } else { latest.visible }
    }

    /// The note whose mark holds for this one. No visible note relies on a hidden one.
    pub(in crate::engine) fn holder(&self, id: NoteId) -> Option<NoteId> {
        let notes = &self.frame.part.notes;
        self.last_marked(id, notes[id].is_hidden)
            .filter(|&marked| notes[marked].moment.bar() == notes[id].moment.bar())
    }

    /// What the bar, the key and the lines make of a note that has no mark and no tie.
    pub(in crate::engine) fn untied(&self, id: NoteId, marks: &[Option<Accidental>]) -> Resolved {
        let from_bar = self
            .holder(id)
            .and_then(|holder| Some((marks[holder].as_ref()?, StoredOrigin::Mark(holder as u32))));
        let from_key = || Some((self.frame.key_entry(id)?, StoredOrigin::Key));
        match from_bar.or_else(from_key) {
            Some((written, origin)) => {
                Resolved { accidental: written * self.frame.line(id), origin }
            }
            None => {
                Resolved { accidental: self.frame.line(id).clone(), origin: StoredOrigin::Nothing }
            }
        }
    }

    /// What a note with no mark sounds.
    pub(in crate::engine) fn unmarked(&self, id: NoteId, marks: &[Option<Accidental>]) -> Resolved {
        match self.frame.ties[id].map(Tie::start) {
            Some(start) => Resolved {
                accidental: self.resolved[start].accidental.clone(),
                origin: StoredOrigin::Tie(start as u32),
            },
            None => self.untied(id, marks),
        }
    }

    /// Takes in the next unison. A mark holds for the notes that start with it, too.
    pub(in crate::engine) fn resolve(&mut self, unison: &[NoteId], marks: &[Option<Accidental>]) {
        for &id in unison.iter().filter(|&&id| marks[id].is_some()) {
            let latest = self.latest.entry(self.frame.slot(id)).or_default();
            latest.any = Some(id);
            if !self.frame.part.notes[id].is_hidden {
                latest.visible = Some(id);
            }
        }
        for &id in unison {
            self.resolved[id] = match &marks[id] {
                Some(mark) => Resolved {
                    accidental: mark * self.frame.line(id),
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

/// What each note of a part sounds, as the input spells it, under `notation`.
pub(crate) fn resolve(part: &Part, notation: &Notation) -> Vec<Resolved> {
    let spellings: Vec<Spelling> = part.notes.iter().map(|note| note.written).collect();
    let frame = Frame {
        part,
        spellings: &spellings,
        ties: &part.ties,
        keys: &notation.keys,
        lines: &notation.lines,
        trial_key: None,
    };
    let mut resolver = AccidentalResolver::new(frame);
    frame.for_each_unison(|unison| resolver.resolve(unison, &notation.marks));
    resolver.finish()
}
