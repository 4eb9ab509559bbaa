//! The first note of each pitch in a bar. Later ones follow from the bar, so these alone are
//! what a key or a line can save a mark on.

use rustc_hash::FxHashMap;

use crate::engine::PartPlanner;
use crate::score::{NoteId, Staff};
use crate::theory::Spelling;

/// For each note, the first note in its bar, staff and written pitch that no tie holds. A note
/// with none such is its own.
pub(super) fn openers(planner: &PartPlanner) -> Vec<NoteId> {
    let notes = &planner.part.notes;
    let mut openers: Vec<NoteId> = (0..notes.len()).collect();
    let mut first: FxHashMap<(Staff, Spelling), NoteId> = FxHashMap::default();
    for bar in planner.part.notes_by_bar() {
        first.clear();
        for is_tied in [false, true] {
            for &id in bar.iter().filter(|&&id| planner.ties[id].is_some() == is_tied) {
                openers[id] = *first.entry((notes[id].staff, planner.spellings[id])).or_insert(id);
            }
        }
    }
    openers
}
