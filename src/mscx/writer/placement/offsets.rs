//! Chooses the size and the offset of each mark of a column.

use super::arrangement::{Arrangement, HEAD_GAP, arrangements};
use super::column::{Column, ColumnNote, FIGURE_HEIGHT, Mark, Placement, Rect};

/// Font sizes in points, for a staff space of 5 points.
const USUAL_SIZE: f64 = 8.5;
/// Marks a third apart fit one above the other only if each is less than a space high.
const STACKED_SIZE: f64 = 6.7;
const GRACE_SIZE: f64 = 6.5;
/// Wide enough that two numbers side by side do not read as one.
const NEIGHBOUR_GAP: f64 = 0.55;
const VERTICAL_GAP: f64 = 0.04;
/// The work grows with the cube of the number of notes, and no hand plays more than this.
const MOST_NOTES: usize = 32;

/// A placement for each note of a column. That of a note with no mark means nothing.
pub(crate) fn place(column: &Column) -> Vec<Placement> {
    let size = size(column);
    let mut placements: Vec<Placement> =
        (0..column.notes.len()).map(|index| first_placement(column, index, size)).collect();
    if column.notes.len() > MOST_NOTES {
        return placements;
    }
    let arrangements = arrangements(column);
    let mut marks: Vec<(usize, &Mark)> = (column.notes.iter().enumerate())
        .filter_map(|(index, note)| Some((index, note.mark.as_ref()?)))
        .collect();
    // A mark with no sign goes nearest, lest it seem to belong to a neighbour's sign.
    marks.sort_by_key(|&(index, mark)| (mark.kept.is_none(), column.notes[index].sign.is_some()));
    let mut placed: Vec<PlacedMark> = Vec::new();
    for (index, mark) in marks {
        let y = column.notes[index].y();
        if mark.kept.is_none() {
            let bounds = mark.bounds(Placement { x: 0.0, ..placements[index] }, y);
            placements[index].x = nearest_offset(index, bounds, &arrangements, &placed);
        }
        let bounds = mark.bounds(placements[index], y);
        placed.push(PlacedMark { index, bounds, is_automatic: mark.is_automatic() });
    }
    placements
}

struct PlacedMark {
    index: usize,
    bounds: Rect,
    is_automatic: bool,
}

fn size(column: &Column) -> f64 {
    let depths = || column.notes.iter().filter(|note| note.mark.is_some()).map(|note| note.depth);
    let is_close = |(upper, lower): (i64, i64)| matches!(lower - upper, 0 | 2);
    let is_stacked = (1..=2).any(|apart| depths().zip(depths().skip(apart)).any(is_close));
    match (column.is_grace, is_stacked) {
        (true, _) => GRACE_SIZE,
        (false, true) => STACKED_SIZE,
        (false, false) => USUAL_SIZE,
    }
}

/// A mark is level with its note. Of two on one written note, though, that of the first voice is
/// just above it and that of the second just below, since the two may share a head.
fn first_placement(column: &Column, index: usize, size: f64) -> Placement {
    let note = &column.notes[index];
    if let Some(kept) = note.mark.as_ref().and_then(|mark| mark.kept) {
        return kept.placement;
    }
    let is_twin = |other: Option<&ColumnNote>| {
        other.is_some_and(|other| other.depth == note.depth && other.mark.is_some())
    };
    let before = index.checked_sub(1).map(|index| &column.notes[index]);
    let steps_down = i64::from(is_twin(before)) - i64::from(is_twin(column.notes.get(index + 1)));
    let depth = note.depth + steps_down;
    Placement {
        x: -HEAD_GAP,
        y: size * FIGURE_HEIGHT / 2.0 + steps_down as f64 / 2.0,
        size,
        is_on_line: (0..=8).contains(&depth) && depth % 2 == 0,
    }
}

/// The offset furthest to the right at which a mark is clear in every arrangement.
fn nearest_offset(
    index: usize,
    bounds: Rect,
    arrangements: &[Arrangement],
    placed: &[PlacedMark],
) -> f64 {
    let mut offset = f64::MAX;
    // The ranges of offsets at which it would be too near another mark.
    let mut barred: Vec<(f64, f64)> = Vec::new();
    for Arrangement { heads, anchors, obstacles } in arrangements {
        let level = obstacles.iter().filter(|rect| rect.is_level_with(bounds, VERTICAL_GAP));
        // Starting left of 0 clears the stems, flags and rests of every voice.
        let limit = level.map(|rect| rect.left).fold(-HEAD_GAP, f64::min);
        offset = offset.min(limit - anchors[index]);
        for other in placed.iter().filter(|other| other.bounds.is_level_with(bounds, VERTICAL_GAP))
        {
            let origins = if other.is_automatic { anchors } else { heads };
            let apart = origins[other.index] - anchors[index];
            let (left, right) = (other.bounds.left + apart, other.bounds.right + apart);
            barred.push((left - NEIGHBOUR_GAP, right + NEIGHBOUR_GAP - bounds.left));
        }
    }
    barred.sort_by(|a, b| b.0.total_cmp(&a.0));
    barred.into_iter().fold(offset, |x, (low, high)| if low < x && x < high { low } else { x })
}
