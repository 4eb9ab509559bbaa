//! Places marks left of their notes by rule. All lengths are in staff spaces.
//!
//! In the style that marks have, MuseScore sets a text against the left of its notehead, or of the
//! signs of the chord's marked notes, and makes room for it. It does not keep the texts of one
//! chord apart, so that is done here.

use crate::score::SignKind;

/// Font sizes in points, for a staff space of 5 points.
const USUAL_SIZE: f64 = 8.5;
/// Marks a third apart fit one above the other only if each is less than a space high.
const STACKED_SIZE: f64 = 6.7;
const GRACE_SIZE: f64 = 6.5;
/// The height and width of a figure, for each point of its size.
const FIGURE_HEIGHT: f64 = 0.138;
const FIGURE_WIDTH: f64 = 0.1;
const GAP: f64 = 0.25;
const SIGN_WIDTH: f64 = 1.2;

/// One of the notes that start together on a staff.
pub(super) struct ColumnNote {
    /// In steps below the top line of the staff.
    pub(super) depth: i64,
    pub(super) sign: Option<SignKind>,
    pub(super) mark: Option<String>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Placement {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) size: f64,
    /// A staff line runs through the mark.
    pub(super) is_on_line: bool,
}

/// A placement for each note of a column, which must be in order from the top down.
pub(super) fn place(column: &[ColumnNote], is_grace: bool) -> Vec<Placement> {
    let marked = || column.iter().filter(|note| note.mark.is_some());
    let is_stacked =
        marked().zip(marked().skip(1)).any(|(upper, lower)| lower.depth - upper.depth <= 2);
    let size = if is_grace {
        GRACE_SIZE
    } else if is_stacked {
        STACKED_SIZE
    } else {
        USUAL_SIZE
    };
    let has_other_sign = column.iter().any(|note| note.mark.is_none() && note.sign.is_some());
    let longest =
        marked().filter_map(|note| Some(note.mark.as_ref()?.chars().count())).max().unwrap_or(0);
    let width = longest as f64 * size * FIGURE_WIDTH + GAP;
    // For each column of marks, from the notes outwards, the depth of its lowest mark so far.
    let mut lowest: Vec<i64> = Vec::new();
    let placement = |note: &ColumnNote| {
        let index =
            lowest.iter().position(|&depth| note.depth - depth >= 2).unwrap_or(lowest.len());
        if note.mark.is_some() {
            lowest.resize(lowest.len().max(index + 1), 0);
            lowest[index] = note.depth;
        }
        let x = -GAP - index as f64 * width - if has_other_sign { SIGN_WIDTH } else { 0.0 };
        let is_on_line = (0..=8).contains(&note.depth) && note.depth % 2 == 0;
        Placement { x, y: size * FIGURE_HEIGHT / 2.0, size, is_on_line }
    };
    column.iter().map(placement).collect()
}
