//! Finds the naturals that MuseScore would not print.
//!
//! It holds a half-sharp or half-flat as a sign on a natural note. Where that cancels a sharp or
//! flat, it thinks a later natural needless and drops it, unless that is called editorial.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::score::{NoteId, Part, Staff};
use crate::theory::{Alter, Pitch};

/// What a line or space has had so far in a bar.
#[derive(Clone, Copy)]
struct Past {
    last: Alter,
    had_whole_sign: bool,
}

pub(super) fn endangered(part: &Part, pitches: &[Pitch]) -> FxHashSet<NoteId> {
    let has_half = |bar: &&[NoteId]| bar.iter().any(|&id| !pitches[id].spelling.alter().is_whole());
    let mut found = FxHashSet::default();
    for bar in part.notes_by_bar().filter(has_half) {
        let mut lines: FxHashMap<(Staff, i64), Past> = FxHashMap::default();
        for &id in bar {
            let (note, alter) = (&part.notes[id], pitches[id].spelling.alter());
            let last = part.key(note.staff, note.moment).alter(pitches[id].spelling.letter());
            let line = (note.staff, pitches[id].spelling.step());
            let past = lines.entry(line).or_insert(Past { last, had_whole_sign: false });
            if alter == Alter::NATURAL && !past.last.is_whole() && past.had_whole_sign {
                found.insert(id);
            }
            past.had_whole_sign |= past.last.is_whole() && past.last != Alter::NATURAL;
            past.last = alter;
        }
    }
    found
}
