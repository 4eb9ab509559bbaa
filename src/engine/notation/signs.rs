//! Corrects the ordinary sharps, flats and naturals that a respelling affects, and leaves all
//! others alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::score::{NoteId, Part, Sign, SignKind, SignsInForce, Staff, Tie};
use crate::theory::{Alter, Spelling};

/// A note and the sign that replaces its own. `None` removes its sign.
pub(crate) type SignChange = (NoteId, Option<Alter>);

/// The notes of a part as they will be written.
pub(super) struct Respelled<'a> {
    pub(super) part: &'a Part,
    pub(super) spellings: &'a [Spelling],
    pub(super) ties: &'a [Option<Tie>],
    /// Whether a note's sign in the input is out of date.
    pub(super) is_changed: &'a dyn Fn(NoteId) -> bool,
    /// Whether a note must show a sign even if the key and the bar imply it.
    pub(super) is_forced: &'a dyn Fn(NoteId) -> bool,
}

struct SignChooser<'a> {
    notes: &'a Respelled<'a>,
    /// The signs in force in the input.
    before: SignsInForce<'a>,
    /// The signs in force in the output. `None` means that a player could not tell which sign
    /// holds.
    after: SignsInForce<'a, Option<Alter>>,
    /// The staff positions (lines and spaces) that a change has affected so far in this bar.
    affected: FxHashSet<(Staff, i64)>,
    changes: Vec<SignChange>,
}

/// Returns the signs to change. With `everywhere`, it checks every note, and not only those that a
/// respelling affects.
pub(super) fn signs_to_change(notes: &Respelled, everywhere: bool) -> Vec<SignChange> {
    let part = notes.part;
    let (before, after) = (SignsInForce::new(part), SignsInForce::new(part));
    let mut chooser =
        SignChooser { notes, before, after, affected: FxHashSet::default(), changes: Vec::new() };
    let affects = |id: NoteId| {
        everywhere || (notes.is_changed)(id) || notes.ties[id].is_some() != part.ties[id].is_some()
    };
    for bar in part.notes_by_bar().filter(|bar| bar.iter().any(|&id| affects(id))) {
        chooser.affected.clear();
        for together in bar.chunk_by(|&a, &b| part.notes[a].onset() == part.notes[b].onset()) {
            for &id in together.iter().filter(|&&id| affects(id)) {
                let note = &part.notes[id];
                chooser.affected.extend([(note.staff, note.written.step()), chooser.position(id)]);
            }
            chooser.visit(together);
        }
    }
    chooser.changes
}

impl SignChooser<'_> {
    fn position(&self, id: NoteId) -> (Staff, i64) {
        (self.notes.part.notes[id].staff, self.notes.spellings[id].step())
    }

    fn visit(&mut self, together: &[NoteId]) {
        let notes = &self.notes.part.notes;
        let clashes = self.clashes(together);
        // In a unison, the note that has the sign keeps it.
        for signed in [true, false] {
            for &id in together.iter().filter(|&&id| notes[id].sign.is_some() == signed) {
                self.choose(id, clashes.contains(&self.position(id)));
            }
        }
        for &id in together {
            if clashes.contains(&self.position(id)) {
                self.after.print(&notes[id], self.notes.spellings[id], None);
            }
        }
    }

    /// The staff positions at which notes that start together differ, as F and F♯ do.
    fn clashes(&self, together: &[NoteId]) -> FxHashSet<(Staff, i64)> {
        if together.len() == 1 {
            return FxHashSet::default();
        }
        let mut first: FxHashMap<(Staff, i64), Spelling> = FxHashMap::default();
        let spellings = self.notes.spellings;
        let differs = |&&id: &&NoteId| {
            *first.entry(self.position(id)).or_insert(spellings[id]) != spellings[id]
        };
        together.iter().filter(differs).map(|&id| self.position(id)).collect()
    }

    fn choose(&mut self, id: NoteId, clashes: bool) {
        let (note, spelling) = (&self.notes.part.notes[id], self.notes.spellings[id]);
        let (alter, is_changed) = (spelling.alter(), (self.notes.is_changed)(id));
        let own = note.sign.map(Sign::kind);
        let was_needed = self.before.implied(note, note.written) != note.written.alter();
        let is_implied = self.after.implied(note, spelling) == Some(alter);
        let is_tied = self.notes.ties[id].is_some();
        let is_needed = !is_tied && (clashes || !is_implied) || (self.notes.is_forced)(id);
        let is_left_alone = !self.affected.contains(&self.position(id))
            || note.foreign_sign.is_some() && !is_changed;
        let is_wanted = note
            .sign
            .is_some_and(|sign| sign.is_deliberate || !is_changed && (is_tied || !was_needed));
        let shown = if is_left_alone {
            own
        } else {
            (is_needed || is_wanted).then_some(SignKind::Ordinary(alter))
        };
        if shown != own {
            self.changes.push((id, shown.map(|_| alter)));
        }
        if own.is_some() && !note.is_hidden {
            self.before.print(note, note.written, note.written.alter());
        }
        match shown {
            Some(SignKind::Ordinary(sign)) if !note.is_hidden => {
                self.after.print(note, spelling, Some(sign))
            }
            // Programs disagree on whether a hidden sign, or one of another system, holds for the
            // bar. So the next note at this position must show its own.
            Some(_) if !is_implied || note.foreign_sign.is_some() => {
                self.after.print(note, spelling, None)
            }
            None if is_changed && !is_implied => self.after.print(note, spelling, None),
            _ => {}
        }
    }
}
