//! Gives two voices on one written note a head each, if their marks differ.

use super::column::{Chord, Column, ColumnNote, Placement, Stem};
use super::offsets::place;

/// Between a head and the mark of the next one. It is wide enough to clear a ledger line.
const GAP: f64 = 0.55;
const DOT_WIDTH: f64 = 0.8;
const FLAG_WIDTH: f64 = 1.0;

/// A column of two notes that stand on one line and sound apart, as indices into its notes. The
/// one whose stem is up goes on the left.
#[derive(Clone, Copy)]
pub(super) struct Unison {
    pub(super) left: usize,
    pub(super) right: usize,
}

impl Unison {
    /// `None` if the note on the right has a sign, which MuseScore would leave behind on the left.
    pub(super) fn of(column: &Column) -> Option<Self> {
        let [first, second] = &column.notes[..] else { return None };
        let (left, right) = match [first, second].map(|note| column.chords[note.chord].stem) {
            [Stem::Up, Stem::Down] => (0, 1),
            [Stem::Down, Stem::Up] => (1, 0),
            _ => return None,
        };
        let sound_apart = first.mark.as_ref()?.words != second.mark.as_ref()?.words;
        let is_plain = !column.is_grace && column.notes[right].sign.is_none();
        (first.depth == second.depth && sound_apart && is_plain).then_some(Self { left, right })
    }

    /// Places each mark as if its note were alone. Also returns how far the right chord must move.
    pub(super) fn place(
        self,
        column: &Column,
        may_have_flag: bool,
    ) -> Option<(Vec<Option<Placement>>, f64)> {
        let alone = |note: &ColumnNote| {
            let (chords, notes) =
                (vec![column.chords[note.chord]], vec![ColumnNote { chord: 0, ..note.clone() }]);
            place(&Column { chords, notes, ..Column::default() })[0]
        };
        let placements: Vec<Option<Placement>> = column.notes.iter().map(alone).collect();
        let [left, right] = [self.left, self.right].map(|index| &column.notes[index]);
        let reach = -right.mark.as_ref()?.bounds(placements[self.right]?, 0.0).left;
        let chord = column.chords[left.chord];
        let head = head_to_clear(chord, column.chords[right.chord]);
        let flag = if may_have_flag && chord.stem == Stem::Up { FLAG_WIDTH } else { 0.0 };
        Some((placements, head + flag + f64::from(chord.dots) * DOT_WIDTH + GAP + reach))
    }
}

/// How far the right head must move to stand just after the left one.
fn head_to_clear(left: Chord, right: Chord) -> f64 {
    let is_shared = (left.is_hollow, left.dots) == (right.is_hollow, right.dots)
        && left.head_width.max(right.head_width) < 1.5;
    if left.dots > 0 && right.dots == 0 {
        // MuseScore 4 sets these two the other way round.
        left.head_width + right.head_width
    } else if is_shared {
        left.head_width
    } else {
        0.0
    }
}
