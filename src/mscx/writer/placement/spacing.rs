//! Moves arpeggio lines, grace notes and shared heads aside for marks. That is for a printing copy
//! only, since in the user's own file nothing but the marks may move.

use rustc_hash::FxHashMap;

use super::arrangement::{ARPEGGIO_REACH, arrangements};
use super::column::{Column, Placement};
use super::offsets::{MOST_NOTES, place};
use super::reading::Columns;
use super::unison::Unison;
use crate::mscx::writer::state::DocumentEdits;
use crate::score::{Moment, NoteId, Staff};
use crate::sort::SharedSort;

/// Makes room in the columns of one part, which it must be given from the last to the first.
#[derive(Default)]
pub(crate) struct Spacing {
    /// How far the next grace note on each staff must move, if it leads to this moment.
    grace_shifts: FxHashMap<Staff, (Moment, f64)>,
}

impl Spacing {
    /// Returns the placements for the column's marks.
    pub(crate) fn make_room_for(
        &mut self,
        columns: &Columns,
        ids: &[NoteId],
        mut column: Column,
        out: &mut DocumentEdits,
    ) -> Vec<Option<Placement>> {
        let notes = &columns.part.notes;
        let mut chords = ids.to_vec();
        chords.shared_sort_by_key(|&id| notes[id].chord);
        chords.dedup_by_key(|id| notes[*id].chord);
        let arpeggio = match chords[..] {
            [id] => columns.chord(id).movable_arpeggio(),
            _ => None,
        };
        // A key may have taken some marks away, and those that are left then close up.
        if is_placed_by_rule(columns.column_as_read(ids, column.has_arpeggio)) {
            let marks = column.notes.iter_mut().filter_map(|note| note.mark.as_mut());
            marks.for_each(|mark| mark.kept = None);
        }
        let is_free =
            column.notes.iter().flat_map(|note| &note.mark).all(|mark| mark.kept.is_none());
        let moves_arpeggio = arpeggio.is_some() && is_free;
        column.has_arpeggio &= !moves_arpeggio;
        let separated = if is_free { separate_heads(columns, ids, &column, out) } else { None };
        let placements = separated.unwrap_or_else(|| place(&column));
        let reach = overhang(&column, &placements);
        if let Some(offset) = arpeggio
            && moves_arpeggio
            && reach > 0.0
        {
            out.insert_after(offset, &offset_left(reach));
            if columns.writer.version.is_musescore_3() && notes[ids[0]].grace == 0 {
                out.insert_after(columns.chord(ids[0]).end, &leading_space(&column, reach));
            }
        }
        // MuseScore 4 makes room after a grace note by itself.
        if columns.writer.version.is_musescore_3() {
            let note = &notes[ids[0]];
            let shift = match self.grace_shifts.get(&note.staff) {
                Some(&(moment, shift)) if moment == note.moment && note.grace < 0 => shift,
                _ => 0.0,
            };
            if shift > 0.0 {
                for offset in chords.iter().filter_map(|&id| columns.chord(id).movable_chord()) {
                    out.insert_before(offset, &offset_left(shift));
                }
            }
            self.grace_shifts.insert(note.staff, (note.moment, shift + reach));
        }
        placements
    }
}

/// Gives each of two voices that sound apart a head of its own, and returns their marks' placements.
fn separate_heads(
    columns: &Columns,
    ids: &[NoteId],
    column: &Column,
    out: &mut DocumentEdits,
) -> Option<Vec<Option<Placement>>> {
    let unison = Unison::of(column)?;
    let [left, right] = [unison.left, unison.right].map(|index| columns.chord(ids[index]));
    // If the user has moved either chord, the heads are apart already.
    let offset = left.movable_chord().and(right.movable_chord())?;
    let pitches = &columns.writer.analysis.parts[columns.part.index].pitches;
    if column.has_arpeggio || pitches[ids[0]].spelling != pitches[ids[1]].spelling {
        return None;
    }
    let (placements, shift) = unison.place(column, left.may_have_beam())?;
    out.insert_before(offset, &format!(r#"<offset x="{shift:.2}" y="0"/>"#));
    Some(placements)
}

/// MuseScore 3 makes no room for an arpeggio line that has moved left by `shift`. Leading space is
/// counted from the nearest note on any staff, so it must cover all that stands left of the chord.
fn leading_space(column: &Column, shift: f64) -> String {
    let left = arrangements(column).iter().map(|estimate| estimate.left).fold(0.0, f64::min);
    let space = shift + ARPEGGIO_REACH - left;
    format!("<Segment><leadingSpace>{space:.2}</leadingSpace></Segment>")
}

fn offset_left(length: f64) -> String {
    format!(r#"<offset x="-{length:.2}" y="0"/>"#)
}

/// Whether every mark of a column is where the rules would put it, so that the user has moved none.
fn is_placed_by_rule(mut column: Column) -> bool {
    let kept: Vec<_> =
        column.notes.iter_mut().map(|note| note.mark.as_mut()?.kept.take()).collect();
    kept.iter().zip(place(&column)).all(|(kept, new)| {
        kept.zip(new).is_none_or(|(kept, new)| {
            let old = kept.placement;
            let is_near = (old.x - new.x).abs().max((old.y - new.y).abs()) < 0.011;
            kept.is_automatic && is_near && old.size == new.size
        })
    })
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
