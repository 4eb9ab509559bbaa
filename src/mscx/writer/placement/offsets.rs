//! Chooses the size and the offset of each mark of a column.

use super::arrangement::{Arrangement, HEAD_GAP, arrangements};
use super::column::{Column, ColumnNote, FIGURE_HEIGHT, MINUSES, Mark, Placement, Rect};
use crate::sort::SharedSort;

/// Font sizes in points, for a staff space of 5 points.
const USUAL_SIZE: f64 = 8.5;
/// Marks a third apart fit one above the other only if each is less than a space high.
const STACKED_SIZE: f64 = 6.7;
const GRACE_SIZE: f64 = 6.5;
/// Wide enough that two numbers side by side do not read as one.
const NEIGHBOUR_GAP: f64 = 0.55;
const VERTICAL_GAP: f64 = 0.04;
/// In characters.
const LONG_MARK: usize = 3;
/// How far a minus is below the middle of the figures.
const MINUS_DROP: f64 = 0.11;
/// The work grows with the cube of the number of notes, and no hand plays more than this.
pub(super) const MOST_NOTES: usize = 32;

/// For each note of a column, the placement of its mark if that is new, has to move, or has a
/// minus, which may have to be raised or lowered.
pub(crate) fn place(column: &Column) -> Vec<Option<Placement>> {
    let downward_offsets = downward_offsets(column);
    let size = size(column, &downward_offsets);
    let mut placements: Vec<Placement> = column
        .notes
        .iter()
        .zip(downward_offsets)
        .map(|(note, downward_offset)| first_placement(note, downward_offset, size))
        .collect();
    if column.notes.len() > MOST_NOTES {
        let is_new = |note: &ColumnNote| note.mark.as_ref().is_some_and(|mark| mark.kept.is_none());
        let new = |(note, placement)| is_new(note).then_some(placement);
        return column.notes.iter().zip(placements).map(new).collect();
    }
    let arrangements = arrangements(column);
    let mut marks: Vec<(usize, &Mark)> = (column.notes.iter().enumerate())
        .filter_map(|(index, note)| Some((index, note.mark.as_ref()?)))
        .collect();
    let moves =
        |index: usize, mark: &Mark| mark.kept.is_none() || covers_head(index, mark, &arrangements);
    let mut moved = vec![None; placements.len()];
    // A mark with no sign goes nearest, so that it does not seem to belong to a neighbour's sign.
    marks.shared_sort_by_key(|&(index, mark)| {
        (moves(index, mark), column.notes[index].sign.is_some())
    });
    let mut placed: Vec<PlacedMark> = Vec::new();
    for (index, mark) in marks {
        let y = column.notes[index].y();
        if moves(index, mark) {
            let bounds = mark.bounds(Placement { x: 0.0, ..placements[index] }, y);
            placements[index].x = nearest_offset(index, bounds, &arrangements, &placed);
            moved[index] = Some(placements[index]);
        } else if mark.words.contains(MINUSES) {
            moved[index] = Some(placements[index]);
        }
        let bounds = mark.bounds(placements[index], y);
        placed.push(PlacedMark { index, bounds, is_automatic: mark.is_automatic() });
    }
    moved
}

/// Whether a kept mark was placed by these rules, and has since landed on its own head. MuseScore
/// counts the offset from the left of the chord's signs, so a mark moves right when such a sign is
/// deleted.
fn covers_head(index: usize, mark: &Mark, arrangements: &[Arrangement]) -> bool {
    let Some(Placement { x, y, size, .. }) = mark.kept.map(|kept| kept.placement) else {
        return false;
    };
    let is_ours = [USUAL_SIZE, STACKED_SIZE, GRACE_SIZE].contains(&size)
        && (y - size * FIGURE_HEIGHT / 2.0).abs() < 0.006;
    let is_on_head = |estimate: &Arrangement| estimate.anchors[index] + x > estimate.heads[index];
    mark.is_automatic() && is_ours && arrangements.iter().all(is_on_head)
}

struct PlacedMark {
    index: usize,
    bounds: Rect,
    is_automatic: bool,
}

/// How far each note's mark is moved down from the level of the note. Two marks on one written note
/// are stacked, since their notes may share a head. Two neighbouring marks with no others near are
/// also stacked if either is long, since side by side one would be far from its note.
fn downward_offsets(column: &Column) -> Vec<f64> {
    let marks: Vec<(usize, i64, &Mark)> = (column.notes.iter().enumerate())
        .filter_map(|(index, note)| Some((index, note.depth, note.mark.as_ref()?)))
        .collect();
    let mut downward_offsets = vec![0.0; column.notes.len()];
    for group in marks.chunk_by(|upper, lower| lower.1 - upper.1 <= 3) {
        let is_long = |mark: &Mark| mark.words.chars().count() >= LONG_MARK;
        let is_long_pair = matches!(group, [a, b] if is_long(a.2) || is_long(b.2));
        for pair in group.windows(2) {
            let [(upper, top, upper_mark), (lower, bottom, lower_mark)] = [pair[0], pair[1]];
            let are_new = upper_mark.kept.is_none() && lower_mark.kept.is_none();
            if top == bottom || is_long_pair && are_new {
                let wanted = if upper_mark.words.contains(',') { 1.24 } else { 1.0 };
                let each = (wanted - (bottom - top) as f64 / 2.0).max(0.0) / 2.0;
                downward_offsets[upper] -= each;
                downward_offsets[lower] += each;
            }
        }
    }
    downward_offsets
}

fn size(column: &Column, downward_offsets: &[f64]) -> f64 {
    let depths = || column.notes.iter().filter(|note| note.mark.is_some()).map(|note| note.depth);
    let is_third = |(upper, lower): (i64, i64)| lower - upper == 2;
    let has_third = (1..=2).any(|apart| depths().zip(depths().skip(apart)).any(is_third));
    match (column.is_grace, has_third || downward_offsets.iter().any(|&offset| offset != 0.0)) {
        (true, _) => GRACE_SIZE,
        (false, true) => STACKED_SIZE,
        (false, false) => USUAL_SIZE,
    }
}

/// The placement of a mark before it is moved sideways.
fn first_placement(note: &ColumnNote, downward_offset: f64, size: f64) -> Placement {
    if let Some(kept) = note.mark.as_ref().and_then(|mark| mark.kept) {
        let Placement { y, size, .. } = kept.placement;
        return Placement { is_on_line: is_on_line(note, y, size), ..kept.placement };
    }
    let y = size * FIGURE_HEIGHT / 2.0 + downward_offset;
    Placement { x: -HEAD_GAP, y, size, is_on_line: is_on_line(note, y, size) }
}

/// Whether a staff line runs where the minus of a mark with this baseline and size would be.
fn is_on_line(note: &ColumnNote, y: f64, size: f64) -> bool {
    let minus = note.y() + y - size * FIGURE_HEIGHT / 2.0 + MINUS_DROP;
    (minus - minus.round().clamp(0.0, 4.0)).abs() < 0.25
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
    for Arrangement { heads, anchors, obstacles, .. } in arrangements {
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
    // An offset to the right is reduced, because on a small staff the signs shrink and the offset
    // does not, which could put the mark on the head.
    offset = offset.min(offset * 0.8);
    barred.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
    barred.into_iter().fold(offset, |x, (low, high)| if low < x && x < high { low } else { x })
}
