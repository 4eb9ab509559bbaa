//! Finds the naturals that MuseScore would not print.
//!
//! MuseScore stores a half-sharp or half-flat as a sign on a natural note. So in F♯, F half-sharp,
//! F♮ it thinks that the second note has already cancelled the sharp, and it drops the natural
//! unless that is marked as editorial.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::score::{NoteId, Part, Staff};
use crate::theory::{Alter, Pitch};

/// The signs so far in a bar on one line or space of a staff.
#[derive(Clone, Copy)]
struct History {
    last: Alter,
    had_whole_sign: bool,
}

/// The notes whose natural must be marked as editorial.
pub(super) fn dropped_by_musescore(part: &Part, pitches: &[Pitch]) -> FxHashSet<NoteId> {
    let has_half = |bar: &&[NoteId]| bar.iter().any(|&id| !pitches[id].spelling.alter().is_whole());
    let mut found = FxHashSet::default();
    for bar in part.notes_by_bar().filter(has_half) {
        let mut lines: FxHashMap<(Staff, i64), History> = FxHashMap::default();
        for &id in bar {
            let (note, alter) = (&part.notes[id], pitches[id].spelling.alter());
            let last = part.key(note.staff, note.moment).alter(pitches[id].spelling.letter());
            let line = (note.staff, pitches[id].spelling.step());
            let history = lines.entry(line).or_insert(History { last, had_whole_sign: false });
            if alter == Alter::NATURAL && !history.last.is_whole() && history.had_whole_sign {
                found.insert(id);
            }
            history.had_whole_sign |= history.last.is_whole() && history.last != Alter::NATURAL;
            history.last = alter;
        }
    }
    found
}
