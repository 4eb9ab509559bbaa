//! Finds the first note of each pitch in a bar. A key or a line can save a mark only on such a
//! note, since later ones take their accidental from it.

use rustc_hash::FxHashMap;

use crate::engine::PartPlanner;
use crate::score::{NoteId, Staff};
use crate::theory::Spelling;

/// For each note, the first note in its bar with the same staff and written pitch. Notes that end a
/// tie count only if there is no other.
pub(super) fn first_in_bar(planner: &PartPlanner) -> Vec<NoteId> {
    let notes = &planner.part.notes;
    let mut first_in_bar: Vec<NoteId> = (0..notes.len()).collect();
    let mut first: FxHashMap<(Staff, Spelling), NoteId> = FxHashMap::default();
    for bar in planner.part.notes_by_bar() {
        first.clear();
        for is_tied in [false, true] {
            for &id in bar.iter().filter(|&&id| planner.ties[id].is_some() == is_tied) {
                first_in_bar[id] =
                    *first.entry((notes[id].staff, planner.spellings[id])).or_insert(id);
            }
        }
    }
    first_in_bar
}
