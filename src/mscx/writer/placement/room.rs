//! Moves arpeggio lines and grace notes aside for marks. That is for a printing copy only, since
//! in the user's own file nothing but the marks may move.

use rustc_hash::FxHashMap;

use super::arrangement::arrangements;
use super::column::{Column, Placement};
use super::offsets::{MOST_NOTES, place};
use super::reading::Columns;
use crate::mscx::writer::state::DocumentEdits;
use crate::score::{Moment, NoteId, Staff};

/// Makes room in the columns of one part, which it must be given from the last to the first.
#[derive(Default)]
pub(crate) struct Room {
    /// How far the next grace note on each staff must move, if it leads to this moment.
    grace_shifts: FxHashMap<Staff, (Moment, f64)>,
}

impl Room {
    /// Returns the placements for the column's marks.
    pub(crate) fn make(
        &mut self,
        columns: &Columns,
        ids: &[NoteId],
        mut column: Column,
        out: &mut DocumentEdits,
    ) -> Vec<Option<Placement>> {
        let notes = &columns.part.notes;
        let mut chords = ids.to_vec();
        chords.sort_by_key(|&id| notes[id].chord);
        chords.dedup_by_key(|id| notes[*id].chord);
        let arpeggio = match chords[..] {
            [id] => columns.xml(id).movable_arpeggio(),
            _ => None,
        };
        let moves_arpeggio = arpeggio.is_some() && reset_marks(&mut column);
        column.has_arpeggio &= !moves_arpeggio;
        let placements = place(&column);
        let reach = overhang(&column, &placements);
        if let Some(offset) = arpeggio
            && moves_arpeggio
            && reach > 0.0
        {
            out.insert_after(offset, &offset_left(reach));
        }
        // MuseScore 4 makes room after a grace note by itself.
        if columns.writer.version.is_musescore_3() {
            let note = &notes[ids[0]];
            let shift = match self.grace_shifts.get(&note.staff) {
                Some(&(moment, shift)) if moment == note.moment && note.grace < 0 => shift,
                _ => 0.0,
            };
            if shift > 0.0 {
                for offset in chords.iter().filter_map(|&id| columns.xml(id).movable_grace()) {
                    out.insert_before(offset, &offset_left(shift));
                }
            }
            self.grace_shifts.insert(note.staff, (note.moment, shift + reach));
        }
        placements
    }
}

fn offset_left(length: f64) -> String {
    format!(r#"<offset x="-{length:.2}" y="0"/>"#)
}

/// Forgets the positions of the existing marks so that they are placed again, unless the user has
/// moved any. Returns whether it did.
fn reset_marks(column: &mut Column) -> bool {
    let kept: Vec<_> =
        column.notes.iter_mut().map(|note| note.mark.as_mut()?.kept.take()).collect();
    let is_untouched = kept.iter().zip(place(column)).all(|(kept, new)| {
        kept.zip(new).is_none_or(|(kept, new)| {
            let old = kept.placement;
            (old.x - new.x).abs().max((old.y - new.y).abs()) < 0.011 && old.size == new.size
        })
    });
    if !is_untouched {
        for (note, kept) in column.notes.iter_mut().zip(kept) {
            note.mark.iter_mut().for_each(|mark| mark.kept = kept);
        }
    }
    is_untouched
}

/// How far the marks of a column may reach beyond its heads and signs.
fn overhang(column: &Column, placements: &[Option<Placement>]) -> f64 {
    if column.notes.len() > MOST_NOTES || column.notes.iter().all(|note| note.mark.is_none()) {
        return 0.0;
    }
    let mut reach = 0.0_f64;
    for estimate in arrangements(column) {
        for (index, (note, new)) in column.notes.iter().zip(placements).enumerate() {
            let Some(mark) = &note.mark else { continue };
            let Some(placement) = new.or(mark.kept.map(|kept| kept.placement)) else { continue };
            let left = estimate.anchors[index] + mark.bounds(placement, 0.0).left;
            reach = reach.max(estimate.left - left);
        }
    }
    reach
}
